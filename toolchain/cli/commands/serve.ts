import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../../../formats/input-error";
import type * as Image from "../../../host-sim/stm32f4/firmware-image";
import type * as Serve from "../../serve/serve";
import { chosenFirmware } from "../emulator-options";
import { lazy } from "../lazy";

interface ServeFlags {
  firmware?: string;
  port?: number;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("serve")
    .description("run an emulated board in real time, on a port of this computer")
    .option("--firmware <image>", "the firmware file of a Pico or a WiFi (default: $ESPRUINO_FIRMWARE)")
    .option("--port <number>", "the TCP port to listen on (default: any that is free)", parsePortNumber)
    .option("--json", "print the port as JSON")
    .addHelpText("after", "\nExample:\n  dvs serve --firmware espruino_2v29_pico_1r3.bin --port 2323")
    .action(serve);
}

async function serve(flags: ServeFlags): Promise<void> {
  const { readFirmwareImage, WHICH_FILE } = lazy<typeof Image>("host-sim/stm32f4/firmware-image");
  const firmware = chosenFirmware(flags);
  if (!firmware) throw new InputError(`The board needs a firmware, so give --firmware. ${WHICH_FILE}`);
  const image = readFirmwareImage(firmware.file);
  let end: (crash?: string) => void = () => {};
  const ended = new Promise<string | undefined>((resolve) => (end = resolve));
  const { port, close } = await lazy<typeof Serve>("toolchain/serve/serve").serveBoard(image, {
    portNumber: flags.port,
    onCrash: end,
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => end());
  const { boardId, version } = image;
  console.log(
    flags.json ? JSON.stringify({ version: 1, port, boardId, firmware: version }) : welcome(image, port),
  );
  const crash = await ended;
  close();
  if (crash) throw new Error(`The chip has crashed, so a board would hang: ${crash}. Serve a new one.`);
}

function welcome({ boardId, version = "of unknown version" }: Image.FirmwareImage, port: string): string {
  const commands = [
    "dvs flash app.ts",
    "dvs log",
    "dvs files",
    "dvs doctor",
    "dvs stop",
    "npx espruino --no-ble",
  ];
  return [
    `An emulated ${boardId} with firmware ${version} is on ${port}. In another terminal, try:`,
    "",
    ...commands.map((command) => `  ${command} --port ${port}`),
    "",
    "Nothing is wired to its pins, and its Storage lasts as long as this command. Ctrl-C ends.",
  ].join("\n");
}

function parsePortNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("Give a number up to 65535, such as 2323.");
}
