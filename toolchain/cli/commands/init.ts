import type { Command } from "commander";
import type * as Init from "../../init";
import { lazy } from "../lazy";

const NEXT_STEPS = [
  "dvs run app.ts --frames 40 --log run.jsonl    # on the emulator",
  "dvs report run.jsonl -o report.html           # every frame, on a page",
  "npm install && npm test                       # types for your editor, and the app's test",
  "dvs flash app.ts                              # on a Pico",
  "dvs log                                       # what the Pico is doing",
];

export function register(program: Command): void {
  program
    .command("init")
    .description("write an app to start from, with a test; no file is overwritten")
    .argument("[folder]", "where to write it", ".")
    .addHelpText("after", "\nExample:\n  dvs init my-app")
    .action((folder: string) => {
      const { written, kept } = lazy<typeof Init>("toolchain/init").initFolder(folder);
      if (written.length > 0) console.log(`Wrote ${written.join(", ")}.`);
      if (kept.length > 0) console.log(`Already there, and left alone: ${kept.join(", ")}.`);
      const enter = folder === "." ? [] : [`cd ${shellWord(folder)}`];
      console.log(["\nNext:", ...enter, ...NEXT_STEPS].join("\n  "));
    });
}

function shellWord(text: string): string {
  return /^[\w./:\\-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
