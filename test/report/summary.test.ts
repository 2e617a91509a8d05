/** What the summaries say of throws, rates, delays and gaps. */
import { PassThrough } from "node:stream";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { eventNotices } from "../../formats/event-text";
import { Tally } from "../../formats/summary";
import { tableView } from "../../toolchain/cli/log-view";
import { summaryText } from "../../toolchain/cli/results";
import { frame, HEADER, job, RATED_LOG } from "./logs";

function summaryOf(lines) {
  const tally = new Tally();
  lines.forEach((line) => tally.add(line));
  return tally.summary();
}

const ratedLines = RATED_LOG.trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const totalled = {
  event: "gap",
  frames: 10,
  unsent: 10,
  damaged: 0,
  jobs: 13,
  lost: 3,
  failed: 1,
  energyJ: 0.018,
  perTask: [
    { task: "draw", jobs: 3, killed: 1, dropped: 0, failed: 1 },
    { task: "read", jobs: 10, killed: 0, dropped: 2, failed: 0 },
  ],
};

test("the first line counts the jobs that threw, and never says that all is well", () => {
  const throwing = frame(0, [job("read"), job("draw", "failed")]);
  assert.match(summaryText(summaryOf([HEADER, throwing])), /^1 frame, 2 jobs, 1 threw\./);
  const losing = frame(1, [job("read", "killed"), job("draw")]);
  assert.match(summaryText(summaryOf([HEADER, throwing, losing])), /^2 frames, 4 jobs, 1 threw, 1 lost /);
});

test("the killing rate is a plain percentage at any size", () => {
  const lost = frame(0, [job("read", "killed")]);
  const fine = Array.from({ length: 4999 }, (_, number) => frame(number + 1, [job("read")]));
  assert.match(summaryText(summaryOf([HEADER, lost])), "Killing rate 100%");
  assert.match(summaryText(summaryOf([HEADER, lost, ...fine])), "Killing rate 0.02%");
});

test("each task keeps its own jobs and worst case in frames that lack others", () => {
  const summary = summaryOf(ratedLines);
  assert.equal(
    summary.tasks.map(({ name, every, jobs, lost, worstCyclesAfter }) => [
      name,
      every,
      jobs,
      lost,
      worstCyclesAfter,
    ]),
    [
      ["draw", 4, 2, 1, 150_000],
      ["read", 1, 9, 1, 10_000],
    ],
  );
  assert.match(summaryText(summary), "made late: 1, by up to 95 ms");
});

test("racing counts all of a job that is longer than a frame", () => {
  // 570,000 cycles at 2 MHz and 30 mW, and the rest of 0.9 s at 1 mW.
  assert.is(summaryOf(ratedLines).raceEnergyJ.toFixed(9), (0.285 * 0.03 + 0.615 * 0.001).toFixed(9));
});

test("a gap's totals are added, and leave the comparison with racing as it was", () => {
  const [before, after] = [summaryOf(ratedLines), summaryOf([...ratedLines, totalled])];
  assert.equal(
    [after.frames, after.jobs, after.lost, after.failed, after.totalledFrames],
    [19, 24, 5, 1, 10],
  );
  assert.equal(
    after.tasks.map(({ jobs, lost, failed }) => [jobs, lost, failed]),
    [
      [5, 2, 1],
      [19, 3, 0],
    ],
  );
  assert.is(after.energyJ.toFixed(9), "0.036000000");
  assert.is((after.raceEnergyJ / before.raceEnergyJ).toFixed(9), "2.000000000");
  assert.not.match(summaryText(after), "did not arrive");
});

test("a gap with no totals counts jobs by the rates in force", () => {
  const gap = { event: "gap", frames: 8, lost: 0, unsent: 0, damaged: 8 };
  assert.is(summaryOf([ratedLines[0], gap]).jobs, 10);
  assert.is(summaryOf([ratedLines[0], { event: "rate", task: "read", atFrame: 0, every: 0 }, gap]).jobs, 2);
});

test("a paused task and a driver's fault are named", () => {
  const paused = { event: "paused", task: "draw", atFrame: 9, reason: "it keeps the memory full" };
  const text = summaryText(summaryOf([...ratedLines, paused, { event: "fault", message: "No timer." }]));
  for (const part of [/draw +paused/, "paused draw: it keeps the memory full", "No timer."])
    assert.match(text, part);
});

test("routine gaps and changes of rate are told once, and damage every time", () => {
  const rate = { event: "rate", task: "read", atFrame: 1, every: 5 };
  const damaged = { ...totalled, damaged: 1 };
  const told = [totalled, totalled, rate, rate, damaged, damaged].map(eventNotices());
  assert.equal(told.map(Boolean), [true, false, true, false, true, true]);
});

test("the live table has a row for a task that this frame did not release, and is not drawn for every frame", () => {
  const terminal = Object.assign(new PassThrough(), { columns: 200 });
  const view = tableView(terminal, new PassThrough());
  ratedLines.forEach((line) => view.onLine(line));
  view.close();
  const shown = terminal.read().toString();
  assert.match(shown, /draw +4 +- /);
  assert.is(shown.match(/Ctrl-C/g).length, 1);
});

test.run();
