/** Runs the same probes on the rig, for their cycles, and on the emulator, for the work that they hold. */
import { pico } from "../../hal/boards/espruino";
import { Emulator } from "../../host-sim/model/emulator";
import { type Bill, billFor, Meter, type Work } from "../../host-sim/model/interpreter/meter";
import { runOnBoard } from "../../harness/board";
import type { Observation } from "./least-squares";
import { VARIABLES } from "./probes";

/** Where a probe's variables are, how long its lists are, and how many unused names are searched first. */
export interface Setting {
  home: "local" | "global" | "closure" | "jit";
  size: number;
  padding: number;
}

const REPEATS = 5;
const BATCH_SECONDS = 60;
const READ_COUNTER = "R[Q++]=C()";

/** Notes what work was done between one reading of the cycle counter and the next. */
class Tally extends Meter {
  readonly laps: { work: Work; waitedCycles: number }[] = [];
  private work: Work = {};
  private lapStart = 0;

  override pay(bill: Bill): void {
    for (const kind in bill.work) this.charge(kind, bill.work[kind]);
  }

  override charge(kind: string, count = 1): void {
    super.charge(kind, count);
    this.work[kind] = (this.work[kind] ?? 0) + count;
    if (kind !== "peek32" || !this.work.boundCall) return;
    this.laps.push({
      work: this.work,
      waitedCycles: this.cycles - this.lapStart - billFor(this.work).cycles,
    });
    [this.work, this.lapStart] = [{}, this.cycles];
  }
}

export function observe(
  snippets: readonly string[],
  setting: Setting,
): (Observation & { snippet: string })[] {
  const code = batchOf(snippets, setting);
  const output = runOnBoard(code, BATCH_SECONDS).output;
  const readings = /readings (\S+)/.exec(output)?.[1].split(",").map(Number);
  if (!readings)
    throw new Error(`The rig did not finish the probes from ${snippets[0]}:\n${output.slice(-600)}`);
  const meter = new Tally();
  const emulator = new Emulator({ board: pico, code, meter });
  emulator.run(BATCH_SECONDS);
  if (meter.laps.length !== readings.length) {
    throw new Error(`The emulator did not finish the probes: ${JSON.stringify(emulator.uncaught)}`);
  }
  // The laps between probes count too: they hold the idle loop and the making of the variables.
  return meter.laps.slice(1).map(({ work, waitedCycles }, lap) => {
    const cycles = (readings[lap + 1] - readings[lap]) >>> 0;
    const snippet = `${lap % 2 ? "after " : ""}${snippets[lap >> 1]}  (${setting.home}, ${setting.size})`;
    return { snippet, work, cycles: cycles - waitedCycles, scale: cycles * (lap % 2 ? 3 : 1) };
  });
}

function batchOf(snippets: readonly string[], setting: Setting): string {
  return [
    "poke32(0xE000EDFC,1<<24);poke32(0xE0001000,1);echo(0);Serial1.setup(1e6)",
    `var R=new Uint32Array(${2 * snippets.length}),Q=0,C=peek32.bind(null,0xE0001004)${unusedNames(setting.padding * 4)}`,
    // A function that is made outside any other is cheaper to call.
    ...(setting.home === "global"
      ? Object.entries(VARIABLES)
          .filter(([, value]) => isFunction(value))
          .map((pair) => pair.join("="))
      : []),
    `var P=[${snippets.map((snippet) => probeOf(snippet, setting))}]`,
    'function X(){var p=P.shift();p?(p(),setTimeout(X,0)):print("readings",R.join())}',
    "setTimeout(X,100)",
  ].join(";");
}

function probeOf(snippet: string, { home, size, padding }: Setting): string {
  const used = new Set(snippet.replace(/"[^"]*"|\.\w+/g, "").match(/\w+/g));
  const values = Object.entries(VARIABLES)
    .filter(([name, value]) => used.has(name) && !(home === "global" && isFunction(value)))
    .map(([name, value]) => `${name}=${value.replace(/\bN\b/g, String(size))}`);
  const setup =
    home === "global"
      ? values.join()
      : `var _${unusedNames(padding)}${values.map((each) => `,${each}`).join("")}`;
  const loop = `for(var i=0;i<${REPEATS};i++){${snippet}}`;
  const timed = (code: string): string => `${READ_COUNTER};${code}${READ_COUNTER}`;
  if (home === "jit") return `function(){${setup};function Z(){"jit";${loop}}${timed("Z();")}}`;
  return `function(){${setup};${home === "closure" ? `(function(){(function(){${timed(loop)}})()})()` : timed(loop)}}`;
}

function isFunction(value: string): boolean {
  return value.startsWith("function");
}

function unusedNames(count: number): string {
  return Array.from({ length: count }, (_, index) => `,_${index}`).join("");
}
