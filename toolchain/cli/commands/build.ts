import type { Command } from "commander";
import type * as Text from "../../../formats/files/text";
import { buildForBoard } from "../build-for-board";
import { lazy } from "../lazy";

interface BuildFlags {
  output: string;
  profile?: string;
}

export function register(program: Command): void {
  program
    .command("build")
    .description("compile an app, its plan and the kernel into one file for a board")
    .argument("<app>", "the app's TypeScript file")
    .requiredOption("-o, --output <file>", "the JavaScript file to write")
    .option("--profile <file>", "plan from this profile (default: APP.profile.json, if there is one)")
    .addHelpText("after", "\nExample:\n  dvs build app.ts -o app.js")
    .action(build);
}

async function build(app: string, flags: BuildFlags): Promise<void> {
  const built = await buildForBoard(app, flags.profile);
  lazy<typeof Text>("formats/files/text").writeOutput(flags.output, built.code);
  console.log(
    `Wrote ${flags.output}: ${built.code.length} bytes for ${built.board.name}, build ${built.id}.\n${built.room}`,
  );
}
