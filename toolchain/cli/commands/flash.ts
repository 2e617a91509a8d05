import type { Command } from "commander";
import { DEFAULT_BAUD } from "../../../hal/description";
import type * as Flash from "../../link/flash";
import type * as Progress from "../../link/progress";
import { buildForBoard } from "../build-for-board";
import { lazy } from "../lazy";
import { addConsoleOptions, linkFromFlags, type PortFlags } from "../port-options";

interface FlashFlags extends PortFlags {
  profile?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("flash")
    .description("build an app, store it on a board and start it")
    .argument("<app>", "the app's TypeScript file");
  addConsoleOptions(command)
    .option("--profile <file>", "plan from this profile (default: APP.profile.json, if there is one)")
    .option("--json", "print the result as JSON")
    .addHelpText("after", "\nExample:\n  dvs flash app.ts --port /dev/ttyACM0")
    .action(flash);
}

async function flash(app: string, flags: FlashFlags): Promise<void> {
  const build = await buildForBoard(app, flags.profile);
  console.error(build.room);
  const link = await linkFromFlags(flags);
  const result = await lazy<typeof Progress>("toolchain/link/progress").withProgress((onProgress) =>
    lazy<typeof Flash>("toolchain/link/flash").flashBuild(build, {
      ...link,
      onBoard: ({ boardId, firmware }) => console.error(`Found a ${boardId} with firmware ${firmware}.`),
      onProgress,
    }),
  );
  for (const file of result.erased) console.error(`dvs: Erased ${file}, the program that was saved before.`);
  const baudFlag = build.baud === DEFAULT_BAUD ? "" : ` --baud ${build.baud}`;
  console.log(
    flags.json
      ? JSON.stringify({ version: 1, port: link.port, ...result })
      : `Build ${result.build} is stored (${result.bytes} bytes, checksum verified) and running. ` +
          `Watch it with: dvs log --port ${link.port}${baudFlag}`,
  );
}
