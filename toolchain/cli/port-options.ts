/** What the commands that talk to a board have in common. */
import type { Command } from "commander";
import type { LinkOptions } from "../link/console";
import type * as Ports from "../link/ports";
import { lazy } from "./lazy";
import { parseCount } from "./values";

export interface PortFlags {
  port?: string;
  baud?: number;
}

export function addPortOptions(
  command: Command,
  baudHelp = "the baud rate that the board is at now (default: the likely ones are tried)",
): Command {
  return command
    .option("--port <port>", "a serial device, or tcp://HOST:PORT (default: the only one on USB)")
    .option("--baud <rate>", baudHelp, parseCount);
}

export async function linkFromFlags({ port, baud }: PortFlags): Promise<LinkOptions> {
  if (port !== undefined) return { port, baud };
  const { listPorts, onlyPort } = lazy<typeof Ports>("toolchain/link/ports");
  const found = onlyPort(await listPorts());
  console.error(`dvs: Using ${found}.`);
  return { port: found, baud };
}
