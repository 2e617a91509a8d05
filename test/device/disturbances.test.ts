import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { outcomes, runSoundly } from "./support";

const test = suite("The guarantees on the real firmware, disturbed");
const FRAMES = 12;
const FRAME_SECONDS = 0.3;

/** The middle task hangs in frames 6 and 9. The others must lose nothing, and the releases stay on their grid. */
async function disturbed({
  setup = "",
  first = "",
  wcec = 1_000_000,
  options = {},
  clockRate = 1,
  driftTolerance = 0.01,
}) {
  const build = await buildSource(`${HELPERS}
    let clockMoved = 0;
    ${setup}
    export default defineApp({ board: "pico", frameMs: ${FRAME_SECONDS * 1000}, delta: 0, forget: "off", tasks: [
      { name: "first", wcec: ${wcec}, run(frame) {
        if (frame == 1 || frame == ${FRAMES - 1}) console.log("at " + (getTime() - clockMoved));
        work(20);
        ${first}
      } },
      { name: "middle", wcec: 1_000_000, run(frame) { if (frame == 6 || frame == 9) hang(); work(20); } },
      { name: "last", wcec: 1_000_000, run() { work(25); } },
    ] });`);
  const run = runSoundly(build, FRAMES + 4, options);
  assert.match(outcomes(run.frames, 0) + outcomes(run.frames, 2), /^d+$/);
  assert.match(outcomes(run.frames, 1), /^d{6}kddkd+$/);
  const [early, late] = run.printed
    .filter((line) => line.startsWith("at "))
    .map((line) => Number(line.slice(3)));
  const starts = run.frames.map(({ jobs }) => jobs[0].slices[0].start);
  assert.ok(Math.max(...starts) < 0.02, `a release was late: ${starts}`);
  const driftSeconds =
    (late - early) / clockRate - (FRAMES - 2) * FRAME_SECONDS - (starts[FRAMES - 1] - starts[1]);
  assert.ok(Math.abs(driftSeconds) <= driftTolerance, `the releases drifted by ${driftSeconds} s`);
  return { ...run, lastLimits: run.frames.findLast((frame) => frame.limits).limits };
}

for (const error of [0.1, -0.1]) {
  onBoard(test, `the real-time clock is off by ${error}`, async () => {
    // `getTime` is itself unsteady then. Going by the wrong clock would drift by 0.3 s.
    await disturbed({ options: { rtcError: error }, clockRate: 1 + error, driftTolerance: 0.08 });
  });
}

onBoard(test, "the core is faster than described", async () => {
  assert.equal((await disturbed({ options: { cyclesPerInstruction: 1 } })).events, []);
});

onBoard(test, "a core that is slower than described is reported and adapted to", async () => {
  const { events, frames } = await disturbed({ options: { cyclesPerInstruction: 2.5 } });
  assert.is(events[0].event, "slow-core");
  assert.ok(Math.abs(events[0].factor - 2.5 / 1.5) < 0.1, `the factor is ${events[0].factor}`);
  assert.ok(frames[0].limits.worstCycles[2] > 1_550_000);
});

onBoard(test, "and so is one that is only a little slower", async () => {
  const { events } = await disturbed({ options: { cyclesPerInstruction: 1.575 } });
  assert.ok(Math.abs(events[0].factor - 1.05) < 0.02, JSON.stringify(events));
});

onBoard(test, "setTime moves the calendar in a job and between frames, which teaches nothing", async () => {
  const { lastLimits } = await disturbed({
    setup: `function move(seconds: number) { clockMoved += seconds; setTime(getTime() + seconds); }
            setTimeout(() => move(-500), 3500);`,
    first: "if (frame == 2) move(1700000000); if (frame == 8) move(-86400);",
    // The firmware drops the fraction of a second, so `getTime` is no witness here.
    driftTolerance: Infinity,
  });
  assert.is(lastLimits.worstCycles[0], 1_000_000);
});

onBoard(test, "the app has timers and a watch of its own", async () => {
  const { printed } = await disturbed({
    setup: `let ticks = 0;
            setInterval(() => { ticks++; work(2); }, 70);
            setWatch(() => { ticks++; }, BTN1, { repeat: true, edge: "both" });`,
    first: `setTimeout(() => work(2), 10); if (frame == 10) console.log("ticks " + ticks);`,
  });
  assert.ok(Number(printed.find((line) => line.startsWith("ticks")).slice(6)) > 60);
});

onBoard(test, "a task prints too much", async () => {
  const { events } = await disturbed({
    first: `if (frame > 1 && frame < 8) for (let i = 0; i < 6; i++) console.log("${"chatter ".repeat(12)}");`,
    wcec: 2_500_000,
  });
  assert.ok(events.some(({ event }) => event === "output-dropped"));
});

onBoard(test, "garbage has to be collected, in a job and between frames", async () => {
  await disturbed({
    // Reference counting frees no cycle, so memory runs out every few frames until the collector runs.
    setup: `interface Knot { self?: Knot; load: Uint8Array }
            function litter() { const knot: Knot = { load: new Uint8Array(9000) }; knot.self = knot; }
            setInterval(() => process.memory(), 1100);`,
    first: "litter(); litter(); litter();",
    wcec: 3_500_000,
  });
});

test.run();
