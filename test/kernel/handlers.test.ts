/** The guarantees beside code that is in no task, judged from what the virtual board saw. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { isLost } from "../../formats/frame-log";
import { aboutText } from "../../formats/wire/about";
import { pico } from "../../hal/boards/espruino";
import { capabilitiesOf } from "../../hal/description";
import { decode } from "../link/captures";
import { Tally } from "../../formats/summary";
import { Decoder } from "../../formats/wire/decoder";
import { between, holds, within } from "./arbitraries";
import { handlerScenarios, spareSeconds } from "./handler-scenarios";
import { playRates, prepareRates, simulate } from "./rate-scenarios";
import { workloadOf } from "./support";

const test = suite("The guarantees, beside handlers");
const ROUNDING = 1e-9;
const LEARNS = { adapt: fc.constantFrom("bound", "shift") };
const STALLS = {
  unitSeconds: (frameSeconds) => frameSeconds,
  length: fc.oneof(between(0, 0.3), between(0, 0.3), between(0, 4)),
};

const isLate = ({ nextIsLateBy }) => nextIsLateBy > ROUNDING;
const lostOf = (runs) => runs.filter(({ job }) => isLost(job));

function withinFirstWorstCases(scenario, runs) {
  const { worstCycles } = prepareRates(scenario).request;
  return runs.filter(({ needs, task }) => needs <= worstCycles[task]);
}

test("1. no slice crosses a release or overlaps another, however long handlers take", () => {
  holds(handlerScenarios(STALLS), 200, ["late", "skipped"], (scenario, saw) => {
    const { frameSeconds, frames, runs } = playRates(scenario);
    const slices = runs
      .flatMap(({ job, frame }) =>
        job.slices.map(({ start, end }) => [start, end].map((at) => frame + at / frameSeconds)),
      )
      .filter(([start, end]) => end > start)
      .sort((a, b) => a[0] - b[0]);
    slices.forEach(([start, end], index) => {
      assert.ok(end <= Math.floor(start + ROUNDING) + 1 + ROUNDING, "crosses a release");
      assert.ok(start >= (slices[index - 1]?.[1] ?? 0) - ROUNDING, "slices overlap");
    });
    saw("late", frames.some(isLate));
    saw(
      "skipped",
      frames.some(({ nextIsLateBy }) => nextIsLateBy > frameSeconds),
    );
  });
});

test("3. a late start that the first worst cases leave room for is paid by what was learned beyond them", () => {
  const scenarios = handlerScenarios({ unitSeconds: spareSeconds, fixed: LEARNS });
  holds(scenarios, 300, ["one rate", "several rates"], (scenario, saw) => {
    // A long job that gives way takes a chance on the handler's length, and the next test has those.
    const { frameSeconds, ended, frames } = playRates({ ...scenario, traits: {} });
    assert.equal(lostOf(withinFirstWorstCases(scenario, ended)), []);
    const { request } = prepareRates(scenario);
    const hadToBorrow = ({ after, nextIsLateBy }) =>
      nextIsLateBy > spareSeconds(frameSeconds, { ...request, worstCycles: after.worstCycles });
    saw(scenario.hasOneRate ? "one rate" : "several rates", frames.some(hadToBorrow));
  });
});

test("3. a later start is paid by the long jobs, before any job of a task that runs in every frame", () => {
  const unitSeconds = (frameSeconds, request) => spareSeconds(frameSeconds, request, true);
  holds(handlerScenarios({ unitSeconds }), 300, ["a long job paid"], (scenario, saw) => {
    const lost = lostOf(withinFirstWorstCases(scenario, playRates(scenario).ended));
    assert.equal(
      lost.filter(({ task }) => scenario.every[task] === 1),
      [],
    );
    saw("a long job paid", lost.length);
  });
});

test("4. the time that handlers take is learned, and then costs no job within its learned worst case", () => {
  // Other jobs finish only within their worst cases, so nothing that they prove takes the handlers' time.
  const share = fc.oneof(within, fc.constant(1), fc.constant(Infinity));
  const unitSeconds = (frameSeconds, request) => spareSeconds(frameSeconds, request) / 3;
  const scenarios = handlerScenarios({
    unitSeconds,
    length: fc.constant(1),
    at: fc.constant(1 - ROUNDING),
    share,
    fixed: LEARNS,
  });
  holds(scenarios, 200, ["learned", "taken back"], (scenario, saw) => {
    const { frameSeconds, frames, ended, handlers } = playRates(scenario);
    const { request } = prepareRates(scenario);
    const isLearned = ({ after }) => after.handlerSeconds > handlers[0].seconds - 4 * ROUNDING * frameSeconds;
    const hasRoom = ({ after }) =>
      spareSeconds(frameSeconds, { ...request, worstCycles: after.worstCycles }) >=
      after.handlerSeconds * (1 - ROUNDING);
    const from = frames.findIndex((frame) => isLearned(frame) && hasRoom(frame));
    if (from < 0) return;
    const isSafe = ({ frame, endedIn }) => frame > from && frames.slice(frame - 1, endedIn).every(hasRoom);
    assert.equal(lostOf(ended.filter((run) => isSafe(run) && run.needs < run.worst * (1 - 1e-6) - 1)), []);
    saw("learned", true);
    saw(
      "taken back",
      frames
        .slice(1)
        .some(({ after }, before) =>
          after.worstCycles.some((cycles, task) => cycles < frames[before].after.worstCycles[task]),
        ),
    );
  });
});

test("the log counts every release that never ran as a lost job", () => {
  holds(handlerScenarios(STALLS), 150, ["one rate", "several rates"], (scenario, saw) => {
    const { ended, frames, simulation } = playRates(scenario, (request, workload) => {
      const about = aboutText({ ...request, ...request.rates, build: "build1", tasks: workload.tasks });
      return simulate(request, workload, { sendsRecords: true, about, aboutEveryFrames: 100 });
    });
    const tally = new Tally();
    const decoder = new Decoder({ source: "log", onLine: (line) => tally.add(line) });
    decoder.push(simulation.board.sent);
    decoder.end();
    const summary = tally.summary();
    // The log hears of a job that is lost in skipped frames only when the next frame runs.
    if (frames.slice(-8).some(isLate)) return;
    const logged = summary.tasks.map(({ lost }) => lost);
    const seen = scenario.every.map((_, task) => lostOf(ended).filter((run) => run.task === task).length);
    assert.equal(
      logged,
      seen,
      `logged ${logged} of ${seen}, every ${scenario.every}, ${summary.skippedFrames} skipped`,
    );
    saw(scenario.hasOneRate ? "one rate" : "several rates", summary.skippedFrames);
  });
});

/** A Pico with frames of 100 ms, a short task, and a job every ten frames that takes `longMs`. */
function besideLongJob(longMs, handlers, board = pico) {
  const cycles = (ms) => ms * 84_000;
  const worstCycles = [cycles(5), cycles(longMs)];
  const request = {
    board,
    frameSeconds: 0.1,
    policy: DEFAULT_POLICY,
    samples: worstCycles.map((each) => [each]),
    worstCycles,
    rates: { every: [1, 10] },
    checkpoints: { stopCycles: [0, cycles(1)], resumeCycles: [0, cycles(1)] },
    hasHandlers: true,
  };
  const workload = workloadOf(Array(40).fill(worstCycles));
  const about = aboutText({
    ...request,
    ...request.rates,
    offset: [0, 0],
    build: "build1",
    tasks: workload.tasks,
  });
  const simulation = simulate(request, workload, { sendsRecords: true, about, aboutEveryFrames: 100 });
  simulation.board.handlers.push(...handlers);
  const jobs = [...simulation.completeFrames(40)].flatMap((frame) => frame.jobs);
  const longestWait = Math.max(...handlers.map(({ waitedSeconds }) => waitedSeconds));
  return {
    lost: jobs.filter(isLost).length,
    longestWait,
    limits: simulation.limits(),
    ...decode(simulation.board.sent),
  };
}

