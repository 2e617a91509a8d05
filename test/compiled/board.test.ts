/** Compiled jobs under the real kernel on the emulated Pico, judged by their pins, their output and their log. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource } from "../../harness/apps";
import { onBoard, onOwnChip } from "../../harness/board";
import { complaints, edgeTimes } from "../../harness/measures";
import { assertRanSlowly, assertWithin, outcomes, runBuild, runSoundly } from "../device/support";

const test = suite("Compiled jobs on the firmware");

const appOf = (code, tasks, settings = "") =>
  `${code} export default defineApp({ board: "pico", frameMs: 100, baud: 115200, compile: "exact", ${settings} tasks: [${tasks}] });`;
const SPIN =
  "let total = 0; function spin(turns: number) { for (let i = 0; i < turns; i++) total = (total * 3 + i) & 0xffff; }";

onBoard(
  test,
  "a job that outgrows its worst case is boosted, and its new worst case is learned",
  async () => {
    const build = await buildSource(
      appOf(SPIN, '{ name: "grows", wcec: 4e5, run(frame) { spin(frame < 5 ? 5e3 : 15e4); } }'),
    );
    const { frames } = runSoundly(build, 10);
    const [before, first] = [frames[4].jobs[0], frames[5].jobs[0]];
    assert.is(outcomes(frames.slice(0, 10), 0), "dddddddddd");
    assert.equal(
      before.slices.map(({ hz }) => hz),
      [21e6],
    );
    assert.equal([first.slices[0].hz, first.slices.at(-1)!.hz], [21e6, 84e6]);
    assertWithin(frames[6].limits!.worstCycles[0] / first.cycles, 1, 2, "the new worst case, in jobs:");
  },
);

/** Runs the action between two stretches of work, which must not be held at top speed as it is. */
async function runHeld(setUp, action) {
  const signal = `function signal() { spin(4e3); ${action} spin(2e3); }`;
  const run = runBuild(
    await buildSource(appOf(`${SPIN} ${setUp} ${signal}`, '{ name: "signal", wcec: 9e5, run: signal }')),
    4,
  );
  assert.match(run.frames[5].jobs[0].slices.map(({ hz }) => hz / 1e6).join(), /21,84,21$/);
  assertRanSlowly(run.report, 0.01);
  return run;
}

onBoard(test, "a pulse is as long as it was asked to be", async () => {
  const { edges } = await runHeld("", "digitalPulse(B3, 1, 2); digitalPulse(B3, 1, 0);");
  const [rises, falls] = ([1, 0] as const).map((level) => edgeTimes(edges, "B3", level));
  assert.ok(falls.length > 10);
  falls.forEach((seconds, at) => assertWithin(seconds - rises[at], 0.0019, 0.0022));
});

onOwnChip(test, "I²C runs at top speed", async () => {
  const { summary } = await runHeld(
    "const bus = new I2C(); bus.setup({ scl: B8, sda: B9, bitrate: 50000 });",
    "bus.writeTo(0x55, 0x55);",
  );
  assert.equal([summary.lost, summary.failed], [0, 0]);
});

onBoard(test, "it prints what an interpreted task prints, in a fraction of the time", async () => {
  const tasks = `{ name: "values", wcec: 1e6, run(frame) { console.log("frame", frame, frame / 8, frame > 1, null, undefined, "", B3); print(); } },
    { name: "objects", wcec: 1e6, run(frame) { print({ frame }, [frame], "and text"); } }`;
  const [compiled, interpreted] = await Promise.all(
    ["exact", "off"].map(async (compile) =>
      runSoundly(await buildSource(appOf("", tasks).replace("exact", compile)), 5),
    ),
  );
  assert.ok(compiled.printed.includes("frame 3 0.375 true null undefined  B3"));
  const lines = ({ printed }) =>
    printed.slice(printed.findIndex((line) => line.startsWith("frame 1"))).slice(0, 9);
  assert.equal(lines(compiled), lines(interpreted));
  assert.ok(compiled.frames[3].jobs[0].cycles < interpreted.frames[3].jobs[0].cycles / 3);
});

onBoard(test, "a method that it remembers serves only the values that have it", async () => {
  const build = await buildSource(
    appOf(
      `const screens: any[] = [Graphics.createArrayBuffer(8, 8, 1), Graphics.createArrayBuffer(16, 8, 1), Object.fromEntries([["getWidth", () => 5]]), new Date(0)];
      const lists: any[] = [[4, 5], "345", new Uint8Array([5])], late = [screens[2], screens[0]];
      function measure() {
        let line = "found";
        for (const each of screens) try { line += " " + each.getWidth(); } catch (error) { line += " none"; }
        for (const other of late) line += " " + other.getWidth();
        for (const list of lists) line += " " + list.indexOf(list.length > 2 ? "5" : 5);
        print(line);
      }`,
      '{ name: "measure", wcec: 2e6, run: measure }',
    ),
  );
  const { printed } = runSoundly(build, 4);
  assert.equal(
    [...new Set(printed.filter((line) => line.startsWith("found")))],
    ["found 8 16 5 none 5 8 1 2 0"],
  );
});

test("a function that the app has no room for stays interpreted, and the build says so", async () => {
  const lines = Array.from(
    { length: 70 },
    (_, at) => `g.drawLine(s.x + ${at}, s.y * ${at}, s.x - s.y, s.w${at % 7} / ${at + 2});`,
  );
  const appWith = (bytes) =>
    buildSource(
      appOf(
        `const g = Graphics.createArrayBuffer(8, 8, 1), s = JSON.parse("{}"), table = new Uint8Array(${bytes});
        function draw() { ${lines.join("")} table[0]++; }`,
        '{ name: "draw", wcec: 4e6, run: draw }',
      ),
    );
  const [roomy, tight] = [await appWith(8), await appWith(38_000)];
  assert.not.match(roomy.notices.join(), "stays interpreted");
  assert.match(
    tight.notices.join(),
    /draw stays interpreted, because it would take \d+ KB as machine code, and the app has no room/,
  );
  assert.equal(complaints(tight.notices), []);
});

test("only interpreted code is warned of fractions in a Uint8ClampedArray", async () => {
  const source = appOf(
    "const pixels = new Uint8ClampedArray(4);",
    '{ name: "fade", wcec: 1e5, run(frame) { pixels[0] = frame / 3; } }',
  );
  assert.not.match((await buildSource(source)).notices.join(), "cuts off the fraction");
  assert.match((await buildSource(source.replace("exact", "off"))).notices.join(), "cuts off the fraction");
});

test.run();
