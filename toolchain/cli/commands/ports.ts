import type { Command } from "commander";
import type * as Ports from "../../link/ports";
import { lazy } from "../lazy";
import type * as Results from "../results";

export function register(program: Command): void {
  program
    .command("ports")
    .description("list the USB serial ports, where a board may be")
    .option("--json", "print the list as JSON")
    .addHelpText("after", "\nExample:\n  dvs ports")
    .action(async (flags: { json?: boolean }) => {
      const { listPorts, NO_PORT } = lazy<typeof Ports>("toolchain/link/ports");
      const { printable } = lazy<typeof Results>("toolchain/cli/results");
      const ports = await listPorts();
      const lines = ports.map(({ path, description, espruino }) =>
        printable(`${path}  ${description}${espruino ? "  (as an Espruino Pico or WiFi has)" : ""}`),
      );
      console.log(flags.json ? JSON.stringify({ version: 1, ports }) : lines.join("\n") || NO_PORT);
    });
}
