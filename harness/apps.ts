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
  const names = ["defineApp", "pauseTask", "resumeTask", "setEvery", "uninterruptible"].filter((name) =>
    source.includes(`${name}(`),
  );
  return buildApp(fileWith("app.ts", `import { ${names} } from "espruino-dvs";\n${source}`));
}

/** For a plain program: sets a Pico's clock by hand, after the 2 s in which the firmware settles its clocks. */
export function pinnedTo(megahertz: 21 | 42): string {
  const halve = megahertz === 21 ? "poke32(0x40023808,peek32(0x40023808)|0x80);" : "";
  const bus = megahertz / 21;
  return `setTimeout(function(){${halve}E.setClock({M:8,N:336,P:8,Q:7,PCLK1:${bus},PCLK2:${bus}})},2500)`;
}
