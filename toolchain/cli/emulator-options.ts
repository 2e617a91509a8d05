/** What `dvs run` and `dvs profile` have in common. */
import { type Command, InvalidArgumentError, Option } from "commander";
import type { FirmwareChoice } from "../run/firmware-choice";
import { parseCount } from "./values";

export interface EmulatorFlags {
  frames: number;
  inputs?: string;
  seed: number;
  firmware?: string;
  model?: boolean;
}

/** `frames` is the default, or says how the command finds one. */
export function addEmulatorOptions(command: Command, frames: number | string): Command {
  const [help, usual] = typeof frames === "string" ? [` (default: ${frames})`] : ["", frames];
  return command
    .option("--frames <count>", `how many frames to run${help}`, parseCount, usual)
    .option(
      "--inputs <file>",
      "what the pins, I2C devices and serial ports show (default: APP.inputs.json, if there is one)",
    )
    .option("--seed <number>", "for Math.random and the inputs' noise", parseSeed, 1)
    .option(
      "--firmware <image>",
      "run this firmware file of a Pico or a WiFi (default: $ESPRUINO_FIRMWARE, or else the model)",
    )
    .addOption(
      new Option("--model", "run the model of Espruino, even if ESPRUINO_FIRMWARE is set").conflicts(
        "firmware",
      ),
    );
}

export function chosenFirmware({ firmware, model }: Partial<EmulatorFlags>): FirmwareChoice | undefined {
  if (firmware !== undefined) return { file: firmware, isStanding: false };
  const standing = process.env.ESPRUINO_FIRMWARE;
  return standing && !model ? { file: standing, isStanding: true } : undefined;
}

function parseSeed(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 32) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 0 to 4294967295.");
}
