import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { onBoard } from "../support/board";
import { measureStops } from "./stop-timing";
import { appWith, load, read } from "./support";

const test = suite("how long a stop takes");

async function compileFor(frameMs, source, overrun = "kill") {
  const app = await read(appWith(source));
  return compileTasks({ ...app, settings: { ...app.settings, frameMs } }, overrun);
}

const CONTROL = `let last = 0, sum = 0, kp = 1.5, ki = 0.1, kd = 0.2; const history = new Float32Array(24);
  function mean() { let total = 0; for (let i = 0; i < history.length; i++) total += history[i] * history[i]; return total / history.length; }
  function task() {
    history[0] = analogRead(A0);
    const error = 0.5 - mean();
    sum += error;
    const drive = kp * error + ki * sum + kd * (error - last);
    last = error;
    digitalWrite(B5, drive > 0);
    LED1.toggle();
  }`;

test("a short task has no checkpoint, and needs no time for a stop, even in the shortest frame", async () => {
  const compiled = await compileFor(
    4,
    "let n = 0; function task() { n += analogRead(A0); digitalWrite(LED1, n > 9); }",
    "suspend",
  );
  assert.not.match(compiled.code, "$F");
  assert.equal([compiled.checkpointGapCycles, compiled.unwindCycles, compiled.resumeCycles], [0, 0, 0]);
});

test("checkpoints are closer in a short frame", async () => {
  const source = `let n = 0; function task() { ${"n = n * 3 + 1 & 255; print(n); n ^= 5; n++;".repeat(10)} }`;
  const [short, long] = [await compileFor(4, source), await compileFor(500, source)];
  const linesUntilStopped = ({ code }) => {
    const board = load(code);
    assert.ok(board.start(5));
    return board.lines.length;
  };
  assert.ok(linesUntilStopped(short) < linesUntilStopped(long));
  assert.ok(short.checkpointGapCycles < long.checkpointGapCycles);
});

for (const [frameMs, overrun] of [
  [4, "kill"],
  [500, "suspend"],
]) {
  onBoard(
    test,
    `${overrun}, ${frameMs} ms: the firmware stops in the time that the build reserves, and not in half`,
    async () => {
      const compiled = await compileFor(frameMs, CONTROL, overrun);
      const { gapCycles, unwindCycles } = measureStops(compiled.code, overrun === "suspend", 3);
      const [measured, reserved] = [
        gapCycles + unwindCycles,
        compiled.checkpointGapCycles + compiled.unwindCycles,
      ];
      assert.ok(measured <= reserved && measured > reserved / 2, `${measured} cycles against ${reserved}`);
    },
  );
}

test.run();
