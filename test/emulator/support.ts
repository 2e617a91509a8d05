import { pico } from "../../hal/boards/espruino";
import { Emulator } from "../../host-sim/model/emulator";
import { isFrame } from "../../formats/frame-log";
import { assertPossible } from "../../harness/possible";
import { runBuild } from "../../toolchain/run/run-build";

/** Boots `code` with the prompt off, and runs it. `lines` are what it printed. */
export function boot(code, { seconds = 2, ...options } = {}) {
  const emulator = new Emulator({ board: pico, code: `echo(0);${code}`, ...options });
  const sent = emulator.run(seconds);
  return { emulator, sent, lines: sent.split("\r\n").slice(0, -1) };
}

export const START_COUNTER = "poke32(0xE000EDFC,1<<24);poke32(0xE0001000,1);";

/** The cycles that `code` takes, after `setup`. */
export function cyclesOf(code, setup = "") {
  const timed = `var t0=peek32(0xE0001004);${code};print(peek32(0xE0001004)-t0)`;
  return Number(boot(`${START_COUNTER}${setup};${timed}`, { seconds: 10 }).lines[0]);
}

/** Calls `runBuild`, and adds all that it told its hooks to its result. */
export function collect(build, options) {
  const [lines, output, notices] = [[], [], []];
  const result = runBuild(build, {
    ...options,
    onLine: (line) => lines.push(line),
    onOutput: (line) => output.push(line),
    onNotice: (sentence) => notices.push(sentence),
  });
  assertPossible(lines);
  return { ...result, lines, frames: lines.filter(isFrame), output, notices };
}
