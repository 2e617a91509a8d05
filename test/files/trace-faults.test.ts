import { test } from "uvu";
import * as assert from "uvu/assert";
import { readTrace } from "../../formats/trace";
import { fileWith } from "../../harness/files";
import { refuses } from "./saved-forms";

const read = (content, options = {}) => readTrace(fileWith("trace.csv", content), { topHz: 1e6, ...options });
const columnsOf = (content, options) => read(content, options).cycles.map((column) => [...column]);
const table = (header, row) =>
  [header, ...Array.from({ length: 40 }, (_, frame) => row(frame).join())].join("\n");
const work = (frame, task) => 10_000 + ((frame * frame * 7919 + task * 104_729) % 5003);

for (const cell of ["", "NaN", "n/a", "null", "#N/A", "#DIV/0!", "-"]) {
  test(`the missing value "${cell}" is named, and --missing settles it`, () => {
    const text = `a,b\n10,20\n${cell},40\n50,60\n`;
    refuses(() => read(text), "trace.csv", 'line 3, column "a"', "--missing");
    assert.equal(columnsOf(text, { missing: "skip" }), [
      [10, 50],
      [20, 60],
    ]);
    assert.equal(columnsOf(text, { missing: "zero" }), [
      [10, 0, 50],
      [20, 40, 60],
    ]);
    assert.equal(columnsOf(text, { columns: ["b"] }), [[20, 40, 60]]);
  });
}

const faults = {
  "an empty file": ["", "is empty"],
  "a header alone": ["a,b\n", "no row of numbers"],
  JSON: ['{"frame":0}\n', "is JSON"],
  "a word among the numbers": ["a,b\n1,2\n3,lots\n5,6\n", 'line 3, column "b"', '"lots"'],
  "a bad first row": ["a,b\nx,y\n1,2\n3,4\n", "line 2"],
  "a bad first row of one column": ["a\noops\n1\n2\n", "line 2"],
  "a bad first row and no header": ["1,x\n1,2\n3,4\n", "line 1, column 2"],
  "a first row of NaN and no header": ["NaN,NaN\n1,2\n", "line 1", "--missing"],
  "an empty quoted value in one column": ['a\n1\n""\n2\n', "line 3", "--missing"],
  "a negative value": ["a\n1\n-2\n", "line 3", "-2"],
  "an infinite value": ["a\n1\n1e999\n", "line 3"],
  "an absurd value": ["a\n1\n1e20\n", "line 3", "--unit"],
  "a row cut short": ["a,b\n1,2\n3,4\n5", 'line 4, column "b"', "--missing"],
  "a short row between blanks": ["a b\n1 2\n3 4\n5\n", "line 4", "--missing skip"],
  "a row too long": ["a,b\n1,2\n3,4,5\n6,7\n", "line 3", "3 fields"],
  "a header too short": ["a,b\n1,5,2,5\n3,5,4,5\n", "line 1", "2 names"],
  "a row of totals": ["label,a\nx,1\ny,2\nTotal,3\n", "line 4", "total"],
  "seconds with no --unit": ["a,b\n0.004,0.012\n0.005,0.011\n", "--unit s"],
  "a unit on one column only": ["a (us),b\n4000,1200\n", '"b" names no unit', "--unit us"],
  "a unit in one cell only": ["a,b\n4ms,12\n5,11\n", "line 2", "--unit ms"],
  "a comma that may split a number": ["a\n1,5\n2,25\n", "line 2", "--decimal"],
  "a comma that may mark thousands": ["a\tb\n1,250\t950\n", 'line 2, column "a"', "--decimal"],
  "a point that may mark thousands": ["a;b\n1.250;950\n", 'line 2, column "a"', "--decimal"],
  "frames along a row": [`${"5,".repeat(2000)}\n`, "over 1000 columns"],
};
for (const [fault, [content, ...parts]] of Object.entries(faults)) {
  test(`a trace with ${fault} gets its message`, () => refuses(() => read(content), "trace.csv", ...parts));
}

test("--decimal and --unit settle what they are named for", () => {
  assert.equal(columnsOf("a\tb\n1,250\t950\n", { decimal: "point" }), [[1250], [950]]);
  assert.equal(columnsOf("a;b\n1.250;950\n", { decimal: "comma" }), [[1250], [950]]);
  assert.equal(columnsOf("a\n0.5\n", { unit: "cycles" }), [[0.5]]);
});

test("an unknown or doubled name in --columns gets the list of columns", () => {
  refuses(() => read("a,b\n1,2\n", { columns: ["c"] }), 'no column "c"', '1 "a", 2 "b"');
  refuses(() => read("a,b\n1,2\n", { columns: ["3"] }), 'no column "3"');
  refuses(() => read("a,a\n1,2\n", { columns: ["a"] }), "more than one");
});

const otherColumns = {
  "a time stamp": ["# timestamp (sec),a,b", (f) => [1403638132.9 + f / 20, work(f, 0), work(f, 1)], "a,b"],
  "a clock called time": ["time,a,b", (f) => [5000 + f * 40, work(f, 0), work(f, 1)], "a,b"],
  "an unnamed Unix time": ["", (f) => [1.7e9 + f * 2, work(f, 0), work(f, 1)], "2,3"],
  "a date": ["when,a", (f) => [`2025-05-03 12:00:${10 + f}`, work(f, 0)], "a"],
  "a frame counter": ["Frame,a,b c", (f) => [f + 500, work(f, 0), work(f, 1)], '"a,b c"'],
  "pandas' index": [",a,b", (f) => [f, work(f, 0), work(f, 1)], "a,b"],
  "a named total": ["a,Total time", (f) => [work(f, 0), work(f, 0) + 70], "a"],
  "an unnamed total": ["", (f) => [work(f, 0), work(f, 1), work(f, 0) + work(f, 1)], "1,2"],
  "a name that a shell would run": ["frame,$(x),b", (f) => [f, work(f, 0), work(f, 1)], "2,b"],
};
for (const [what, [header, row, suggestion]] of Object.entries(otherColumns)) {
  test(`${what} among the columns gets a suggestion for --columns`, () => {
    const ending = new RegExp(`--columns ${suggestion}$`);
    refuses(() => read(table(header, row)), ending);
  });
}

test("columns that the user names are taken as they are", () => {
  const text = table("frame,a,total", (f) => [f, 5, 5]);
  assert.equal(read(text, { columns: ["frame", "total"] }).tasks, ["frame", "total"]);
});

const honest = {
  "work that grows steadily": ["decode time,b", (f) => [1e6 + f * 1000, 5000]],
  "work that grows by one cycle": ["a,b", (f) => [1000 + f, 5000]],
  "two equal constant tasks": ["a,b", () => [5000, 5000]],
  "two equal tasks that vary": ["a,b", (f) => [work(f, 0), work(f, 0)]],
  "a constant that is the sum of two others": ["a,b,c", () => [1000, 2000, 3000]],
  "ramps that add up": ["a,b,c", (f) => [1000 + f, 2000 + f, 3000 + 2 * f]],
  "phases that add up": ["a,b,c", (f) => [1, 2, 3].map((size) => size * (f < 20 ? 1000 : 1500))],
  "tasks called sum and frame": ["frame,sum", (f) => [work(f, 0), work(f, 1)]],
  "no header and a growing first column": ["", (f) => [1e6 + f * 1e4, 2e6]],
};
for (const [what, [header, row]] of Object.entries(honest)) {
  test(`a trace with ${what} raises no alarm`, () => {
    assert.equal(
      read(table(header, row)).cycles.map((column) => column[39]),
      row(39),
    );
  });
}

test.run();
