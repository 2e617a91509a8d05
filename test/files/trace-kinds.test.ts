/** Timings as people record them. Each gives the plain table's result: at once, or by the options that its refusal ends in. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FUZZING, refuses } from "./saved-forms";
import { advised, read, readAsAdvised } from "./traces";

const READ = [1000, 1100, 1050, 1900, 1010, 1200];
const FILTER = [9000, 9400, 8100, 9900, 8800, 9100];
const BOTH = [READ, FILTER];
const PERIOD = 20_000;

const perFrame = (header, row) =>
  [header, ...READ.map((a, frame) => row(a, FILTER[frame], frame))].join("\n");
const JOBS = READ.flatMap((us, frame) => [
  { frame, id: 1, task: "read", us, start: frame * PERIOD + 100 },
  { frame, id: 2, task: "filter", us: FILTER[frame], start: frame * PERIOD + 3000 },
]);
const perJob = (header, row, jobs = JOBS) => [header, ...jobs.map((job) => row(job).join())].join("\n");
const byTask = JOBS.toSorted((a, b) => a.id - b.id);

const edges = (level) =>
  JOBS.flatMap(({ id, start, us }) => [
    [start, id === 1 ? [level, 1 - level] : [1 - level, level]],
    [start + us, [1 - level, 1 - level]],
  ]);
const analyser = (header, level, shift = 0) =>
  [
    header,
    ...[[0, [1 - level, 1 - level]], ...edges(level)].map(
      ([us, pins]) => `${((us + shift) / 1e6).toFixed(9)},${pins}`,
    ),
  ].join("\n");

const needOptions = {
  "a row for each job": perJob("task,duration_us", (j) => [j.task, j.us]),
  "numbered tasks": perJob("task_id,cycles", (j) => [j.id, j.us]),
  "numbered tasks and no header": perJob("", (j) => [j.id, j.us]),
  "named tasks and no header": perJob("", (j) => [j.task, j.us]),
  "ids beside small times": perJob("id,ms", (j) => [j.id, j.us / 1000]),
  "functions, sorted, with their starts": perJob(
    "function,start_us,busy_us",
    (j) => [j.task, j.start, j.us],
    byTask,
  ),
  "jobs with their turn": perJob("task,n,us", (j) => [j.task, j.frame, j.us]),
  "the task last, under any name": perJob("took (ms),what", (j) => [j.us / 1000, j.task]),
  "jobs sorted by task": perJob("Task Name,Exec time [us]", (j) => [j.task, j.us], byTask),
  "jobs with their frame and more": perJob("frame,time,thread,prio,cpu_us", (j) => [
    j.frame,
    j.start,
    j.task,
    5,
    j.us,
  ]),
  "jobs with a start, an end and a duration": perJob("task,start,end,duration", (j) => [
    j.task,
    j.start,
    j.start + j.us,
    j.us,
  ]),
  "jobs with a start and an end": perJob("task,start_us,end_us", (j) => [j.task, j.start, j.start + j.us]),
  "starts and ends within the frame": perJob("task,begin,finish", (j) => [
    j.task,
    j.start % PERIOD,
    (j.start % PERIOD) + j.us,
  ]),
  "a start and an end for each task": perFrame("readStart,readEnd,filterStart,filterEnd", (a, b, f) =>
    [0, a, 3000, 3000 + b].map((us) => f * PERIOD + us).join(),
  ),
  "a logic analyser's edges": analyser("Time [s],Channel 0,Channel 1", 1),
  "a log of events": perJob("time_us,task,event", (j) => [
    j.start,
    j.task,
    `start\n${j.start + j.us}`,
    j.task,
    "end",
  ]),
  "edges from before the trigger": analyser("Time[s], read, filter", 1, -30_000),
};
for (const [kind, text] of Object.entries(needOptions)) {
  test(`${kind}: the advice gives the plain table`, () => assert.equal(readAsAdvised(text).cycles, BOTH));
}

test("tasks keep their names and their order", () => {
  for (const kind of ["a row for each job", "jobs sorted by task", "a start and an end for each task"])
    assert.equal(readAsAdvised(needOptions[kind]).tasks, ["read", "filter"]);
});

test("--task-column alone is enough where one column can be the duration", () => {
  assert.equal(read(needOptions["numbered tasks"], { taskColumn: "task_id" }).cycles, BOTH);
  assert.equal(
    read(
      perJob("frame,task,us", (j) => [j.frame, j.task, j.us]),
      { taskColumn: "task" },
    ).cycles,
    BOTH,
  );
  const two = perJob("task,wall,busy", (j) => [j.task, j.us + 7, j.us]);
  refuses(() => read(two, { taskColumn: "task" }), "--columns");
  refuses(() => read(two, { taskColumn: "task", columns: ["wall", "busy"] }), "one duration");
});

test("--columns alone does not make one task of several", () => {
  const text = needOptions["a row for each job"];
  assert.equal(readAsAdvised(text, { columns: ["duration_us"] }).cycles, BOTH);
  assert.equal(readAsAdvised(needOptions["numbered tasks"], { columns: ["cycles"] }).cycles, BOTH);
  assert.equal(read(text, { columns: ["2"], taskColumn: "none" }).cycles, [JOBS.map(({ us }) => us)]);
  assert.match(
    read(needOptions["named tasks and no header"], { columns: ["2"] }).notices[0],
    "--task-column 1",
  );
});

const oneTask = {
  "start,end": perFrame("start,end", (a, _, f) => [f * PERIOD, f * PERIOD + a]),
  "t0,t1": perFrame("t0,t1", (a, _, f) => [5e6 + f * PERIOD, 5e6 + f * PERIOD + a]),
  "a 32-bit counter that wraps": perFrame("start,stop", (a, _, f) =>
    [0, a].map((us) => (2 ** 32 - 2 * PERIOD - 500 + f * PERIOD + us) % 2 ** 32),
  ),
  "Unix times": perFrame("Start time (s),End time (s)", (a, _, f) =>
    [0, a / 1e6].map((s) => (1.7e9 + f + s).toFixed(6)),
  ),
  "one channel, high from the first row": perFrame(
    "Time [s],Channel 0",
    (a, _, f) => `${f / 50},1\n${f / 50 + a / 1e6},0`,
  ),
  "a stamp, a flag and a current": perFrame("timestamp,late,I (mA),us", (a, _, f) => [
    f * 20,
    f % 2,
    12.5,
    a,
  ]),
};
for (const [kind, text] of Object.entries(oneTask)) {
  test(`${kind}: the advice gives the durations`, () => assert.equal(readAsAdvised(text).cycles, [READ]));
}

test("a pin may be low during its job, and a pulse with no end is told", () => {
  assert.equal(read(analyser("Time [s],D0,D1", 0), { pulses: "low" }).cycles, BOTH);
  const { cycles, notices } = read(`${analyser("Time [s],D0,D1", 1)}\n9,1,0`, { pulses: "high" });
  assert.equal(cycles, BOTH);
  assert.match(notices[0], 'last pulse of "D0"');
});

test("an end before its start, and rows out of order, are named by line", () => {
  refuses(() => read("start,end\n10,20\n50,40\n", { between: [["start", "end"]] }), "line 3", "before");
  refuses(() => read("t (s),D0\n1,1\n3,0\n2,1\n", { pulses: "high" }), "line 4", "Sort");
});

for (const [header, row] of [
  ["duration_us,count", (us, count) => [us, count]],
  ["from (ms),to (ms),frequency", (us, count) => [us / 1000 - 1, us / 1000, count]],
  ["bucket (us),seen", (us, count) => [us, count]],
  ["n,cycles", (us, count) => [count, us]],
]) {
  test(`the histogram ${header} gives each duration as often as it says`, () => {
    const bins = [
      [1000, 30],
      [2000, 0],
      [3000, 5],
      [4000, 1],
    ];
    const { cycles, notices } = readAsAdvised([header, ...bins.map((bin) => row(...bin))].join("\n"));
    const sorted = bins.flatMap(([us, count]) => Array(count).fill(us));
    assert.equal(
      cycles[0].toSorted((a, b) => a - b),
      sorted,
    );
    assert.not.equal(cycles[0], sorted);
    assert.match(notices[0], "shuffled");
  });
}

test("bins that are ranges, and kinds of frame, do not lead to the wrong column", () => {
  refuses(() => read("us,count\n0-10,5\n10-20,7\n"), "histogram", /upper edge, and give --counts\.$/);
  const video = perJob("type,bytes", (j) => [j.start < 200 ? "I" : "P", j.us]);
  assert.equal(advised(video), { columns: ["bytes"] });
});

test("where no column can be a duration, none is suggested", () => {
  for (const text of ["timestamp\n100\n200\n300", "frame,time\n0,5\n1,25\n2,45", "bin,note\nx,1-2\n"])
    refuses(() => read(text), /(no durations|no row of numbers)/);
});

const ownUnits = {
  brackets: perFrame("read (us),filter (ms)", (a, b) => [a, b / 1000]),
  nanoseconds: perFrame("read (ns),filter [µs]", (a, b) => [a * 1000, b]),
  suffixes: perFrame("read_ns,filterMs", (a, b) => [a * 1000, b / 1000]),
  words: perFrame("read in microseconds,filter/s", (a, b) => [a, b / 1e6]),
  "cycles beside a time": perFrame("read (kcycles),filter (msec)", (a, b) => [a / 1000, b / 1000]),
  "a row of units": perFrame("read,filter\nus,ms", (a, b) => [a, b / 1000]),
  "a unit in each cell": perFrame("read,filter", (a, b, f) => [
    f % 2 ? `${a}us` : `${a / 1000} ms`,
    `${b * 1000}ns`,
  ]),
  "a column of units": perFrame("read,unit,filter (us)", (a, b, f) => [
    f % 2 ? `${a},us` : `${a / 1000},ms`,
    b,
  ]),
};
for (const [kind, text] of Object.entries(ownUnits)) {
  test(`units in ${kind} need no option, and one that contradicts them is refused`, () => {
    assert.equal(read(text).cycles, BOTH);
    refuses(() => read(text, { unit: "us" }), "not in us", "Leave out --unit");
  });
}

test("--unit is for the columns that name none", () => {
  assert.equal(
    read(
      perFrame("a,b", (a, b) => [a * 1000, b * 1000]),
      { unit: "ns" },
    ).cycles,
    BOTH,
  );
  assert.equal(readAsAdvised(perFrame("a (ms),b", (a, b) => [a / 1000, b / 1000])).cycles, BOTH);
  refuses(() => read("a (ms),b\n1,2\n", { unit: "us" }), '"a (ms)" is in ms');
});

test("names that only end like a unit, or sound like another role, are tasks", () => {
  for (const header of [
    "rms,items",
    "calcRMS,bus",
    "drawSeconds,duty cycle",
    "s,t",
    "task,pid",
    "begin,count",
    "t0,t1",
  ])
    assert.equal(read(perFrame(header, (a, b) => [a, b])).cycles, BOTH, header);
});

const BANNER = ` ____                 _ \n|  __|___ ___ ___ _ _|_|___ ___ \n|____|___|  _|_| |___|_|_|_|___|\n         |_| espruino.com\n 2v29 (c) 2025 G.Williams\n\n`;
const pasted = {
  "prints between redrawn prompts": [
    `${BANNER}>setInterval(measure, 20)\r\n=1\r\n${READ.map((a, f) => `>\r\x1b[J${a} ${FILTER[f]}\r\n`).join("")}>clearInterval()\r\n=undefined\r\n>`,
    BOTH,
  ],
  "a prompt before each row": [perFrame(">read,filter", (a, b) => `>${a},${b}`), BOTH],
  "rubbed-out prompts": [READ.map((a) => `>\b \b${a}\r\n`).join(""), [READ]],
  colours: [perFrame("", (a, b) => `\x1b[32m${a}\x1b[0m,${b}`), BOTH],
  "answers to calls": [READ.map((a) => `>time(2)\n=${a}\n`).join(""), [READ]],
  "an array over several lines": [
    `>times\n=[ ${READ.slice(0, 3).join(", ")},\n  ${READ.slice(3).join(", ")} ]\n>`,
    [READ],
  ],
  "a typed array": [`>print(times)\nnew Uint32Array([${READ.join(", ")}])\n=undefined\n`, [READ]],
  "printed arrays": [perFrame("", (a, b) => `[ ${a}, ${b} ]`), BOTH],
  "an array of arrays": [`>rows\n=[\n${perFrame("", (a, b) => `  [ ${a}, ${b} ],`)}\n ]\n`, BOTH],
  "a function typed in first": [
    `>function f(n) {\n:  return 2 * 3;\n:}\n=function (n) { ... }\n>f(1)\n${READ.join("\n")}\n=undefined`,
    [READ],
  ],
};
for (const [kind, [text, cycles]] of Object.entries(pasted)) {
  test(`from the console: ${kind}`, () => assert.equal(read(text).cycles, cycles));
}

test("an array that the console cut short is refused", () => {
  refuses(() => read(">times\n=[ 1, 2, 3,  ... 98, 99 ]\n"), "line 2", "cut this array short");
});

test("--missing tells how many rows or values it touched, and of a lost worst case", () => {
  const text = perFrame("read,filter", (a, b, f) => [a, f % 2 ? "" : b]);
  const [skipped] = read(text, { missing: "skip" }).notices;
  assert.match(skipped, "left out 3 of its 6 rows");
  assert.match(skipped, 'longest job of "read" (1,900 cycles)');
  assert.match(read(text, { missing: "zero" }).notices[0], "3 missing values");
  assert.match(read("a b\n9 2\n3 4\n5\n", { missing: "skip" }).notices[0], /1 of its 3 rows[^.]*\.$/);
  assert.equal(read("a,b\n1,2\n", { missing: "skip" }).notices, []);
});

test("a list of jobs may end within a frame, but a job that is absent further up is named", () => {
  const without = (job) => perJob("task,us", (j) => [j.task, j.us], JOBS.toSpliced(job, 1));
  const { cycles, notices } = read(without(11), { taskColumn: "task" });
  assert.equal(cycles, [READ.slice(0, 5), FILTER.slice(0, 5)]);
  assert.match(notices[0], "left out 1 of its 6 frames");
  refuses(() => read(without(5), { taskColumn: "task" }), "line 6", 'no value for "filter"', "--missing");
  assert.equal(read(without(5), { taskColumn: "task", missing: "zero" }).cycles, [READ, FILTER.with(2, 0)]);
});

test("in a list of jobs, an empty value and a doubtful point are refused, and accents have one spelling", () => {
  const byTask = { taskColumn: "task" };
  refuses(() => read("task,us\na,\nb,2\na,3\nb,4", byTask), "line 2", "--missing");
  refuses(() => read("task;us\na;1.000\nb;9.400", byTask), "--decimal");
  assert.equal(read("task,us\ne\u0301,1\nb,2\né,3\nb,4", byTask).tasks, ["é", "b"]);
});

test("--every takes a slow task's jobs from the rows that hold them", () => {
  const slow = (blank) => perFrame("read,filter", (a, b, f) => [a, f % 2 ? b : blank]);
  const expected = {
    every: [1, 2],
    offset: [0, 1],
    cycles: [READ, [0, 9400, 0, 9900, 0, 9100]],
    notices: [],
  };
  assert.equal(advised(slow("")), { every: { filter: 2 } });
  for (const blank of ["", 0])
    assert.equal(read(slow(blank), { every: { filter: 2 } }), { tasks: ["read", "filter"], ...expected });
  const moved = read(slow(""), { every: { filter: 2 }, offset: { filter: 0 } });
  assert.equal(moved.cycles[1], [9400, 0, 9900, 0, 9100, 0]);
});

test("--every on a full column tells what it leaves out", () => {
  const text = perFrame("read,filter", (a, b) => [a, b]);
  const { cycles, notices } = read(text, { every: { 2: 3 }, offset: { filter: 1 } });
  assert.equal(cycles[1], [0, 9400, 0, 0, 8800, 0]);
  assert.match(notices[0], "4 of its 6 values, with the longest among them");
  refuses(() => read(text, { every: { draw: 3 } }), 'no task "draw"', "--every");
  refuses(() => read(text, { every: { read: 30 }, offset: { read: 9 } }), 'no job of "read"');
});

test("any list of jobs at any rates gives back its frames, its order and its rates", () => {
  const task = fc
    .integer({ min: 1, max: 4 })
    .chain((every) => fc.tuple(fc.constant(every), fc.nat(every - 1)));
  const property = fc.property(fc.array(task, { maxLength: 3 }), fc.nat(3), (others, place) => {
    const rates = others.toSpliced(place, 0, [1, 0]);
    const cycles = rates.map(([every, offset], index) =>
      Array.from({ length: 24 }, (_, frame) => (frame % every === offset ? 1000 * (index + 1) + frame : 0)),
    );
    const rows = cycles[0].flatMap((_, frame) =>
      cycles.flatMap((column, index) => (column[frame] ? [`${frame},job${index},${column[frame]}`] : [])),
    );
    const found = read(["frame,task,cycles", ...rows].join("\n"), { taskColumn: "task" });
    found.tasks.forEach((name, at) => {
      assert.equal(found.cycles[at], cycles[name.at(-1)]);
      assert.equal([found.every?.[at] ?? 1, found.offset?.[at] ?? 0], rates[name.at(-1)]);
    });
    const fast = found.tasks.filter((name) => rates[name.at(-1)][0] === 1);
    assert.equal([found.tasks.length, fast], [rates.length, fast.toSorted()]);
  });
  fc.assert(property, { ...FUZZING, numRuns: 100 });
});

test("with no column of frames, a slow task's rate shows by its turns", () => {
  const rows = READ.flatMap((us, frame) => [...(frame % 2 ? [] : [`log,${FILTER[frame]}`]), `read,${us}`]);
  const { notices, ...workload } = read(["task,us", ...rows].join("\n"), { taskColumn: "task" });
  assert.equal(workload, {
    tasks: ["log", "read"],
    every: [2, 1],
    offset: [0, 0],
    cycles: [[9000, 0, 8100, 0, 8800, 0], READ],
  });
  assert.match(notices[0], '"log" has a job every 2 frames');
});

test.run();
