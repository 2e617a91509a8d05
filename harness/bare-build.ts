/* The compiler without its type checker and its search for the settings, which these tests have no use for. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type AppSource, type CompiledTasks, compileTasks } from "../compiler/tasks";
import { bundleApp } from "../compiler/tasks/read/bundle";
import { shareKeptNames, takeKeptNames } from "../compiler/tasks/read/kept-names";
import { SourceFiles } from "../compiler/tasks/read/source-files";
import { unwrapModule } from "../compiler/tasks/read/task-table";
import type { App } from "../firmware/app";
import type { Policy } from "../firmware/policy";
import { InputError } from "../formats/input-error";
import { folderWith } from "./files";

const folder = folderWith();

/** The test is the app's top level, or the body of its task in a CommonJS module, as a library's code would be. */
export type Placing = "top level" | "task";

export const asModule = (body: string): string => `module.exports = function () { ${body}\n};`;

function appText(source: string, placing: Placing): string {
  const app = (run: string): string => `import { defineApp } from "espruino-dvs";
    export default defineApp({ tasks: [{ name: "only", run: ${run} }] });`;
  if (placing === "top level") return `${source}\n;${app("function () {}")}`;
  writeFileSync(join(folder, "test.cjs"), asModule(source));
  return `const test = require("./test.cjs"); ${app("test")}`;
}

export async function readBare(
  file: string,
  compile: App["compile"] = "off",
  forConsole = true,
): Promise<AppSource> {
  const { script } = await bundleApp(file, new SourceFiles(), {
    builtInModules: [],
    keeps: ({ isForConsole }) => forConsole && isForConsole,
  });
  const kept = takeKeptNames(script.program);
  const appName = unwrapModule(script, file);
  kept.delete(appName);
  const warnings = shareKeptNames(script, kept);
  const settings = { frameMs: 100, compile, tasks: [{ name: "only", run: true }] };
  return {
    file,
    script,
    settings,
    appName,
    kept,
    warnings,
    withoutConsoleCode: () => readBare(file, compile, false),
  } as AppSource;
}

/** The code for each policy, or the build's refusal. */
export async function build(
  source: string,
  placing: Placing,
  overruns: Policy["overrun"][],
  compile?: App["compile"],
): Promise<{ codes?: string[]; tasks?: CompiledTasks[]; refusal?: string; fault?: string }> {
  const file = join(folder, "app.js");
  writeFileSync(file, appText(source, placing));
  try {
    const app = await readBare(file, compile);
    const tasks: CompiledTasks[] = [];
    for (const overrun of overruns) tasks.push(await compileTasks(app, overrun));
    return { tasks, codes: tasks.map(({ code }) => code) };
  } catch (error) {
    const message = String((error as Error).message)
      .replace(/^\S*\//, "")
      .split("\n")[0];
    const isRefusal = error instanceof InputError && /^(test\.cjs|app\.js):\d+/.test(message);
    return isRefusal ? { refusal: message } : { fault: `compiler ${message}` };
  }
}
