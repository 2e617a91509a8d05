/** test/fixtures/released holds files that the first release wrote or shipped, and second/ those of the second. They must open, whole, in every later one. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { resolveBoard } from "../../formats/board-file";
import { readFrameLog } from "../../formats/frame-log-file";
import { readProfile } from "../../formats/profile-file";
import { Tally } from "../../formats/summary";
import { generateWorkload } from "../../formats/synthetic";
import { readTrace } from "../../formats/trace";
import { readWorkloadFile } from "../../formats/workload-file";
import { isFrame } from "../../formats/frame-log";
import { logCapture } from "../../toolchain/link/log-capture";
import { writeReport } from "../../toolchain/report/report";
import { readInputs } from "../../toolchain/run/inputs-file";
import { projectRoot } from "../../harness/cli";
import { fileWith } from "../../harness/files";

const pathOf = (name) => join(projectRoot, "test/fixtures/released", name);
const textOf = (name) => readFileSync(pathOf(name), "utf8");
const jsonOf = (name) => JSON.parse(textOf(name));

/** Later versions may add keys, and change none. */
function holds(actual, expected, place = "") {
  if (typeof expected !== "object") return assert.is(actual, expected, place);
  if (Array.isArray(expected)) assert.is(actual.length, expected.length, place);
  for (const key of Object.keys(expected)) holds(actual[key], expected[key], `${place}.${key}`);
}

for (const source of ["sim", "run", "log", "second/sim", "second/run", "second/log"]) {
  test(`the log ${source}.jsonl gives every line, the summary that it gave then, and a report`, () => {
    const lines = [...readFrameLog(pathOf(`${source}.jsonl`))];
    holds(
      lines,
      textOf(`${source}.jsonl`)
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    );
    const tally = new Tally();
    lines.forEach((line) => tally.add(line));
    const then = jsonOf(`${source}.summary.json`);
    for (const key of ["residency", "garbledBytes", "notModelled", "damagedRecords"]) delete then[key];
    // That release charged the race of a run for more of the kernel than the run had paid.
    if (!source.endsWith("sim")) delete then.raceEnergyJ;
    // A simulation also tells what its last frame taught it, which no log holds.
    if (source.endsWith("sim")) for (const task of then.tasks) delete task.worstCyclesAfter;
    holds(tally.summary(), then);
    const { frames, jobs, lost } = writeReport(pathOf(`${source}.jsonl`), fileWith("report.html", ""));
    assert.equal([frames, jobs, lost], [then.frames, then.jobs, then.lost]);
  });
}

test("a capture of the second release's build gives the jobs that it gave then", () => {
  const lines = [];
  const { summary } = logCapture(pathOf("second/app.capture"), { onLine: (line) => lines.push(line) });
  const jobsIn = (log) => log.filter(isFrame).map(({ frame, jobs, limits }) => ({ frame, jobs, limits }));
  assert.is(
    JSON.stringify(jobsIn(lines)),
    JSON.stringify(jobsIn([...readFrameLog(pathOf("second/log.jsonl"))])),
  );
  const { jobs, lost, failed, energyJ } = jsonOf("second/log.summary.json");
  assert.equal([summary.jobs, summary.lost, summary.failed], [jobs, lost, failed]);
  assert.ok(Math.abs(summary.energyJ / energyJ - 1) < 0.01);
});

test("a workload file with rates gives the jobs of its log, and of that log's CSV", () => {
  const workload = generateWorkload(readWorkloadFile(pathOf("second/workload.json")), 1);
  for (const name of ["sim.jsonl", "jobs.csv"])
    assert.equal(readTrace(pathOf(`second/${name}`), { topHz: 1e9 }), workload);
});

test("a board file", () => {
  const { version, ...board } = jsonOf("board.json");
  assert.is(version, 1);
  holds(resolveBoard(pathOf("board.json")), board);
});

test("a profile", () => {
  const expected = jsonOf("profile.json").tasks.map(({ name, cycles, atLeast }) => [
    name,
    [...cycles, ...atLeast],
  ]);
  assert.equal(readProfile(pathOf("profile.json")), Object.fromEntries(expected));
});

test("a workload file, with the same jobs from the same seed", () => {
  const { cycles, ...rest } = generateWorkload(readWorkloadFile(pathOf("workload.json")), 1);
  assert.equal(rest, { tasks: ["capture", "detect", "encode", "send"] });
  assert.equal(
    cycles.map((column) => column.reduce((sum, each) => sum + each)),
    [900_000_000, 3_026_278_423, 3_547_110_918, 766_232_481],
  );
});

test("an input script", () => {
  const { repeat, pins } = jsonOf("inputs.json");
  holds(readInputs(pathOf("inputs.json")), { repeat, pins });
});

test("a log and the report's CSV serve as traces", () => {
  const read = (name) => readTrace(pathOf(name), { topHz: 1e9 });
  const original = read("trace.csv");
  assert.equal(read("sim.jsonl"), original);
  // That CSV does not say what a lost job would have needed.
  const { tasks, cycles } = read("jobs.csv");
  assert.equal(
    [tasks, cycles[0], cycles[1].slice(0, 3)],
    [original.tasks, original.cycles[0], original.cycles[1].slice(0, 3)],
  );
});

test.run();
