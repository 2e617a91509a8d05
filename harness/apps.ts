/** Small apps, written in place, and their builds. */
import { join } from "node:path";
import { type AppSource, readApp } from "../compiler/tasks";
import { type Build, buildApp } from "../toolchain/build/build";
import { fileWith, folderWith } from "./files";

export const FIRST_LINE = "var $F=false,$K,$R,$C,$T;";

/** An app whose one task is `task`, which `source` defines. Its first line is the file's first line. */
export const appWith = (source: string, task = "task"): string => `${source}
import { defineApp } from "espruino-dvs";
export default defineApp({ board: "pico", frameMs: 100, tasks: [{ name: "only", run: ${task} }] });`;

export const read = (app: string, files = {}): Promise<AppSource> =>
  readApp(join(folderWith({ "app.ts": app, ...files }), "app.ts"));

/** For an app's source: a plain loop of some 20,000 cycles a turn, and one that never ends. */
export const HELPERS = `
let total = 0;
function work(turns: number) { for (let i = 0; i < turns; i++) total = (total + i) % 1000; }
function hang() { for (;;) { if (total < 0) { total = 0; } total++; } }
`;

export function buildSource(source: string): Promise<Build> {
  const names = ["defineApp", "pauseTask", "resumeTask", "setEvery"].filter((name) =>
    source.includes(`${name}(`),
  );
  return buildApp(fileWith("app.ts", `import { ${names} } from "espruino-dvs";\n${source}`));
}
