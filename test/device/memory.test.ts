import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { outcomes, runSource } from "./support";

const test = suite("A full memory, and code that is gone, on the real firmware");

const kindsOf = (events) => [...new Set(events.map(({ event }) => event))].sort();

for (const [kernel, frameMs, everyMs, seconds] of [
  ["native", 20, 5, 6],
  ["native", 20, 25, 7],
  ["interpreted", 200, 50, 9],
] as const) {
  onBoard(
    test,
    `a leak in a ${everyMs} ms timer is named, and the ${kernel} kernel pauses no task`,
    async () => {
      const { events, frames } = await runSource(
        `const rows: unknown[] = [new Uint8Array(13 * (process.memory().free - 2100))];
      setTimeout(() => { while (process.memory(false).free > 330) rows.push(new Uint8Array(1300)); }, 2700);
      setTimeout(() => setInterval(() => rows.push("reading at " + getTime()), ${everyMs}), 2800);
      export default defineApp({ board: "pico", kernel: "${kernel}", frameMs: ${frameMs}, baud: 115200, tasks: [
        { name: "control", wcec: 8e5, run(frame) { total = [frame, 2, 3, 4, 5, 6].map((x) => ({ x, y: x / 3 })).length; } }] });`,
        seconds,
      );
      assert.equal(
        kindsOf(events).filter((kind) => kind !== "error" && kind !== "gap"),
        ["memory-filled"],
      );
      // The interpreted kernel is JavaScript like the handler, and ends with it once no block is left.
      if (kernel === "native") assert.match(outcomes(frames, 0), /d{10}$/);
    },
  );
}

onBoard(test, "a task that leaves only garbage in a tight memory is not paused", async () => {
  const { events, frames } = await runSource(
    `const rows: unknown[] = [];
    setTimeout(() => { while (process.memory().free > 230) rows.push(new Uint8Array(1300)); }, 100);
    export default defineApp({ board: "pico", frameMs: 50, baud: 115200, tasks: [{ name: "rings", wcec: 2e6, run() {
      for (let n = 0; n < 4; n++) { const ring: any = { n }; ring.self = ring; } } }] });`,
    4.5,
  );
  assert.not.ok(kindsOf(events).includes("paused"));
  assert.match(outcomes(frames, 0), /^d{30,}$/);
});

onBoard(test, "a job that fills the memory is warned of, and no handler is blamed for it", async () => {
  const { build, summary, events } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 20, baud: 115200, tasks: [{ name: "calm", wcec: 6e4, run() { total++; } },
      { name: "hog", every: 60, wcec: 20e6, run() { const rows = []; for (;;) rows.push(new Uint8Array(200)); } }] });`,
    6,
  );
  assert.match(build.notices.join("\n"), /app\.ts:\d+: this loop keeps more in each turn/);
  assert.equal([summary.delayedFrames, summary.tasks[1].failed], [0, 3]);
  assert.equal(
    kindsOf(events).filter((kind) => kind !== "gap"),
    ["error"],
  );
});

for (const [bottom, message] of [
  ["n < 0", /Too much recursion at app\.ts:\d/],
  ["n == 55", /at the bottom/],
] as const) {
  onBoard(
    test,
    `a deep recursion that spans frames costs no other job, and fails with ${message}`,
    async () => {
      const { summary, events } = await runSource(
        `function down(n: number): number { if (${bottom}) throw "at the bottom"; return 2 * down(n + 1); }
      export default defineApp({ board: "pico", frameMs: 10, baud: 115200, tasks: [{ name: "calm", wcec: 6e4, run() { total++; } },
        { name: "deep", every: 70, wcec: 20e6, run() { total = down(0); } }] });`,
        3.7,
      );
      assert.equal([summary.tasks[0].lost, summary.skippedFrames, summary.delayedFrames], [0, 0, 0]);
      assert.match(events.find(({ event }) => event === "error").message, message);
    },
  );
}

test("a recursion that a stop may have to unwind for much of a frame is warned of", async () => {
  const noticesAt = async (frameMs) =>
    (
      await buildSource(`function down(n: number): number { return n < 0 ? 0 : 1 + down(n - 1); }
      export default defineApp({ board: "pico", frameMs: ${frameMs}, tasks: [
        { name: "deep", wcec: 2e5, run(frame) { total = down(frame); } }, { name: "calm", wcec: 6e4, run() {} }] }); let total;`)
    ).notices.join("\n");
  assert.match(await noticesAt(30), /app\.ts:2: a stop has to leave each level of this recursion/);
  assert.not.match(await noticesAt(500), "recursion");
});

onBoard(test, "every throw has a message, also once the app has erased itself", async () => {
  const { build, events } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 700, tasks: [{ name: "wipe", wcec: 4e6, run(frame) {
      if (frame == 0) throw { code: 5 };
      if (frame == 1) throw "";
      require("Storage").eraseAll(); total++; } }] });`,
    6.5,
  );
  assert.match(build.notices.join("\n"), "eraseAll() erases the app too");
  const messages = events.flatMap((event) => (event.event === "error" ? [event.message] : []));
  assert.match(messages.join("\n"), /^\{"code":5\}\n\(an empty text\)\n[^]*erased from Storage/);
});

test.run();
