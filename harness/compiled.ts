/**
 * Runs compiled tasks on the model or the firmware with a few lines of JavaScript for a kernel, which can raise the stop flag wherever a
 * test wants it. The same program runs in Node for the right answer.
 */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { type CompiledTasks, compileTasks } from "../compiler/tasks";
import * as orders from "../firmware/runtime/compiled/orders";
import { pico } from "../hal/boards/espruino";
import { Emulator } from "../host-sim/model/emulator";
import { EXEC_INFO } from "../host-sim/model/native/memory";
import { buildApp } from "../toolchain/build/build";
import { readBare } from "./bare-build";
import { runOnBoard } from "./board";
import { folderWith } from "./files";

export interface Program {
  /** It declares `run(frame)`, and tells what it finds with `see(value)`. */
  source: string;
  /** Whether the source is the app's own file, whose variables the console can assign, rather than a module. */
  isEntry?: boolean;
  files?: Record<string, string>;
  compile?: "off" | "exact" | "float";
  frames?: number;
}

/** "always" suspends a job at every checkpoint. With a number, each job is killed at that checkpoint. */
export type Stops = "never" | "always" | number;

/** Most of it passes asleep. */
const BARE_SECONDS = 40;
/** The model has them where a Pico has. */
const FLAGS = EXEC_INFO + 32;
/** `ldr r1, =FLAGS; movs r0, #1; strh r0, [r1]; bx lr`, which ends an exception as the kernel does. */
const TAKE_TROUBLE = [0x20014901, 0x47708008, FLAGS];

/** Numbers by their bits, with one spelling for NaN. It is ES5, since both sides run it. */
const SEE = `function see(value) {
  var bits = new Uint32Array(new Float64Array([typeof value === "number" ? value : 0]).buffer);
  print(typeof value !== "number" ? JSON.stringify([value === undefined ? "undefined" : value]) : value !== value ? "NaN" : bits[1] + ":" + bits[0]);
}`;

/** A line of `see` as a person would write it. */
export function readable(line: string): string {
  const [, high, low] = /^(\d+):(\d+)$/.exec(line) ?? [];
  if (!high) return line.replace(/^\[(.*)\]$/, "$1");
  const [number] = new Float64Array(Uint32Array.of(Number(low), Number(high)).buffer);
  return Object.is(number, -0) ? "-0" : String(number);
}

function folderOf({ source, isEntry, files }: Program, end: string): string {
  const app = isEntry ? `${source}\n;${end}` : `import { run } from "./program.js"; ${end}`;
  return folderWith({ ...files, "program.js": `${source}\nexport { run };`, "app.js": app });
}

export function answerOfNode(program: Program): string[] {
  const folder = folderOf(program, "globalThis.runOfTest = run;");
  const shim = join(folder, "dvs.js");
  writeFileSync(shim, "export const uninterruptible = (action) => action();");
  const [{ text }] = buildSync({
    entryPoints: [join(folder, "app.js")],
    bundle: true,
    write: false,
    nodePaths: [join(folder, "modules")],
    alias: { "espruino-dvs": shim },
    logLevel: "silent",
  }).outputFiles;
  const lines: string[] = [];
  const holder: { runOfTest?: (frame: number) => void } = {};
  const clip = (x: number, least: number, most: number): number =>
    (x < least ? (x = least) : x) > most ? most : x;
  new Function("print", "globalThis", "E", `${SEE}\n${text}`)(
    (line: unknown) => lines.push(String(line)),
    holder,
    { clip },
  );
  for (let frame = 0; frame < (program.frames ?? 1); frame++) {
    try {
      holder.runOfTest!(frame);
    } catch {
      lines.push("threw");
    }
  }
  return lines.map(readable);
}

export async function compileProgram(program: Program, overrun: "kill" | "suspend"): Promise<CompiledTasks> {
  const end =
    'import { defineApp } from "espruino-dvs"; export default defineApp({ tasks: [{ name: "only", run }] });';
  return compileTasks(
    await readBare(join(folderOf(program, end), "app.js"), program.compile ?? "exact"),
    overrun,
  );
}

