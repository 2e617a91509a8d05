import { parse } from "papaparse";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readCapture } from "../../formats/wire/capture";
import { csvText } from "../../formats/files/csv";
import { readText, writeOutput } from "../../formats/files/text";
import { fileWith, folderWith } from "../../harness/files";
import { ENCODINGS, refuses } from "./saved-forms";

test("what is no text file is named for what it is", () => {
  const read = (file) => () => readText(file, "trace");
  refuses(read(join(folderWith(), "gone.csv")), "the trace", "gone.csv", "no such file");
  refuses(read(folderWith()), "is a folder");
  refuses(read(fileWith("a.xlsx", "PK\x03\x04\0\0")), "Save the sheet as CSV");
  refuses(read(fileWith("a.bin", Buffer.of(0x7f, 1, 0, 0, 0, 0, 3, 9))), "is not text");
});

test("a file over the limit is refused by its size, before it is read", () => {
  const file = fileWith("huge.csv", "");
  fs.truncateSync(file, 300 * 2 ** 20);
  refuses(() => readText(file, "trace"), "limit of 256 MB");
});

test("an output never replaces an input, under any name", () => {
  const folder = folderWith({ "in.csv": "precious" });
  const input = join(folder, "in.csv");
  fs.symlinkSync(input, join(folder, "soft.csv"));
  fs.linkSync(input, join(folder, "hard.csv"));
  for (const name of ["in.csv", "soft.csv", "hard.csv"]) {
    refuses(
      () => writeOutput(join(folder, name), "new", ["no-such-input", input]),
      name,
      "overwrite an input",
    );
  }
  assert.is(fs.readFileSync(input, "utf8"), "precious");
});

test("a write that fails halfway leaves the older file, and nothing else", () => {
  const folder = folderWith({ "out.txt": "older" });
  function* pieces() {
    yield "x".repeat(200_000);
    throw new Error("halfway");
  }
  assert.throws(() => writeOutput(join(folder, "out.txt"), pieces()), /halfway/);
  assert.equal(fs.readdirSync(folder), ["out.txt"]);
  assert.is(fs.readFileSync(join(folder, "out.txt"), "utf8"), "older");
});

test("an output is written through a link, and keeps its permissions", () => {
  const folder = folderWith({ "real.txt": "older" });
  const [real, link] = [join(folder, "real.txt"), join(folder, "link.txt")];
  fs.chmodSync(real, 0o600);
  fs.symlinkSync(real, link);
  writeOutput(link, ["new", "er"]);
  assert.is(fs.readFileSync(real, "utf8"), "newer");
  assert.is(fs.statSync(real).mode & 0o777, 0o600);
});

test("an output that cannot be written gets its cure", () => {
  refuses(() => writeOutput(join(folderWith(), "gone/out.txt"), ""), "folder does not exist");
  refuses(() => writeOutput(folderWith(), ""), "is a folder");
  refuses(() => writeOutput(join(fileWith("plain", ""), "out.txt"), ""), "not a folder");
});

test("text stays text in CSV, and numbers stay numbers", () => {
  const formulas = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "=1\n+1", "\t=1"];
  const plain = ['a,"b"', "two\nlines", "a;=1"];
  const text = csvText([[...formulas, ...plain, -5]]);
  assert.equal(parse(text, { delimiter: ",", newline: "\n" }).data[0], [
    ...formulas.map((cell) => `'${cell}`),
    ...plain,
    "-5",
  ]);
  assert.match(text, '"a;=1"');
});

const CAPTURE = "hello\n~record one\n~record two\n";
const stamped = (stamp) => CAPTURE.replace(/^(?=.)/gm, stamp);
const captures = {
  ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, save]) => [name, save(CAPTURE)])),
  "escape codes": CAPTURE.replaceAll("record", "\x1b[1;32mrec\x1b[0m\x1b[Jord"),
  "minicom's time stamps": stamped("[2025-05-03 12:00:01.250] "),
  "the Arduino monitor's time stamps": stamped("12:00:01.250 -> "),
  "the time stamps of ts": stamped("May  3 12:00:01 "),
  "ISO time stamps": stamped("2025-05-03T12:00:01.250Z "),
  "UTF-16 appended to UTF-8": Buffer.concat([
    Buffer.from("hello\n~record one\n"),
    Buffer.from("~record two\n", "utf16le"),
  ]),
};
for (const [form, content] of Object.entries(captures)) {
  test(`a capture with ${form} gives the clean result`, () => {
    assert.is(readCapture(fileWith("capture.log", content)).trimEnd(), CAPTURE.trimEnd());
  });
}

test("noise at the start of a capture spoils no later line, even if it looks like a byte-order mark", () => {
  for (const noise of [
    [0xff, 0xfe],
    [0xff, 0xfe, 0x80, 0, 0xc3],
    [0xfe, 0xff, 0, 0x1b],
  ]) {
    const content = Buffer.concat([Buffer.from(noise), Buffer.from(`\n${CAPTURE}`)]);
    assert.ok(readCapture(fileWith("capture.log", content)).endsWith(`\n${CAPTURE}`), String(noise));
  }
});

test("a time that the app itself prints stays in a capture", () => {
  const text = `12:00:01 alarm\n${CAPTURE}`;
  assert.is(readCapture(fileWith("capture.log", text)), text);
});

test.run();
