/** What `dvs run` and `dvs profile` have in common. */
import { type Command, InvalidArgumentError } from "commander";
import { parseCount } from "./values";

export interface EmulatorFlags {
  frames: number;
  inputs?: string;
  seed: number;
}

/** `frames` is the default, or says how the command finds one. */
export function addEmulatorOptions(command: Command, frames: number | string): Command {
  const [help, usual] = typeof frames === "string" ? [` (default: ${frames})`] : ["", frames];
  return command
    .option("--frames <count>", `how many frames to run${help}`, parseCount, usual)
    .option(
      "--inputs <file>",
      "what the pins and I2C devices show (default: APP.inputs.json, if there is one)",
    )
    .option("--seed <number>", "for Math.random and the inputs' noise", parseSeed, 1);
}

function parseSeed(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 32) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 0 to 4294967295.");
}
