/** Every policy choice, as compiled code under Espruino's own semantics. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { Emulator } from "../../host-sim/model/emulator";
import { onBoard } from "../../harness/board";
import { assertSound, BOOT_SECONDS, decode, outcomes, runSoundly } from "./support";

const test = suite("Policies in an app");
const FRAMES = 9;

/** Between them they take each value of each option. */
const POLICIES = [
  {
    overrun: "kill",
    delta: [0.05, 0, 0, 0],
    adapt: "none",
    boost: "off",
    pastWorst: "top",
    deepSleep: "on",
  },
  {
    resume: "slack",
    resumeSpeed: "urgency",
    resumeOrder: "fair",
    weights: [1, 2, 1, 1],
    leastSliceMs: 5,
    othersSpeed: "step",
    adapt: "bound",
    growth: 1,
    pace: "off",
    headroom: 0.1,
  },
  {
    epsilon: 0.2,
    window: 2,
    kappa: "shift",
    resumeSpeed: "global",
    globalWorst: 3e7,
    resumeOrder: "shortest",
    othersSpeed: "step-each",
    forget: 5,
    pastWorst: "laxity",
  },
  {
    resumeSpeed: "alpha",
    alpha: 0.5,
    resumeOrder: "random",
    seed: 7,
    othersSpeed: "planned",
    replan: "on",
    replanDelay: 2,
    boost: "off",
  },
  { epsilon: [0, 0, 0.2, 0], kappa: "stretch", resumeSpeed: "present", othersSpeed: "top" },
];

function appWith(policy) {
  return buildSource(`${HELPERS}
    function overrun(frame: number) { if (frame == 6) hang(); work(frame == 3 ? 500 : 10); }
    export default defineApp({ board: "pico", frameMs: 500, ${JSON.stringify({ overrun: "suspend", ...policy }).slice(1, -1)}, tasks: [
      { name: "a", run: overrun, wcec: 600_000 },
      { name: "b", run: overrun, wcec: 600_000 },
      { name: "thrower", run(frame) { work(5); if (frame == 1) throw new Error("no sensor"); }, wcec: 600_000 },
      { name: "steady", run() { work(10); }, wcec: 24_000_000 },
    ] });`);
}

function judge({ frames, events }, policy) {
  const played = frames.slice(0, FRAMES);
  // A suspended job finishes in the time that the last task leaves.
  const overruns = policy.overrun === "kill" ? /^ddd[dk]ddkdd dddkdd[k-]dd$/ : /^ddddddkdd ddddddkdd$/;
  const actual = `${outcomes(played, 0)} ${outcomes(played, 1)}`;
  assert.match(actual, overruns, actual);
  assert.equal([outcomes(played, 2), outcomes(played, 3)], ["dfddddddd", "ddddddddd"]);
  assert.is(played[3].jobs[1].resumes > 0, policy.overrun !== "kill");
  const [{ event, atFrame, task, message, place }] = events;
  assert.equal([event, atFrame, task, message], ["error", 1, "thrower", "no sensor"]);
  assert.match(place, /app\.ts:\d+/);
}

for (const policy of POLICIES) {
  const name = Object.values(policy).join(" ");
  test(`on the emulator: ${name}`, async () => {
    const build = await appWith(policy);
    const emulator = new Emulator({ board: build.board, code: build.code });
    const run = decode(emulator.run(BOOT_SECONDS + (FRAMES + 2) * build.frameSeconds), build);
    assert.equal([emulator.uncaught, emulator.garbledBytes], [[], 0]);
    assertSound(run, build, FRAMES);
    judge(run, policy);
  });
  onBoard(test, `on the real firmware: ${name}`, async () => {
    judge(runSoundly(await appWith(policy), FRAMES), policy);
  });
}

test("on the emulator: choosing among waiting jobs takes no time from the tasks that follow", async () => {
  const hangs = (task) => task < 6 && task % 2 === 1;
  const tasks = Array.from({ length: 8 }, (_, task) => {
    return `{ name: "t${task}", run(frame) { if (frame > 0 && ${hangs(task)}) hang(); work(100); }, wcec: 2_150_000 }`;
  });
  const build =
    await buildSource(`${HELPERS} export default defineApp({ board: "pico", frameMs: 480, baud: 115200,
    overrun: "suspend", delta: 0, resume: "slack", resumeOrder: "fair", tasks: [${tasks}] });`);
  const { frames } = decode(
    new Emulator({ board: build.board, code: build.code }).run(BOOT_SECONDS + 2),
    build,
  );
  tasks.forEach((_, task) =>
    assert.match(outcomes(frames, task), hangs(task) ? /^dkk+$/ : /^ddd+$/, `t${task}`),
  );
});

test.run();
