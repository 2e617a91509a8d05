/** Each kernel as a compiled task on the emulated Pico, beside its twin in C. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compileTasks } from "../../compiler/tasks";
import { buildSource, read } from "../../harness/apps";
import { runOnBoard } from "../../harness/board";
import { decode, rounded } from "../../harness/measures";
import { checkedBytes, type Real, runInC } from "./c";

const REALS = { exact: "double", float: "float" } as const;
type Precision = keyof typeof REALS;

const [FRAME_MS, CALLS] = [50, 12];
/** The first jobs pay for what is done once. */
const SETTLED_CALLS = 4;
/** The runtime has a function named `run` too. */
const JOB = "kernelJob";
const SECONDS = 3.6;
/** C's functions and its fused products round differently. */
const TOLERANCES: Record<Real, number> = { double: 1e-12, float: 1e-3 };

const mean = (values: number[]): number => values.reduce((sum, each) => sum + each) / values.length;
const settled = (cycles: number[]): number => mean(cycles.slice(SETTLED_CALLS, CALLS));

const appOf = (
  source: string,
  compile: Precision,
): string => `${source.replace("function run(", `function ${JOB}(`)}
function idle(): void {}
function show(frame: number): void { if (frame === ${CALLS - 1}) console.log("out", [].join.call(out.subarray(0, Math.min(8, out.length)), " ")); }
export default defineApp({ board: "pico", frameMs: ${FRAME_MS}, baud: 115200, tasks: [
  { name: "first", run: idle, compile: "${compile}", wcec: 1e4 },
  { name: "kernel", run: ${JOB}, compile: "${compile}", wcec: 2e6 },
  { name: "empty", run: idle, compile: "${compile}", wcec: 1e4 },
  { name: "show", run: show, wcec: 1e6 }] });`;

/** The bytes of the kernel's own functions, and of the image's other code: the routines for numbers, and the runtime. */
async function bytesOf(source: string, compile: Precision): Promise<{ own: number; routines: number }> {
  const app = await read(`import { defineApp } from "espruino-dvs";\n${appOf(source, compile)}`);
  const parts = (await compileTasks(app, "suspend")).machineCode!.listing.filter(
    ({ kind }) => kind === "code",
  );
  const functions = [...source.matchAll(/(\w+)\([^()]*\): \w+ \{/g)].map(([, name]) =>
    name.replace(/^run$/, JOB),
  );
  const sum = (isOwn: boolean): number =>
    parts.reduce(
      (all, { name, sizeBytes }) => all + ([...functions, "task1"].includes(name) === isOwn ? sizeBytes : 0),
      0,
    );
  return { own: sum(true), routines: sum(false) };
}

/** Of the kernel's second job, with no machine code. */
export async function interpretedCycles(path: string): Promise<number> {
  const { code } = await buildSource(`${readFileSync(`${path}.ts`, "utf8")}
    export default defineApp({ board: "pico", frameMs: 1500, minHz: 84e6, tasks: [{ name: "kernel", run, wcec: 1e8 }] });`);
  return decode(runOnBoard(code, 6).output).frames[1].jobs[0].cycles;
}

async function measureKernel(path: string, compile: Precision): Promise<string> {
  const [source, real] = [readFileSync(`${path}.ts`, "utf8"), REALS[compile]];
  const { frames, printed } = decode(
    runOnBoard((await buildSource(appOf(source, compile))).code, SECONDS).output,
  );
  const cycles = settled(frames.map(({ jobs }) => jobs[1].cycles - jobs[2].cycles));
  const inC = runInC(`${path}.c`, real, CALLS);

  const kind = /out = new (\w+)/.exec(source)![1];
  const expected = new globalThis[kind as "Float64Array"](inC.out.buffer as ArrayBuffer).slice(0, 8);
  const actual =
    printed
      .find((line) => line.startsWith("out "))
      ?.split(" ")
      .slice(1)
      .map(Number) ?? [];
  // The interpreter prints 11 decimals.
  const agrees =
    actual.length > 0 &&
    actual.every(
      (each, at) => Math.abs(each - expected[at]) <= 1e-10 + TOLERANCES[real] * Math.max(1, Math.abs(each)),
    );
  if (!agrees) throw new Error(`${path}.ts printed "${printed}", and its twin in C gave ${expected}`);

  const [{ own, routines }, checked] = [await bytesOf(source, compile), checkedBytes(`${path}.c`, real)];
  return (
    `${rounded(cycles)} cycles, ${rounded(cycles / settled(inC.cycles))} times C's ${rounded(settled(inC.cycles))}; ` +
    `${own} bytes, ${rounded(own / checked)} times checked C's ${checked}, and ${routines} of routines`
  );
}

/** The folder holds NAME.ts, which exports `run` and the typed array `out`, and NAME.c, which has those and `setup`. */
export async function measureKernels(folder: string): Promise<string[]> {
  const lines = [];
  for (const name of readdirSync(folder).flatMap((file) => /^(.*)\.c$/.exec(file)?.[1] ?? [])) {
    const hasFractions = /\breal\b/.test(readFileSync(join(folder, `${name}.c`), "utf8"));
    for (const compile of hasFractions ? (["exact", "float"] as const) : (["exact"] as const))
      lines.push(`${name}, "${compile}": ${await measureKernel(join(folder, name), compile)}`);
  }
  return lines;
}
