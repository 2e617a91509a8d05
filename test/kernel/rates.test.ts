/** Examples in the units of `support.ts`: a frame of 100 s, and work in seconds at top speed. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { PAUSE, RESUME } from "../../firmware/rates/control";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makeTaskSet } from "../../planner";
import { boardOf, inCycles, PLAIN, timeline, workloadOf } from "./support";

const test = suite("Several rates");

function start({ every, offset, worst, needs = worst, frames = 12, speeds = [1], canSpan, ...choices }) {
  const board = boardOf(speeds.map(inCycles));
  const policy = { ...PLAIN, ...choices };
  const samples = worst.map((seconds) => [inCycles(seconds)]);
  const taskSet = makeTaskSet({
    board,
    frameSeconds: 100,
    policy,
    samples,
    rates: { every, offset, canSpan },
  });
  return new Simulation(board, taskSet, policy, workloadOf(Array(frames).fill(needs.map(inCycles))));
}

const timelines = (settings, frames) => [...start(settings).completeFrames(frames)].map(timeline);
const ran = (simulation, frames) =>
  Array.from(
    { length: frames },
    () =>
      simulation
        .runFrame()
        .jobs.filter((job) => job.slices.length)
        .map((job) => job.task[1])
        .join("") || "-",
  ).join(" ");

test("a task has a job in each frame whose number, less its offset, is a multiple of every", () => {
  assert.is(
    ran(start({ every: [2, 3, 4], offset: [0, 1, 7], worst: [10, 10, 10] }), 9),
    "0 1 0 2 01 - 0 12 0",
  );
});

test("a job that fits keeps its place in the list, and a long one follows the others", () => {
  assert.equal(timelines({ every: [4, 1], worst: [60, 30] }, 1), ["0-60@1 | 60-90@1"]);
  assert.equal(timelines({ every: [4, 1], worst: [160, 30] }, 4), [
    "30-100@1 130-200@1 230-250@1 | 0-30@1",
    "0-30@1",
    "0-30@1",
    "0-30@1",
  ]);
});

test("danger zones count only the jobs that a frame has", () => {
  const settings = { every: [1, 2], worst: [20, 50], needs: [1e6, 50] };
  assert.equal(timelines(settings, 2), ["0-50@1 killed | 50-100@1", "0-100@1 killed"]);
});

test("a long job takes further slack where a slower clock pays", () => {
  const settings = { every: [1, 10], worst: [10, 150], speeds: [0.25, 0.5, 1] };
  const [{ jobs }] = start(settings).completeFrames(10);
  assert.is(jobs[1].outcome, "done");
  assert.ok(jobs[1].slices.every(({ hz }) => hz < 1000));
});

test("a frame with no job does not wake the kernel, and costs only its idle", () => {
  const simulation = start({ every: [5], worst: [10] });
  const wake = simulation.board.wake.bind(simulation.board);
  let wakes = 0;
  simulation.board.wake = () => (wakes++, wake());
  assert.is(ran(simulation, 11), "0 - - - - 0 - - - - 0");
  assert.is(wakes, 3);
});

test("a release that falls in a skipped frame still happens, under its own number", () => {
  const simulation = start({ every: [1, 5], offset: [0, 2], worst: [10, 10] });
  simulation.runFrame();
  // Something outside the tasks holds the board from frame 1 into frame 3.
  simulation.board.spendOverhead(inCycles(220));
  const frames = [...simulation.completeFrames(4)].map(timeline);
  assert.equal(frames, ["dropped", "dropped | 130-140@1", "20-30@1", "0-10@1"]);
});

test("a pause, a resume and a new rate hold from the next frame, also in the middle of a long sleep", () => {
  const simulation = start({ every: [8], worst: [10], frames: 20 });
  assert.is(ran(simulation, 3), "0 - -");
  simulation.control(0, 2);
  assert.is(ran(simulation, 4), "- 0 - 0");
  simulation.control(0, PAUSE);
  assert.is(ran(simulation, 4), "- - - -");
  simulation.control(0, RESUME);
  assert.is(ran(simulation, 4), "- 0 - 0");
});

test("a rate that would not fit is refused with the least that would", () => {
  const simulation = start({ every: [1, 10], worst: [40, 200] });
  assert.equal(
    [3, 4].map((frames) => simulation.control(1, frames)),
    [4, 0],
  );
});

test("a job that cannot be entered again is killed in the frame that released it", () => {
  const settings = { every: [1, 1], canSpan: [false, false], worst: [20, 20], needs: [20, 150] };
  const simulation = start(settings);
  simulation.control(1, 3);
  assert.is([...simulation.completeFrames(3)].map(timeline)[0], "0-20@1 | 20-100@1 killed");
});

test.run();
