import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "papaparse";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { lossReason } from "../../toolchain/report/reasons";
import { writeReport } from "../../toolchain/report/report";
import { refuses } from "../files/saved-forms";
import { dvs, projectRoot } from "../../harness/cli";
import { fileWith } from "../../harness/files";
import { EVENTFUL_LOG, frame, HEADER, job, LIMITS, logText, RATED_LOG } from "./logs";

function report(log, name, options?) {
  const file = fileWith("run.jsonl", log);
  const output = join(dirname(file), name);
  return { ...writeReport(file, output, options), text: readFileSync(output, "utf8") };
}

const csvRows = (text) => parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const late = job("draw", "killed", [[80, 100, 2]]);
const dropped = job("draw", "dropped", []);

const reasons = {
  "outran its worst case": [
    [job("read"), job("draw", "killed", [[10, 100, 2]], { neededCycles: 250_000 })],
    LIMITS,
    "draw was killed at 100 ms, after 180 k cycles, 70 k short of what it needed: it outran its worst case of 60 k, and the frame had no more time to spare.",
  ],
  "is overloaded": [[job("read"), late], { ...LIMITS, overloaded: ["draw"] }, "it is overloaded"],
  "is another's victim": [
    [job("read", "done", [[0, 80, 2]]), late],
    LIMITS,
    "within its worst case of 60 k: read had run 120 k cycles past",
  ],
  "started late": [
    [job("read", "done", [[70, 80, 2]]), late],
    LIMITS,
    "started at 80 ms, and its danger zone had begun at 70 ms",
  ],
  "is in a task set that does not fit": [
    [job("read"), late],
    { ...LIMITS, dangerZones: [-0.01, 0.07] },
    "do not fit",
  ],
  "waited for code that cannot be stopped": [
    [job("read", "done", [[0, 99, 2]], { overstayed: true }), dropped],
    LIMITS,
    "read ran until 99 ms in code that cannot be stopped",
  ],
  "never started, in a log with no limits": [
    [job("read", "done", [[0, 99, 2]]), dropped],
    undefined,
    "never started, because its time had passed: read ran until 99 ms.",
  ],
  "was killed, in a log with no limits": [
    [job("read"), late],
    undefined,
    "its time-out came before it finished",
  ],
};
for (const [what, [jobs, limits, expected]] of Object.entries(reasons)) {
  test(`the reason is told for a job that ${what}`, () => {
    assert.match(
      lossReason({ frame: 0, jobs: jobs.map((each) => ({ ...each, every: 1 })), delayedSeconds: 0 }, 1, {
        fromRow: 0,
        limits,
      }),
      expected,
    );
  });
}

test("each cure for a lost job of a simulation does what it says", () => {
  const sim = [
    "sim",
    "--workload",
    "examples/workloads/growing.json",
    "--board",
    "xscale",
    "--frame",
    "40ms",
    "--train",
    "300",
  ];
  const lostWith = (...flags) => {
    const log = fileWith("run.jsonl", "");
    assert.is(dvs([...sim, ...flags, "--log", log], { cwd: projectRoot }).status, 0);
    return csvRows(report(readFileSync(log, "utf8"), "jobs.csv").text).filter((row) => row.reason);
  };
  for (const flags of [
    ["--overrun", "kill", "--boost", "off"],
    ["--frame", "21ms"],
  ]) {
    const lost = lostWith(...flags);
    const cures = lost.map(({ reason }) =>
      /With (.*) it is done, and the same simulation loses (\w+) job/.exec(reason),
    );
    assert.ok(lost.length > 0 && cures.every(Boolean), lost[0].reason);
    for (const [advice, count] of new Map(cures.map(([, advice, count]) => [advice, count]))) {
      const after = lostWith(...flags, ...advice.split(" "));
      assert.is(after.length, Number(count) || 0);
      const promised = lost.filter((_, at) => cures[at][1] === advice);
      assert.not.ok(
        promised.some((job) => after.some(({ frame, task }) => frame === job.frame && task === job.task)),
      );
    }
    if (flags[1] === "kill")
      assert.match(lost[0].reason, /43.1 k short.*danger zone of send began\. The policy kills/);
  }
});

test("CSV has a row for each job, with the reason for each loss", () => {
  const rows = csvRows(report(EVENTFUL_LOG, "jobs.csv").text);
  assert.equal(
    rows.map((row) => row.frame),
    [0, 0, 1, 1, 2, 2, 4, 4],
  );
  assert.equal(rows[2], {
    frame: 1,
    task: "read",
    outcome: "done",
    cycles: 138_000,
    worstCycles: 40_000,
    startSeconds: 0,
    endSeconds: 0.09,
    runSeconds: 0.079,
    resumes: 1,
    reason: null,
    neededCycles: null,
    every: 1,
    delayedSeconds: 0,
    formatVersion: 2,
  });
  assert.equal(
    rows.filter((row) => row.reason).map((row) => row.outcome),
    ["killed", "dropped"],
  );
});

