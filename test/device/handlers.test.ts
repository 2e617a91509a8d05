/** Time outside the tasks, judged by the pins. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { onBoard } from "../../harness/board";
import { edgeTimes } from "../../harness/measures";
import { assertWithin, runSource } from "./support";

const test = suite("Handlers beside the tasks, on the real firmware");
const CONTROL = `{ name: "control", wcec: 60_000, run(frame) { digitalWrite(B4, ~frame & 1); } }`;

for (const every of [1, 15]) {
  onBoard(
    test,
    `a runaway with every: ${every} and a handler of 4 ms cost the first task no job`,
    async () => {
      const { edges, summary } = await runSource(
        `setInterval(() => work(16), 17);
      export default defineApp({ board: "pico", frameMs: 20, baud: 115200, tasks: [${CONTROL},
        { name: "runaway", every: ${every}, wcec: 300_000, run(frame) { if (frame >= 15) hang(); } },
      ] });`,
        4.6,
      );
      const times = edgeTimes(edges, "B4");
      assert.is(times.length, Math.round((times.at(-1) - times[0]) / 0.02) + 1);
      const [control, runaway] = summary.tasks;
      assert.equal([control.lost, runaway.lost > 3, runaway.overloaded], [0, true, true]);
      assertWithin(summary.handlerSeconds, 0.002, 0.006, "set aside:");
    },
  );
}

const besideLongJob = (handlers, ask) => `${handlers}
  export default defineApp({ board: "pico", frameMs: 100, baud: 115200, tasks: [
    { name: "ask", every: 3, wcec: 200_000, run() { ${ask} } },
    { name: "long", every: 5, wcec: 30e6, run() { work(1200); } },
  ] });`;

onBoard(test, "a long job gives way to a timeout", async () => {
  const source = besideLongJob("", "B4.set(); setTimeout(() => B4.reset(), 20);");
  const { edges, summary } = await runSource(source, 4.4);
  const [rises, falls] = [1, 0].map((level) => edgeTimes(edges, "B4", level));
  assert.ok(falls.length >= 6);
  falls.forEach((seconds, index) => assertWithin(seconds - rises[index], 0.02, 0.025, "pulse:"));
  assert.equal([summary.lost, summary.tasks[1].resumed > 2], [0, true]);
});

onBoard(test, "also to one that it has set itself, with the arguments that it gave", async () => {
  const { edges, summary } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 100, baud: 115200, tasks: [
      { name: "long", every: 5, wcec: 30e6, run() { B4.set(); setTimeout((pin) => pin.reset(), 20, B4); work(800); } },
    ] });`,
    3.5,
  );
  const [rises, falls] = [1, 0].map((level) => edgeTimes(edges, "B4", level));
  assert.ok(falls.length >= 3);
  falls.forEach((seconds, index) => assertWithin(seconds - rises[index], 0.02, 0.025, "pulse:"));
  assert.is(summary.lost, 0);
});

onBoard(test, "and to each edge of a watched pin", async () => {
  const watch = 'setWatch((edge) => digitalWrite(B4, edge.state), B3, { repeat: true, edge: "both" });';
  const periodMs = 46;
  const { edges, summary } = await runSource(besideLongJob(watch, ""), 5.2, {
    wave: { pin: "B3", periodMs },
  });
  const rises = edgeTimes(edges, "B4", 1);
  assert.ok(rises.length >= 25);
  rises.forEach((seconds, index) =>
    assertWithin(seconds - 4 - (index * periodMs) / 1000, 0, 0.007, "answer:"),
  );
  assert.equal([summary.lost, summary.missingFrames], [0, 0]);
});

onBoard(test, "each release in a stall of 200 ms is a lost job", async () => {
  const { edges, summary } = await runSource(
    `setTimeout(() => { for (const end = getTime() + 0.2; getTime() < end;); }, 2800);
    export default defineApp({ board: "pico", frameMs: 20, baud: 115200, tasks: [
      { name: "pulse", wcec: 100_000, run() { B4.set(); B4.reset(); } } ] });`,
    3.6,
  );
  const times = edgeTimes(edges, "B4", 1);
  const missed = Math.round((times.at(-1) - times[0]) / 0.02) + 1 - times.length;
  assertWithin(missed, 9, 10);
  assert.equal([summary.lost, summary.tasks[0].lost], [missed, missed]);
});

onBoard(test, "a task with a minHz keeps to it, while the one after it runs slowly", async () => {
  const { frames } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 50, baud: 115200, tasks: [
      { name: "fast", minHz: 84e6, wcec: 300_000, run() { work(10); } },
      { name: "free", wcec: 300_000, run() { work(10); } } ] });`,
    3,
  );
  const slowest = (task) => Math.min(...frames.flatMap(({ jobs }) => jobs[task].slices.map(({ hz }) => hz)));
  assert.equal([slowest(0), slowest(1) < 84e6], [84e6, true]);
});

test.run();
