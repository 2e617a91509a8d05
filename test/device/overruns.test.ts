import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { isLost } from "../../formats/frame-log";
import { onBoard } from "../../harness/board";
import { outcomes, runSoundly } from "./support";

const test = suite("Overruns on the real firmware");

for (const overrun of ["kill", "suspend"]) {
  onBoard(test, `${overrun}: a task that loops for ever costs the others nothing`, async () => {
    const build = await buildSource(`${HELPERS}
      export default defineApp({ board: "pico", frameMs: 400, overrun: "${overrun}", delta: 0, tasks: [
        { name: "before", run() { work(25); }, wcec: 1_200_000 },
        { name: "runaway", run(frame) { if (frame >= 15) hang(); work(25); }, wcec: 1_200_000 },
        { name: "after", run() { work(25); }, wcec: 1_200_000 },
      ] });`);
    const { frames, report } = runSoundly(build, 20);
    assert.match(outcomes(frames, 0) + outcomes(frames, 2), /^d+$/);
    assert.match(outcomes(frames, 1), /^d{15}k+$/);
    assert.equal(frames.findLast((frame) => frame.limits).limits.overloaded, ["runaway"]);
    const slowSeconds = report.residency.filter(({ hz }) => hz === 21e6 || hz === 42e6).map(({ run }) => run);
    assert.ok(Math.max(...slowSeconds) > 0.3, "no slower clock was really used");
  });
}

onBoard(test, "a job suspended in a helper's nested loop goes on after the next task", async () => {
  const checksum = `function checksum(seed) {
    let sum = seed;
    for (let row = 0; row < 14; row++) {
      for (let column = 0; column < 20; column++) sum = (sum * 31 + row * column) % 10007;
    }
    return sum;
  }`;
  const build = await buildSource(`${checksum.replace("seed", "seed: number")}
    export default defineApp({
      board: "pico", frameMs: 400, overrun: "suspend", delta: 0, resume: "end", resumeSpeed: "top", adapt: "none",
      tasks: [
        { name: "long", run(frame) { console.log("sum " + (frame + checksum(frame))); }, wcec: 500_000 },
        { name: "short", run() {}, wcec: 30_000_000 },
      ],
    });`);
  const { frames, printed } = runSoundly(build, 6);
  for (const { jobs } of frames) {
    assert.equal([jobs[0].outcome, jobs[0].resumes, jobs[1].outcome], ["done", 1, "done"]);
    assert.ok(jobs[0].slices.at(-1).start >= jobs[1].slices.at(-1).end);
  }
  const inNode = new Function(`return ${checksum}`)();
  assert.equal(
    printed.filter((line) => line.startsWith("sum")).slice(0, 6),
    [0, 1, 2, 3, 4, 5].map((frame) => `sum ${frame + inNode(frame)}`),
  );
});

onBoard(test, "a worst case that grows is learned, and then nothing is lost", async () => {
  const build = await buildSource(`${HELPERS}
    export default defineApp({ board: "pico", frameMs: 400, adapt: "shift", forget: "off", tasks: [
      { name: "steady", run() { work(100); }, wcec: 3_500_000 },
      { name: "growing", run(frame) { work(frame < 4 ? 40 : 500); }, wcec: 1_500_000 },
    ] });`);
  const { frames } = runSoundly(build, 12);
  assert.match(outcomes(frames, 0), /^d+$/);
  assert.match(outcomes(frames, 1), /^d{4}k{0,4}d+$/);
  const { worstCycles, overloaded } = frames.findLast((frame) => frame.limits).limits;
  assert.ok(worstCycles[1] > 6e6 && worstCycles[1] >= 0.99 * frames.at(-1).jobs[1].cycles);
  assert.equal(overloaded, []);
});

onBoard(test, "17 of 20 tasks time out in one frame, and the others lose nothing", async () => {
  const isInnocent = (task) => task === 9 || task >= 18;
  const tasks = Array.from({ length: 20 }, (_, task) => {
    const body = isInnocent(task) ? "work(10);" : "if (frame == 2 || frame == 3) hang();";
    return `{ name: "t${task}", run(frame) { ${body} }, wcec: 800_000 }`;
  });
  const build = await buildSource(`${HELPERS}
    export default defineApp({ board: "pico", frameMs: 800, baud: 115200, overrun: "kill", delta: 0, tasks: [${tasks}] });`);
  for (const { frame, jobs } of runSoundly(build, 6).frames) {
    assert.equal(
      jobs.map(isLost),
      jobs.map((_, task) => !isInnocent(task) && (frame === 2 || frame === 3)),
      `frame ${frame}`,
    );
  }
});

test.run();
