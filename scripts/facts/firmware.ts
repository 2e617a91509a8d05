import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { BuiltIn, Firmware, PinFacts } from "../../hal/boards/facts/shape";
import { type BoardFile, readBoardFile } from "./board-file";
import { builtInsOf } from "./built-ins";
import { configurationOf } from "./configuration";

/** From each family's `jshEnableWatchDog`: the range of the reload register, over its clock. */
const WATCHDOGS: Record<string, Firmware["watchdog"]> = {
  STM32F4: { leastSeconds: (2 * 256) / 40_000, mostSeconds: (0xfff * 256) / 40_000 },
  NRF52: { leastSeconds: 16 / 32_768, mostSeconds: 0xffff },
};

/** `require` knows these by a rule in its C code. */
const MODULE_ALIASES: Record<string, string[]> = { ESPRUINOWIFI: ["EspruinoWiFi"] };

export function readFirmware(checkout: string, id: string): Firmware {
  const board = readBoardFile(checkout, id);
  const { info, chip } = board;
  const configuration = configurationOf(checkout, id, board);
  const pins = board.pins.map(pinFrom);
  const pinAliases = aliasesOf(board);
  const builtIns = [
    ...builtInsOf(checkout, configuration),
    ...Object.keys(pinAliases).map((name): BuiltIn => ({ name, kind: "value", type: "pin" })),
    ...(MODULE_ALIASES[id] ?? []).map((name): BuiltIn => ({ name, kind: "module" })),
  ];
  // A Bangle.js starts the watchdog itself, and an nRF52's cannot be set again.
  const setsWatchdog =
    builtIns.some(({ name }) => name === "enableWatchdog") && !configuration.macros.has("BANGLEJS");
  return {
    id,
    title: info.name,
    family: chip.family,
    console: consoleOf(board, pins),
    variableBlocks: info.variables,
    blockBytes: blockBytesFor(checkout, info.variables),
    storageBytes: chip.saved_code.page_size * chip.saved_code.pages,
    watchdog: setsWatchdog ? WATCHDOGS[chip.family] : undefined,
    pinAliases,
    pins,
    builtIns,
  };
}

function pinFrom({ name, functions }: BoardFile["pins"][number]): PinFacts {
  const names = Object.keys(functions);
  const roles = names.flatMap((each) => {
    const [, device, role] = /^((?:USART|SPI|I2C)\d)_(TX|RX|SCK|MISO|MOSI|SCL|SDA)$/.exec(each) ?? [];
    return device ? [`${device.replace("USART", "Serial")}.${role.toLowerCase()}`] : [];
  });
  return {
    name: name.slice(1),
    analog: names.some((each) => each.startsWith("ADC")) || undefined,
    pwm: names.some((each) => /^TIM\d+_CH/.test(each)) || undefined,
    roles: roles.length > 0 ? roles.sort() : undefined,
  };
}

function aliasesOf({ devices }: BoardFile): Record<string, string> {
  const aliases: Record<string, string> = {};
  for (const [name, { pin, novariable }] of Object.entries(devices)) {
    if (!/^(LED|BTN)\d+$/.test(name) || !pin || novariable) continue;
    aliases[name] = pin;
    if (/\D1$/.test(name)) aliases[name.slice(0, -1)] = pin;
  }
  return aliases;
}

function consoleOf({ info }: BoardFile, pins: PinFacts[]): Firmware["console"] {
  const word = (info.default_console ?? "EV_SERIAL1").slice("EV_".length);
  const device = word[0] + word.slice(1).toLowerCase();
  const firstWith = (role: string): string | undefined =>
    pins.find(({ roles }) => roles?.includes(`${device}.${role}`))?.name;
  return {
    device,
    tx: info.default_console_tx ?? firstWith("tx"),
    rx: info.default_console_rx ?? firstWith("rx"),
  };
}

/** A block grows with the bits that it takes to number all the blocks. */
function blockBytesFor(checkout: string, blocks: number): number {
  const header = readFileSync(join(checkout, "src/jsutils.h"), "utf8");
  const sizes = [...header.matchAll(/JSVAR_CACHE_SIZE <= (\d+) \/\/ (\d+) bytes/g)];
  const size = sizes.find(([, most]) => blocks <= Number(most));
  if (!size) throw new Error(`src/jsutils.h gives no block size for ${blocks} blocks`);
  return Number(size[2]);
}