test("a task's name is no formula in CSV, in its own cell or in a reason", () => {
  const rows = csvRows(report(EVENTFUL_LOG.replaceAll("read", "=cmd()"), "jobs.csv").text);
  assert.is(rows[4].task, "'=cmd()");
  assert.match(rows[4].reason, /^'=cmd\(\) was killed/);
});

test("the Chrome trace puts each slice and mark at its time, on its task's thread", () => {
  const { traceEvents } = JSON.parse(report(EVENTFUL_LOG, "trace.json").text);
  const { tid } = traceEvents.find(({ name, args }) => name === "thread_name" && args.name === "read");
  const inMs = (phase) =>
    traceEvents
      .filter((event) => event.ph === phase && event.tid === tid)
      .map(({ ts, dur, name }) => [ts / 1e3, dur ? dur / 1e3 : name]);
  assert.equal(inMs("X"), [
    [0, 10],
    [100, 20],
    [121, 49],
    [180, 10],
    [200, 100],
    [400, 10],
  ]);
  assert.equal(inMs("i"), [
    [170, "suspended"],
    [300, "killed"],
  ]);
});

test("time goes on in the Chrome trace when a reboot starts the frames again", () => {
  const log = logText([HEADER, frame(0, []), frame(1, []), { event: "reboot" }, HEADER, frame(0, [])]);
  const { traceEvents } = JSON.parse(report(log, "trace.json").text);
  assert.equal(
    traceEvents.filter(({ name }) => name === "frame").map(({ ts }) => ts),
    [0, 100_000, 200_000],
  );
});

test("CSV gives a job its own task's worst case and rate, and blames a late frame on what delayed it", () => {
  const rows = csvRows(report(RATED_LOG, "jobs.csv").text);
  assert.equal(
    rows
      .slice(0, 3)
      .map(({ task, worstCycles, every, endSeconds }) => [task, worstCycles, every, endSeconds]),
    [
      ["read", 10_000, 1, 0.01],
      ["draw", 150_000, 4, 0.15],
      ["read", 10_000, 1, 0.01],
    ],
  );
  const [late, long] = rows.map(({ reason }) => reason).filter(Boolean);
  assert.match(late, "code outside the tasks held the frame up for 95 ms");
  assert.match(
    long,
    /^draw, released in frame 5, was killed at 100 ms of frame 8.*worst case of 150 k, and its 4 frames had no more time/,
  );
});

test("the Chrome trace has a job that spans frames at its true times, and no mark for its pauses", () => {
  const { traceEvents } = JSON.parse(report(RATED_LOG, "trace.json").text);
  const inMs = (test) => traceEvents.filter(test).map(({ ts, dur = 0 }) => [ts / 1e3, dur / 1e3]);
  assert.equal(
    inMs(({ name, args }) => name === "draw" && args.frame === 1),
    [
      [110, 90],
      [210, 40],
    ],
  );
  assert.equal(
    inMs(({ ph }) => ph === "i"),
    [
      [400, 0],
      [900, 0],
    ],
  );
  assert.equal(
    inMs(({ name }) => name === "delayed"),
    [[300, 95]],
  );
  const clock = inMs(({ ph }) => ph === "C").map(([at]) => at);
  assert.equal(
    clock,
    clock.toSorted((a, b) => a - b),
  );
});

test("a range of frames keeps the rate that was set before it", () => {
  const rate = { event: "rate", task: "read", atFrame: 0, every: 3 };
  const log = logText([HEADER, rate, frame(0, [job("read")]), frame(3, [job("read")])]);
  assert.is(csvRows(report(log, "jobs.csv", { frames: [3, 3] }).text)[0].every, 3);
});

test("300 tasks fit a page, and more than a page can show fit the exports", () => {
  const withTasks = (length) =>
    logText([
      frame(
        0,
        Array.from({ length }, (_, task) => job(`task${task}`)),
      ),
    ]);
  assert.is(report(withTasks(300), "out.html").jobs, 300);
  refuses(() => report(withTasks(1001), "out.html"), "1,000 tasks", "-o jobs.csv");
  assert.is(csvRows(report(withTasks(1001), "jobs.csv").text).length, 1001);
});

test("a range of frames keeps the limits that were learned before it", () => {
  const { text, frames, lost } = report(EVENTFUL_LOG, "jobs.csv", { frames: [2, 3] });
  assert.equal([frames, lost], [1, 2]);
  assert.equal(
    csvRows(text).map((row) => row.worstCycles),
    LIMITS.worstCycles,
  );
});

test("what cannot be reported gets its cure, and the log is kept", () => {
  refuses(() => report("a,b\n1,2\n", "out.html"), "holds no frame", "--log");
  refuses(() => report(EVENTFUL_LOG, "out.html", { frames: [10, 20] }), "its last is 4", "--frames");
  refuses(() => report(EVENTFUL_LOG, "out.pdf"), "--format");
  refuses(() => report(EVENTFUL_LOG, "run.jsonl", { format: "csv" }), "overwrite an input");
});

test("dvs report writes report.html, tells of a cut line, and refuses a bad battery", () => {
  const log = fileWith("run.jsonl", `${EVENTFUL_LOG}{"frame":5,"jo`);
  const { status, stdout, stderr } = dvs(["report", log, "--battery", "225mAh", "--volts", "3", "--json"], {
    cwd: dirname(log),
  });
  assert.is(status, 0, stderr);
  assert.equal(JSON.parse(stdout), {
    version: 1,
    output: "report.html",
    frames: 4,
    jobs: 10,
    lost: 4,
    failed: 1,
  });
  assert.match(stderr, "cut short");
  // 225 mAh at 3 V is 2430 J, and the log spends 2 mJ in each 100 ms.
  assert.match(readFileSync(join(dirname(log), "report.html"), "utf8"), ">33.8 hours<");
  assert.is(dvs(["report", log, "--battery", "big"]).status, 2);
});

test.run();