const ticking = (periodSeconds, seconds, count) =>
  Array.from({ length: count }, (_, tick) => ({ atSeconds: 0.03 + tick * periodSeconds, seconds }));

test("a long job gives way to a handler within its stopping time, on a board that sees events", () => {
  const given = besideLongJob(400, ticking(0.1, 0.002, 30));
  assert.is(given.lost, 0);
  assert.ok(given.longestWait < 0.0015, `waited ${given.longestWait} s`);
  const blind = { ...pico, device: undefined };
  assert.not.ok(capabilitiesOf(blind).seesEvents);
  assert.ok(besideLongJob(400, ticking(0.1, 0.002, 30), blind).longestWait > 0.06);
});

test("it does not give way when its share needs the whole frame", () => {
  const { lost, longestWait } = besideLongJob(920, ticking(0.1, 0.00001, 30));
  assert.is(lost, 0);
  assert.ok(longestWait > 0.06);
});

test("a stream of events loses no job, raises no worst case, and leaves no gap in the log", () => {
  const { lost, limits, summary } = besideLongJob(400, ticking(0.001, 0.0001, 3500));
  assert.equal([lost, summary.lost, summary.missingFrames], [0, 0, 0]);
  assert.equal(limits.worstCycles, [5 * 84_000, 400 * 84_000]);
});

test("one stall is not learned, a second is, and the log says so", () => {
  const stall = (frame) => ({ atSeconds: 0.1 * frame - 1e-6, seconds: 0.02 });
  assert.is(besideLongJob(10, [stall(5)]).summary.handlerSeconds, undefined);
  const { handlerSeconds } = besideLongJob(10, [stall(5), stall(15)]).summary;
  assert.ok(Math.abs(handlerSeconds - 0.02) < 1e-4, String(handlerSeconds));
});

test.run();
