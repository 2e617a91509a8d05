import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { onBoard, runOnBoard } from "../../harness/board";
import { randomProgram } from "./programs";
import { boardAnswer, boardProgram, isSegmented, load, nodeAnswer, readProgram, spanning } from "./support";

const test = suite("compiled code against Node");

/** For a longer search: DVS_PROGRAMS=100-400. */
const [firstSeed, lastSeed] = (process.env.DVS_PROGRAMS ?? "1-4").split("-").map(Number);

/** Whether they fit in a Pico's stack is for the firmware to say. */
const DEEP_STACK = { process: { memory: () => ({ stackFree: Infinity }) } };

const folder = join(__dirname, "../fixtures/compiler/corpus");
const corpus = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);
const generated = Array.from({ length: lastSeed - firstSeed + 1 }, (_, index) => [
  `program ${firstSeed + index}`,
  randomProgram(firstSeed + index),
]);

for (const [name, source] of [...corpus, ...generated]) {
  let built;
  const build = async () => {
    const app = await readProgram(source);
    return {
      expected: nodeAnswer(source),
      kill: await compileTasks(app, "kill"),
      suspend: await compileTasks(app, "suspend"),
      segments: await compileTasks(spanning(app), "suspend"),
    };
  };

  for (const way of ["suspend", "segments"])
    test(`${name} gives Node's answer when suspended at each checkpoint in turn, and at all of them (${way})`, async () => {
      const { expected, [way]: suspend } = await (built ??= build());
      assert.is(isSegmented(suspend), way === "segments");
      let readings = 0;
      for (let stopped = true; stopped; readings++) {
        const board = load(suspend.code, DEEP_STACK);
        const continuation = board.start(readings);
        stopped = Boolean(continuation);
        if (stopped) assert.not(board.resume(continuation));
        assert.equal(board.lines, expected, `suspended at reading ${readings}`);
      }
      assert.ok(readings > 3, "it met checkpoints");

      const board = load(suspend.code, DEEP_STACK);
      // Resumed with the flag already up, a job stops again and has lost nothing.
      for (let next = board.start(0); next; next &&= board.resume(next, 1)) next = board.resume(next, 0);
      assert.equal(board.lines, expected);
    });

  test(`${name} has logged only the start of Node's answer when killed at any checkpoint`, async () => {
    const { expected, kill } = await (built ??= build());
    for (let readings = 0, stopped = true; stopped; readings++) {
      const board = load(kill.code, DEEP_STACK);
      stopped = Boolean(board.start(readings));
      assert.equal(
        board.lines,
        stopped ? expected.slice(0, board.lines.length) : expected,
        `killed at reading ${readings}`,
      );
    }
  });

  onBoard(test, `${name} gives Node's answer on the firmware, with and without suspensions`, async () => {
    const { expected, kill, suspend, segments } = await (built ??= build());
    for (const [code, readings] of [
      [kill.code, 1e9],
      [suspend.code, 1e9],
      [suspend.code, 1],
      [segments.code, 1],
    ]) {
      const { lines, stops } = boardAnswer(runOnBoard(boardProgram(code, readings), 20).output);
      assert.equal(lines, expected);
      assert.is(stops > 0, readings === 1);
    }
  });
}

test.run();
