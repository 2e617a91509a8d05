import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { onBoard } from "../../harness/board";
import { longestStopCycles } from "./stop-timing";
import { appWith, read } from "../../harness/apps";
import { load } from "./support";

const test = suite("how long a stop takes");

async function compileFor(frameMs, source, overrun = "kill") {
  const app = await read(appWith(source));
  return compileTasks({ ...app, settings: { ...app.settings, frameMs } }, overrun);
}

const CONTROL = `let last = 0, sum = 0, kp = 1.5, ki = 0.1, kd = 0.2; const history = new Float32Array(12);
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
  assert.equal([compiled.stopCycles, compiled.resumeCycles], [[0], [0]]);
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
  assert.ok(short.stopCycles[0] < long.stopCycles[0]);
});

test("each task has a figure of its own", async () => {
  const app = await read(appWith(CONTROL, 'task }, { name: "short", run() { sum = 0; }'));
  const { stopCycles, resumeCycles } = await compileTasks(app, "suspend");
  assert.equal([...stopCycles, ...resumeCycles].map(Boolean), [true, false, true, false]);
});

const WORK = `function work(n: number) { let sum = 0; for (let i = 0; i < n; i++) sum += i; return sum; }
  const task = () => work(1000);`;

for (const [name, source] of Object.entries({ "a plain loop": WORK, "a control loop": CONTROL })) {
  onBoard(
    test,
    `${name} stops on the firmware within the time that is reserved, and not in half of it`,
    async () => {
      for (const [frameMs, overrun] of [
        [4, "kill"],
        [20, "suspend"],
        [500, "suspend"],
      ]) {
        const { code, stopCycles } = await compileFor(frameMs, source, overrun);
        const measured = longestStopCycles(code, overrun === "suspend");
        assert.ok(
          measured <= stopCycles[0] && measured > stopCycles[0] / 2,
          `${overrun}, ${frameMs} ms: ${measured} cycles against ${stopCycles}`,
        );
      }
    },
  );
}

test.run();
