/** What the commands that talk to a board have in common. */
import type { Command } from "commander";
import type { LinkOptions } from "../link/console";
import type * as Ports from "../link/ports";
import { lazy } from "./lazy";
import { parseCount } from "./values";

export interface PortFlags {
  port?: string;
  baud?: number;
  wait?: number;
}

export function addPortOptions(
  command: Command,
  baudHelp = "the baud rate that the board is at now (default: the likely ones are tried)",
): Command {
  return command
    .option("--port <port>", "a serial device, or tcp://HOST:PORT (default: the only one on USB)")
    .option("--baud <rate>", baudHelp, parseCount);
}

/** For the commands that need the board to answer. */
export function addConsoleOptions(command: Command): Command {
  return addPortOptions(command).option(
    "--wait <seconds>",
    "how long to wait for a board that is asleep or in a job (default: 20)",
    parseCount,
  );
}

export async function linkFromFlags({ port, baud, wait }: PortFlags): Promise<LinkOptions> {
  const onWaiting = (sentence: string): void => console.error(`dvs: ${sentence}`);
  return { port: port ?? (await findPort()), baud, waitSeconds: wait, onWaiting };
}

async function findPort(): Promise<string> {
  const { listPorts, onlyPort } = lazy<typeof Ports>("toolchain/link/ports");
  const found = onlyPort(await listPorts());
  console.error(`dvs: Using ${found}.`);
  return found;
}
