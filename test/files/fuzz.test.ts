import fc from "fast-check";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { pico } from "../../hal/boards/espruino";
import { InputError } from "../../formats/input-error";
import { boardFileText, resolveBoard } from "../../formats/board-file";
import { readCapture } from "../../formats/wire/capture";
import { readTrace } from "../../formats/trace";
import { writeReport } from "../../toolchain/report/report";
import { EVENTFUL_LOG } from "../report/logs";
import { fileWith } from "../../harness/files";
import { damaged, ENCODINGS, FUZZING, piece } from "./saved-forms";

const scratch = fileWith("fuzzed.txt", "");

function saved(content) {
  writeFileSync(scratch, content);
  return scratch;
}

/** The reader's result, or undefined for a refusal that names the file on one line. */
function resultOrRefusal(read) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    assert.match(error.message, /^[^\n]*fuzzed\.txt[^\n]*$/);
    return undefined;
  }
}

const anyOf = (...texts) =>
  fc.oneof(...texts.map(damaged), fc.string({ unit: piece, maxLength: 40 }), fc.uint8Array());

test("any table, saved in any mix of forms, gives exactly its numbers", () => {
  const style = fc.record({
    separator: fc.constantFrom(",", ", ", ";", "\t", " ", "    ", " | "),
    decimalComma: fc.boolean(),
    quoted: fc.boolean(),
    trailing: fc.boolean(),
    above: fc.constantFrom("", "Timing of my third run\n", "// note\n", "# a b, c\n\n", "% 12\n"),
    header: fc.constantFrom(undefined, "", "# "),
    lineEnd: fc.constantFrom("\n", "\n\n"),
    save: fc.constantFrom(...Object.values(ENCODINGS)),
  });
  const hundredths = fc.integer({ min: 1, max: 5 }).chain((width) =>
    fc.array(fc.array(fc.nat(9_999_999), { minLength: width, maxLength: width }), {
      minLength: 1,
      maxLength: 8,
    }),
  );

  const property = fc.property(hundredths, style, (rows, form) => {
    const { separator, quoted, header } = form;
    const width = rows[0].length;
    // Unquoted, a decimal comma needs another separator, which one column does not have.
    const mark = form.decimalComma && (quoted || (!separator.includes(",") && width > 1)) ? "," : ".";
    const line = (cells) =>
      cells.map((cell) => (quoted ? `"${cell}"` : cell)).join(separator) +
      (form.trailing ? separator : "") +
      form.lineEnd;
    const names = rows[0].map((_, task) => `job${"abcde"[task]}`);
    const body = rows.map((row) => line(row.map((value) => String(value / 100).replace(".", mark))));
    const text = form.above + (header === undefined ? "" : header + line(names)) + body.join("");
    const columns = names.map((name, task) => (header === undefined ? String(task + 1) : name));
    const workload = readTrace(saved(form.save(text)), { topHz: 1e5, unit: "ms", columns });
    assert.equal(
      workload.cycles.map((column) => [...column]),
      names.map((_, task) => rows.map((row) => row[task])),
      text,
    );
  });
  fc.assert(property, FUZZING);
});

test("a damaged trace gives a sound workload or a message", () => {
  const options = fc.record(
    {
      columns: fc.constantFrom(["1"], ["2", "a"]),
      unit: fc.constantFrom("cycles", "ms"),
      missing: fc.constantFrom("skip", "zero"),
      decimal: fc.constantFrom("point", "comma"),
    },
    { requiredKeys: [] },
  );
  const content = anyOf(
    'Title\na,"b"\n1200,3400\n1300,"3500"\n',
    "# a;b\n1,5;2\n3;4,25\n",
    "% a | b\n10 20\n30 40\n",
  );
  const property = fc.property(content, options, (bytes, chosen) => {
    const workload = resultOrRefusal(() => readTrace(saved(bytes), { topHz: 1e6, ...chosen }));
    if (!workload) return;
    const { tasks, cycles } = workload;
    assert.ok(cycles[0].length > 0);
    assert.is(new Set(tasks).size, cycles.length);
    assert.ok(
      cycles.every(
        (column) =>
          column.length === cycles[0].length && column.every((value) => value >= 0 && value <= 1e15),
      ),
    );
  });
  fc.assert(property, FUZZING);
});

test("a damaged board file gives a sound board or a message", () => {
  const property = fc.property(anyOf(boardFileText(pico)), (bytes) => {
    const board = resultOrRefusal(() => resolveBoard(saved(bytes)));
    if (!board) return;
    assert.ok(board.points.every(({ hz }, speed) => hz > (board.points[speed - 1]?.hz ?? 0)));
    const figures = [board.costs, ...board.points].flatMap(Object.values);
    assert.ok(figures.every((figure) => Number.isFinite(figure) && figure >= 0));
  });
  fc.assert(property, FUZZING);
});

test("a damaged frame log gives a Chrome trace that parses, or a message", () => {
  const output = fileWith("trace.json", "");
  const property = fc.property(anyOf(EVENTFUL_LOG), (bytes) => {
    if (resultOrRefusal(() => writeReport(saved(bytes), output))) JSON.parse(readFileSync(output, "utf8"));
  });
  fc.assert(property, FUZZING);
});

test("no noise in a capture spoils a line that came whole", () => {
  const noise = fc.oneof(
    fc.uint8Array({ maxLength: 30 }),
    fc
      .string({ unit: fc.constantFrom(..."\xff\xfe\0\x1b[];\x07") })
      .map((text) => Buffer.from(text, "latin1")),
  );
  const property = fc.property(noise, noise, (before, after) => {
    const bytes = Buffer.concat([before, Buffer.from("\r\n~a record of ordinary length\r\n"), after]);
    assert.match(readCapture(saved(bytes)), "\n~a record of ordinary length\n");
  });
  fc.assert(property, FUZZING);
});

test.run();
