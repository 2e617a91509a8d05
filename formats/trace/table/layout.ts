/** Finds a table in a text: its separator, its header if it has one, and where its data starts. */
import { InputError } from "../../input-error";
import { quoted } from "../../files/text";
import { findHeader, isUnitsRow } from "./header";
import { type DecimalMark, isMissing, isNumber, readNumber } from "./numbers";
import { MAX_COLUMNS, type Separator } from "./rows";
import { detectSeparator, isTabAligned, type SampledRow, sampleRows } from "./separator";
import { splitUnit, type Unit, unitOf } from "./units";

export interface Column {
  index: number;
  /** From the header. Empty if it has none. */
  name: string;
  /** Its first cells. */
  sample: string[];
  /** A column of "units" says, row by row, what the one before it is in. */
  kind: "numbers" | "text" | "empty" | "units";
  /** The one that its name, the row under that, or every cell states. */
  unit?: Unit;
}

export interface Layout {
  separator: Separator;
  aligned: boolean;
  columns: Column[];
  firstDataLine: number;
  /** The header and the lines around it, which come again where files were joined. */
  preamble: Set<string>;
  /** The same lines, as they were written. */
  notes: string[];
}

/** A line under a header, as database shells and Markdown draw it. */
export const RULE = /^(?=.*[-=]{3})[-=+|:,;\s]+$/;

/** With `given` names, the text is rows of data between tabs. */
export function detectLayout(text: string, subject: string, decimal?: DecimalMark, given?: string[]): Layout {
  const separator = given ? "\t" : detectSeparator(text, decimal);
  const aligned = separator === " " || (separator === "\t" && isTabAligned(text));
  const sample = sampleRows(text, separator, aligned).filter(({ source }) => !RULE.test(source));
  const body = sample.filter(({ isComment, cells }) => !isComment && cells.some(isNumber));
  if (body.length === 0) {
    const found = sample.filter((row) => !row.isComment).at(-1);
    const problem = found
      ? `has no row of numbers (line ${found.line} is ${quoted(found.source)})`
      : "is empty";
    throw new InputError(
      `${subject} ${problem}. It needs one row for each frame and one column for each task.`,
    );
  }
  const width = commonest(body.map(({ cells }) => cells.length));
  if (width > MAX_COLUMNS) {
    throw new InputError(
      `${subject} has over ${MAX_COLUMNS} columns. Put each frame in a row, not in a column.`,
    );
  }
  const full = body.filter(({ cells }) => cells.length === width);
  const numeric = columnsOf(full, [], width).filter(({ kind }) => kind === "numbers");
  const isClean = ({ cells }: SampledRow): boolean =>
    numeric.every(({ index }) => isNumber(cells[index] ?? ""));
  const above = sample.slice(0, sample.indexOf(body.find(isClean) ?? full[0]));

  const header = given
    ? undefined
    : findHeader(
        above,
        separator,
        width,
        numeric.map(({ index }) => index),
      );
  const isData = (row: SampledRow): boolean => {
    if (row.isComment || (header && row.line <= header.row.line)) return false;
    if (header && !header.row.isComment) return !isUnitsRow(row.cells);
    const values = row.cells.filter((cell) => isNumber(cell) || isMissing(cell)).length;
    return values === row.cells.length || (values > 0 && row.cells.length === width);
  };
  const first = above.find(isData) ?? sample[above.length];
  const preamble = sample.filter(({ line }) => line < first.line);
  const data = sample.filter(({ line, isComment }) => line >= first.line && !isComment);
  if (!header && separator !== " ") refuseNarrowHeader(preamble, data, width, subject, decimal);
  const names = given ?? header?.names ?? [];
  const units = preamble.find((row) => header && row.line > header.row.line && isUnitsRow(row.cells));
  return {
    separator,
    aligned,
    columns: withUnits(columnsOf(data, names, Math.max(width, names.length)), units?.cells ?? []),
    firstDataLine: first.line,
    notes: preamble.map(({ source }) => source),
    preamble: new Set(preamble.map(({ source }) => source.toLowerCase())),
  };
}

/** Of equally common values, the first. */
function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

function columnsOf(rows: SampledRow[], names: string[], width: number): Column[] {
  return Array.from({ length: width }, (_, index) => {
    const sample = rows.map(({ cells }) => cells[index] ?? "");
    const values = sample.filter((cell) => !isMissing(cell));
    const isNumeric = values.filter(isNumber).length >= values.length / 2;
    const kind = values.length === 0 ? "empty" : isNumeric ? "numbers" : "text";
    return { index, name: (names[index] ?? "").replace(/\s+/g, " "), sample, kind };
  });
}

function withUnits(columns: Column[], unitsRow: string[]): Column[] {
  const isUnits = (column?: Column): boolean =>
    column?.kind === "text" &&
    columns[column.index - 1]?.kind === "numbers" &&
    column.sample.every((cell) => cell === "" || unitOf(cell));
  return columns.map((column) => {
    const { index, sample } = column;
    if (isUnits(column)) return { ...column, kind: "units" };
    const inCells = isUnits(columns[index + 1])
      ? columns[index + 1].sample.filter(Boolean).map(unitOf)
      : sample.filter((cell) => !isMissing(cell)).map((cell) => readNumber(cell).unit);
    const ofCells = inCells.every(Boolean) ? inCells[0] : undefined;
    return { ...column, unit: unitOf(unitsRow[index] ?? "") ?? unitInName(column) ?? ofCells };
  });
}

/** Over thousands, "drawSeconds" is a task and no unit. */
function unitInName({ name, sample }: Column): Unit | undefined {
  const { unit } = splitUnit(name);
  const isTask = unit === "s" && !/[([]/.test(name) && sample.every((cell) => /^(0|\d{4,})$/.test(cell));
  return isTask ? undefined : unit;
}

/** A line with too few names is not passed over as a title where that could misread the numbers. */
function refuseNarrowHeader(
  preamble: SampledRow[],
  data: SampledRow[],
  width: number,
  subject: string,
  decimal?: DecimalMark,
): void {
  const title = preamble.findLast(({ isComment, source }) => !isComment && !/^sep=/i.test(source));
  if (title && title.cells.length > 1 && title.line === data[0].line - 1) {
    throw new InputError(
      `${subject}, line ${title.line}: the header has ${title.cells.length} names, but the rows have ${width} ` +
        "fields. Name every column, and quote numbers that hold a comma. If the line is a title, start it with #.",
    );
  }
  const couldBeOneColumn = width > 1 && !decimal && data.every(({ source }) => isNumber(source));
  const lookLikeCycles = data.every(({ source }) => /^\d{4,},\d{4,}$/.test(source));
  if (couldBeOneColumn && ((title && !lookLikeCycles) || data.some(({ source }) => /,0\d/.test(source)))) {
    throw new InputError(
      `${subject}, line ${data[0].line}: ${quoted(data[0].source)} could be one number or ${width}. Give ` +
        "--decimal comma for one with a decimal comma, or --decimal point for columns. Remove thousands separators.",
    );
  }
}
