import { test } from "uvu";
import * as assert from "uvu/assert";
import { readTrace } from "../../formats/trace";
import { fileWith } from "../../harness/files";
import { ENCODINGS } from "./saved-forms";

const CLEAN = "read,décode\n1.5,12.25\n0.75,9\n2,10.5\n";
const ROWS = CLEAN.slice(CLEAN.indexOf("\n") + 1);
const CYCLES = [
  [1500, 750, 2000],
  [12250, 9000, 10500],
];

function read(content, options = {}) {
  const { tasks, cycles } = readTrace(fileWith("trace.csv", content), { topHz: 1e6, unit: "ms", ...options });
  return { tasks, cycles: cycles.map((column) => [...column]) };
}

const withHeader = {
  ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, save]) => [name, save(CLEAN)])),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  "a stray byte in UTF-8": Buffer.concat([
    Buffer.from("# déjà vu "),
    Buffer.of(0xff),
    Buffer.from(`\n${CLEAN}`),
  ]),
  tabs: CLEAN.replaceAll(",", "\t"),
  "tabs that line columns up": "read\t\tdécode\n1.5\t\t12.25\n0.75\t9\n2\t\t\t10.5\n",
  semicolons: CLEAN.replaceAll(",", ";"),
  "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
  "semicolons and three decimals": "read;décode\n1,500;12,250\n0,750;9,000\n2,000;10,500\n",
  "tabs and decimal commas": CLEAN.replaceAll(",", "\t").replaceAll(".", ","),
  "blanks and decimal commas": CLEAN.replaceAll(",", " ").replaceAll(".", ","),
  "quoted decimal commas": 'read,décode\n"1,5","12,25"\n"0,75",9\n2,"10,5"\n',
  "Excel's sep= line": `sep=;\n${CLEAN.replaceAll(",", ";")}`,
  "aligned spaces": "  read   décode\n  1.5     12.25\n  0.75     9\n  2       10.5  \n",
  "spaces around commas": CLEAN.replaceAll(",", " , "),
  "every field quoted": CLEAN.replace(/[^,\n]+/g, '"$&"'),
  "a title": `Timing of run 3\n${CLEAN}`,
  "a title with a comma": `Bench run, 3 May\n${CLEAN}`,
  "a title padded by a spreadsheet": `Timing,\n,\n${CLEAN}`,
  "a title over aligned spaces": `Run 3\n\n${CLEAN.replaceAll(",", "   ")}`,
  "settings above the header": `Board:,pico\nRate,25\n\n${CLEAN}`,
  "// lines": `// made by bench.c\n// 1, 2\n${CLEAN}`,
  "# lines": `# run 3, warm\n${CLEAN}# the end\n`,
  "% lines": `% run 3\n${CLEAN}`,
  "a comment under the header": CLEAN.replace("\n", "\n# cold, then warm\n"),
  "a comment after a row": CLEAN.replace("12.25", "12.25 # cold"),
  "a header that starts with #": `# run 3\n# ${CLEAN}`,
  "a % header with bars, repeated": "% read | décode \n1.5 12.25\n% read | décode \n0.75 9\n2 10.5\n",
  "a header repeated by joining files": CLEAN.replace("2,10.5", "\ufeffread,décode\n2,10.5"),
  "a row of units": CLEAN.replace("\n", "\n(ms),(ms)\n"),
  "empty rows": `\n\n${CLEAN.replaceAll("\n", "\n\n,\n  \n")}`,
  "trailing separators": CLEAN.replaceAll("\n", ",,\n"),
  "trailing separators on the rows only": `read,décode\n${ROWS.replaceAll("\n", ",\n")}`,
  "a Markdown table": "| read | décode |\n|---|---:|\n| 1.5 | 12.25 |\n| 0.75 | 9 |\n| 2 | 10.5 |\n",
  "a Markdown fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
  "other spellings of numbers": "read,décode\n+1.50,1.225E+01\n.75,9.\n2 ms,10.500000000000000001\n",
};
for (const [form, content] of Object.entries(withHeader)) {
  test(`a trace with ${form} gives the clean result`, () => {
    assert.equal(read(content), { tasks: ["read", "décode"], cycles: CYCLES });
  });
}

const withoutHeader = {
  "nothing else": ROWS,
  "a byte-order mark": `\ufeff${ROWS}`,
  "a title": `Timing of run 3\n${ROWS}`,
  "a comment": `# taken on the bench today\n${ROWS}`,
  "semicolons and decimal commas": ROWS.replaceAll(",", ";").replaceAll(".", ","),
  blanks: ROWS.replaceAll(",", " "),
};
for (const [form, content] of Object.entries(withoutHeader)) {
  test(`a trace with no header and ${form} keeps its first row`, () => {
    assert.equal(read(content), { tasks: ["task1", "task2"], cycles: CYCLES });
  });
}

test("a trace of one column is read with a quoted name, a title, or decimal commas", () => {
  const expected = { tasks: ["read all"], cycles: [[1500, 750]] };
  assert.equal(read('"read all"\n"1.5"\n"0.75"\n'), expected);
  assert.equal(read('Timing\n""\nread all\n1.5\n0.75\n'), expected);
  assert.equal(read("Timing of the run\n# read all\n1.5\n0.75\n"), expected);
  assert.equal(read("Run of 3 May\nread all\n1.5\n0.75\n"), expected);
  assert.equal(read("read all\n1,5\n0,75\n", { decimal: "comma" }), expected);
});

test("two columns of cycles under a title are not taken for decimal commas", () => {
  assert.equal(read("My trace\n120000,45000\n", { unit: "cycles" }).cycles, [[120_000], [45_000]]);
});

test("thousands separators are read where they cannot be a decimal mark", () => {
  for (const rows of [
    '"1,200,000",950',
    "1.200.000;950",
    "1\u00a0200\u00a0000;950",
    "1'200'000\t950",
    "1_200_000 950",
  ]) {
    assert.equal(read(`${rows}\n`, { unit: "cycles" }).cycles, [[1_200_000], [950]], rows);
  }
});

test("--columns takes any letter case, numbers and names without their unit, in the order given", () => {
  const text = 'note,Read (ms),draw\n"a, ""b""\nc",1,2\nplain,3,4\n';
  const expected = {
    tasks: ["draw", "Read (ms)"],
    cycles: [
      [2000, 4000],
      [1000, 3000],
    ],
  };
  for (const columns of [
    ["DRAW", "read (MS)"],
    ["3", "2"],
    [" draw", "read"],
  ])
    assert.equal(read(text, { columns }), expected);
});

test("a time means that long at top speed, in each unit alike", () => {
  for (const [unit, value] of Object.entries({ s: 0.0041, ms: 4.1, us: 4100, cycles: 344_400 })) {
    assert.equal(read(`a\n${value}\n`, { unit, topHz: 84e6 }).cycles, [[344_400]]);
  }
});

test("tasks of one name are told apart", () => {
  assert.equal(read("a,a,a\n1,5,2\n").tasks, ["a", "a (2)", "a (3)"]);
});

test.run();
