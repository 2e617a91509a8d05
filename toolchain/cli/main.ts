#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { startNotingInputs } from "../../formats/files/inputs";
import { InputError } from "../../formats/input-error";
import * as build from "./commands/build";
import * as compare from "./commands/compare";
import * as doctor from "./commands/doctor";
import * as files from "./commands/files";
import * as flash from "./commands/flash";
import * as init from "./commands/init";
import * as log from "./commands/log";
import * as ports from "./commands/ports";
import * as profile from "./commands/profile";
import * as report from "./commands/report";
import * as run from "./commands/run";
import * as serve from "./commands/serve";
import * as sim from "./commands/sim";
import * as stop from "./commands/stop";
import * as sweep from "./commands/sweep";

/** In the order in which a user meets them. */
const COMMANDS = [
  init,
  run,
  profile,
  build,
  serve,
  ports,
  flash,
  log,
  report,
  files,
  stop,
  doctor,
  sim,
  compare,
  sweep,
];

async function main(): Promise<void> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { version } = require("espruino-dvs/package.json") as { version: string };
  const program = new Command("dvs")
    .description("A real-time frame scheduler for Espruino")
    .version(version)
    .addHelpText("after", "\nExample:\n  dvs init blink && dvs run blink/app.ts --frames 20")
    .showHelpAfterError("Add --help to see the options and an example.")
    .exitOverride();
  for (const command of COMMANDS) command.register(program);
  startNotingInputs();
  await program.parseAsync();
}

let isOutputBroken = false;
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early. That is no fault, and a log that is being written should still be whole.
  if (error.code === "EPIPE" || isOutputBroken) return;
  isOutputBroken = true;
  const cause =
    error.code === "ENOSPC" ? "the disk is full. Make room, or send it elsewhere." : error.message;
  console.error(`dvs: Cannot write to standard output: ${cause}`);
  process.exitCode ||= 1;
});
// With standard error broken, there is nowhere left to say so.
process.stderr.on("error", () => undefined);

main().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    if (error.exitCode !== 0) process.exitCode = 2;
    return;
  }
  console.error(`dvs: ${error instanceof Error ? error.message : String(error)}`);
  if (process.env.DVS_DEBUG) console.error(error);
  process.exitCode = error instanceof InputError ? 2 : 1;
});
