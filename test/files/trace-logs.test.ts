/** What dvs itself has recorded, given back to it as a trace. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { writeReport } from "../../toolchain/report/report";
import { EVENTFUL_LOG, frame, HEADER, job, logText, RATED_LOG } from "../report/logs";
import { dvs, projectRoot } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";
import { ENCODINGS, refuses } from "./saved-forms";
import { read } from "./traces";

function csvOf(log) {
  const output = fileWith("jobs.csv", "");
  writeReport(fileWith("run.jsonl", log), output);
  return readFileSync(output, "utf8");
}

test("a log gives each job's cycles, and tells of the lost job whose need it does not know", () => {
  const { tasks, cycles, notices } = read(EVENTFUL_LOG);
  assert.equal(tasks, ["read", "draw"]);
  assert.equal(cycles, [
    [10_000, 138_000, 250_000, 10_000],
    [30_000, 20_000, 20_000, 2000],
  ]);
  assert.match(notices.join(), "1 lost job is not known");
  assert.equal(read(EVENTFUL_LOG, { columns: ["DRAW"] }).cycles, [cycles[1]]);
  for (const save of Object.values(ENCODINGS)) assert.equal(read(save(EVENTFUL_LOG)).cycles, cycles);
});

test("a log carries its rates", () => {
  const { every, offset, cycles } = read(RATED_LOG);
  assert.equal(
    [every, offset, cycles[0]],
    [
      [4, 1],
      [1, 0],
      [0, 130_000, 0, 0, 0, 360_000, 0, 0, 0],
    ],
  );
});

test("the report's CSV gives what its log gives", () => {
  const slowOnly = logText([
    { ...HEADER, tasks: ["read"], every: [3] },
    ...[0, 1, 2, 3, 4, 5, 6].map((number) => frame(number, number % 3 ? [] : [job("read")])),
  ]);
  for (const log of [EVENTFUL_LOG, EVENTFUL_LOG.replaceAll("read", "=cmd()"), RATED_LOG, slowOnly])
    assert.equal({ ...read(csvOf(log)), notices: [] }, { ...read(log), notices: [] });
});

test("gaps, pauses and a second app are told", () => {
  const both = (number) => frame(number, [job("read"), job("draw")]);
  const { cycles, notices } = read(
    logText([
      { ...HEADER, tasks: ["old"] },
      frame(0, [job("old")]),
      HEADER,
      both(0),
      { event: "gap", frames: 7, lost: 0, unsent: 7, damaged: 0 },
      { event: "rate", task: "draw", atFrame: 8, every: 0 },
      frame(8, [job("read")]),
    ]),
  );
  assert.equal(cycles, [
    [10_000, 10_000],
    [10_000, 0],
  ]);
  assert.match(notices.join(), /2 apps.*7 frames.*rates changed/);
});

test("what is no trace gets the way to one", () => {
  refuses(() => read(readFileSync(join(projectRoot, "test/link/wire-1.capture"))), "dvs log --input");
  refuses(() => read('{"frames":[9],"tasks":[]}'), "--workload");
  refuses(() => read(logText([HEADER])), "holds no job");
  refuses(() => read(EVENTFUL_LOG, { unit: "ms" }), "Leave out --unit");
});

test("dvs sim on its own log needs no board and no frame, and gives the same summary", () => {
  const cwd = folderWith({ "jobs.csv": "task,ms\nread,2\nfilter,5\nread,3\nfilter,6\nread,2\nfilter,24\n" });
  const sim = (line) => dvs(["sim", ...line.split(" "), "--train", "2", "--json"], { cwd });
  const first = sim("--trace jobs.csv --task-column task --board xscale --frame 20ms --log run.jsonl");
  assert.is(JSON.parse(first.stdout).lost, 1, first.stderr);
  assert.is(sim("--trace run.jsonl").stdout, first.stdout);
});

test.run();