/** A job goes on one call deeper than it stopped, so that nothing can count on the place of its stack. */
export function withSmallKernel(
  { code, machineCode }: Pick<CompiledTasks, "code" | "machineCode">,
  frames: number,
  stops: Stops,
  after = "",
): string {
  return `var $K, $R, $C, $T, $A, $stop = new Uint8Array(32), $stops = 0, $readings = 0, $obey = function () {}, $B = $obey;
Object.defineProperty(global, "$F", { get: function () { return $stop[0] && ++$readings % 2 === 0; } }); ${SEE.replace(/\n/g, "")}
${code}
var $clear = new Uint32Array(8); $clear.set([${TAKE_TROUBLE}]);
var $fault = $A && $A(function (entry) {
  var address = E.nativeCall(entry, "int(int,int,int,int)")(process.env.EXPTR, ${FLAGS}, E.getAddressOf($clear, true) | 1, E.getAddressOf($stop, true));
  $obey = E.nativeCall(address, "bool(int,int)");
}, function (at) { poke8(at, atob("${Buffer.from(machineCode?.bytes ?? []).toString("base64")}")); });
if ($fault) print($fault);
var $threw = global.onThrow || function () { print("threw"); };
function $slice(frame, continuation) {
  $K = 0;
  $stop[0] = ${Number(stops !== "never")};
  try {
    if (!continuation) { $obey(0, ${orders.START}); $T[0](frame); }
    else if (!$obey(0, ${orders.RESUME})) $R(continuation);
  } catch (error) { if (!$K) $threw(error); }
  $stop[0] = 0;
  return $K || $obey(0, ${orders.IS_STOPPED});
}
for (var $frame = 0; $frame < ${frames}; $frame++) {
  for (var $next = $slice($frame), $count = 1; $next && $count++ !== ${typeof stops === "number" ? stops : -1}; $next = $slice($frame, $next)) $stops++;
  if ($next) $obey(0, ${orders.DISCARD});
}
${after}
print("stops " + $stops);`;
}

export interface Answer {
  lines: string[];
  stops: number;
  emulator: Emulator;
}

export function answerOfModel(tasks: CompiledTasks, frames: number, stops: Stops, after?: string): Answer {
  const emulator = new Emulator({
    board: pico,
    code: withSmallKernel(tasks, frames, stops, after),
    patienceSeconds: 600,
  });
  let output = "";
  for (
    let seconds = 0;
    seconds < 600 && !/stops \d+\r?\n/.test(output) && !emulator.stuck && emulator.uncaught.length === 0;
    seconds++
  )
    output += emulator.run(1);
  const { lines, stops: count } = readAnswer(output);
  const fault = emulator.stuck
    ? [`stuck: ${emulator.stuck.fault}`]
    : emulator.uncaught.map(({ message }) => message);
  return { lines: [...lines, ...fault], stops: count, emulator };
}

/** The same on the emulated Pico. */
export function answerOfBareFirmware(
  tasks: CompiledTasks,
  frames: number,
  stops: Stops,
): Omit<Answer, "emulator"> {
  const start = 'Serial1.setup(921600);Serial1.setConsole(true);print("begins");';
  const { output } = runOnBoard(start + withSmallKernel(tasks, frames, stops), BARE_SECONDS);
  return readAnswer(output.replace(/^[^]*?begins\r\n/, ""));
}

function readAnswer(output: string): Omit<Answer, "emulator"> {
  const lines = output.split(/\r?\n/).map((line) => line.replace(/^.*\r|\x1b\[J|^>/g, "")); // eslint-disable-line no-control-regex
  const end = lines.findIndex((line) => line.startsWith("stops "));
  return { lines: lines.slice(0, end).map(readable), stops: Number(lines[end]?.slice("stops ".length)) };
}

/** With the real kernel, in frames so short that the jobs are sliced. It has no lines for the throws. */
export async function answerOfFirmware(program: Program): Promise<string[]> {
  const frames = program.frames ?? 1;
  const end = `import { defineApp } from "espruino-dvs";
    global.see = ${SEE.replace("see", "").replace("print(", 'print("=", ')};
    var jobs = 0;
    export default defineApp({ board: "pico", frameMs: 40, baud: 921600, telemetry: "off", compile: "${program.compile ?? "exact"}",
      tasks: [{ name: "only", every: 12, wcec: 8e6, run() { if (jobs < ${frames}) run(jobs++); } }] });`;
  const { code } = await buildApp(join(folderOf(program, end), "app.js"));
  const { output } = runOnBoard(code, 3 + frames / 2);
  return [...output.matchAll(/= (.*)\r|Uncaught.*/g)].map(([whole, line]) => readable(line ?? whole));
}
