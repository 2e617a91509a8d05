/** `make modules DOCS=FOLDER`: each module of an EspruinoDocs checkout on the real firmware, plain and as we build it. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "@babel/parser";
import { compileTasks, readApp } from "../../compiler/tasks";
import { InputError } from "../../formats/input-error";
import { pico } from "../../hal/boards/espruino";
import { firmwaresOf, modulesOf } from "../../hal/boards/facts";
import { checkSettings } from "../../toolchain/build/app-settings";
import { fitToBoard } from "../../toolchain/build/checks";
import { hasBoard } from "../../harness/board";
import { folderWith } from "../../harness/files";
import { type Load, loadAll } from "./loading";

const BUILT_IN = modulesOf(firmwaresOf(pico)[0]);

function sourcesIn(docs: string): Map<string, string> {
  return new Map(
    ["devices", "modules"].flatMap((folder) =>
      readdirSync(join(docs, folder))
        .filter((file) => file.endsWith(".js"))
        .map((file) => [file.slice(0, -3), readFileSync(join(docs, folder, file), "utf8")] as const),
    ),
  );
}

/** Its own tokens, less the comments and the indentation, which Storage has no room for. */
function withoutComments(source: string): string {
  const { tokens } = parse(source, { tokens: true, allowReturnOutsideFunction: true, errorRecovery: true });
  const kept = tokens!.filter(({ type }) => typeof type !== "string");
  return kept
    .map(
      ({ start, end }, index) =>
        spaceIn(source.slice(kept[index - 1]?.end ?? start, start)) + source.slice(start, end),
    )
    .join("");
}

const spaceIn = (gap: string): string => (gap.includes("\n") ? "\n" : gap && " ");

/** As Espruino's tools upload it: each module that it needs, and then itself, into the firmware's cache. */
function plainLoad(name: string, sources: Map<string, string>): Load {
  const needed = new Map([[name, withoutComments(sources.get(name)!)]]);
  for (const code of needed.values()) {
    for (const [, other] of code.matchAll(/require\(["']([^"']+)["']\)/g))
      if (sources.has(other) && !needed.has(other)) needed.set(other, withoutComments(sources.get(other)!));
  }
  const cached = [...needed]
    .filter(([each]) => !BUILT_IN.includes(each))
    .reverse()
    .map(([each, code]) => `Modules.addCached("${each}",function(){${code}\n});`);
  return { name, code: Buffer.from(`${cached.join("")}exported=require("${name}")`).toString("latin1") };
}

/** The code for the board, or why the build refuses. */
async function builtLoad(name: string, folder: string): Promise<Load | string> {
  const file = join(folder, `${name}.app.js`);
  try {
    const source = await readApp(file);
    fitToBoard(source, checkSettings(source.settings, file));
    return { name, code: (await compileTasks(source, "kill")).code };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.replaceAll(`${folder}/`, "").split("\n")[0];
  }
}

const appFor = (name: string): string => `import { defineApp } from "espruino-dvs";
global.exported = require("${name}");
export default defineApp({ board: "pico", frameMs: 500, tasks: [{ name: "idle", run() {} }] });`;

function verdictOn(plain: string, built: string | undefined): string {
  const throws = plain.startsWith("throws");
  if (built === undefined)
    return throws
      ? "refused, and does not load without the build"
      : "refused, though it loads without the build";
  if (built.startsWith("throws")) return throws ? "throws, as without the build" : "DIFFERENT";
  return throws ? "loads, though not without the build" : built === plain ? "same exports" : "DIFFERENT";
}

async function main(docs = "", only: string[]): Promise<void> {
  if (!hasBoard || !existsSync(join(docs, "devices"))) {
    console.error("Set ESPRUINO_FIRMWARE, and name a checkout of EspruinoDocs: make modules DOCS=FOLDER");
    process.exit(2);
  }
  const sources = sourcesIn(docs);
  const names = only.length > 0 ? only.filter((name) => sources.has(name)) : [...sources.keys()];
  const folder = folderWith(
    Object.fromEntries(
      [...sources].flatMap(([name, source]) => [
        [`modules/${name}.js`, source],
        [`${name}.app.js`, appFor(name)],
      ]),
    ),
  );
  const builds = new Map<string, Load | string>();
  for (const name of names) builds.set(name, await builtLoad(name, folder));
  const plain = loadAll(names.map((name) => plainLoad(name, sources)));
  const built = loadAll([...builds.values()].filter((build) => typeof build !== "string"));

  const counts: Record<string, number> = {};
  for (const name of names) {
    const verdict = verdictOn(plain.get(name)!, built.get(name));
    counts[verdict] = (counts[verdict] ?? 0) + 1;
    if (verdict === "same exports") continue;
    const shown = verdict.includes("though it loads") ? "" : `\n  plain: ${plain.get(name)}`;
    console.log(`${name}: ${verdict}${shown}\n  built: ${built.get(name) ?? builds.get(name)}`);
  }
  console.table(counts);
  if (counts.DIFFERENT) process.exitCode = 1;
}

void main(process.argv[2], process.argv.slice(3));
