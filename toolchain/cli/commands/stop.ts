import type { Command } from "commander";
import type * as Console from "../../link/console";
import { lazy } from "../lazy";
import { addConsoleOptions, linkFromFlags, type PortFlags } from "../port-options";

export function register(program: Command): void {
  addConsoleOptions(program.command("stop").description("halt a board's scheduler, at top speed"))
    .addHelpText("after", "\nExample:\n  dvs stop --port /dev/ttyACM0")
    .action(async (flags: PortFlags) => {
      const halted = await lazy<typeof Console>("toolchain/link/console").stopApp(await linkFromFlags(flags));
      console.log(
        halted
          ? "The scheduler is halted, at top speed. The app starts again when the board does, or on load()."
          : "The board answers, and runs no app of espruino-dvs.",
      );
    });
}
