/** Tells a table's header from the titles and comments around it. */
import { isMissing, isNumber } from "./numbers";
import { MAX_COLUMNS, Rows, type Separator } from "./rows";
import type { SampledRow } from "./separator";
import { splitUnit, unitOf } from "./units";

interface Header {
  row: SampledRow;
  names: string[];
}

/** A second line of the header, with a unit under some names. */
export function isUnitsRow(cells: string[]): boolean {
  const filled = cells.filter((cell) => cell !== "" && cell !== "-");
  return filled.length > 0 && filled.every((cell) => unitOf(cell));
}

/** The nearest line above the data that names every column. A plain line goes before a comment. */
export function findHeader(
  above: SampledRow[],
  separator: Separator,
  width: number,
  numericColumns: number[],
): Header | undefined {
  let plain: Header | undefined;
  let comment: Header | undefined;
  // After a semicolon, analysers describe the capture, and name no column.
  const mayName = ({ cells, isComment }: SampledRow): boolean =>
    !cells.every(isMissing) && !(isComment && /^;/.test(cells[0]));
  for (const row of above.filter(mayName)) {
    // Between real separators, a last column can have a name and no values.
    const mostNames = separator === " " || row.isComment ? width : MAX_COLUMNS;
    const names = waysToSplit(row, separator).find(
      (cells) =>
        cells.length >= width &&
        cells.length <= mostNames &&
        !cells.every(isMissing) &&
        (!numericColumns.some((index) => isNumber(cells[index])) || (!plain && numbersChannels(cells))),
    );
    if (!names || ((plain ?? comment) && isUnitsRow(names))) continue;
    if (row.isComment) comment = { row, names };
    else if (!plain || isTitle(plain, { row, names }, separator)) plain = { row, names };
  }
  // Between blanks or over one column, a title can have as many fields as a header has.
  const isSentence = (separator === " " || width === 1) && /^\p{Lu}.* \p{Ll}/u.test(plain?.row.source ?? "");
  return isSentence && comment && plain && comment.row.line > plain.row.line ? comment : (plain ?? comment);
}

/** A clock, and channels that go by their numbers. */
function numbersChannels(names: string[]): boolean {
  const numbers = names.filter(isNumber);
  return (
    names.some((name) => /time|sample/i.test(name) || (!isNumber(name) && splitUnit(name).unit)) &&
    new Set(numbers).size === numbers.length &&
    numbers.every((name) => /^\d\d?$/.test(name))
  );
}

/** Of two lines that could each be the header: is the upper a title, or the lower a bad row of data? */
function isTitle(upper: Header, lower: Header, separator: Separator): boolean {
  if (lower.names.some((name) => /\d[.,]\d|\d{3}/.test(name))) return false;
  if (lower.row.line > upper.row.line + 1 || upper.row.source === lower.row.source) return true;
  const { source } = upper.row;
  if (separator === " ") return /[\s:]/.test(source);
  return (
    upper.names.some((name) => name.split(" ").length > 2) ||
    (source.includes(", ") && !lower.row.source.includes(", "))
  );
}

function waysToSplit({ source, cells, isComment }: SampledRow, separator: Separator): string[][] {
  if (/^(sep=.?$|```)/i.test(source)) return [];
  const line = isComment ? source.replace(/^("?)(#+|%+|\/\/+) */, "$1") : source;
  const split = (by: Separator, aligned?: boolean): string[] => {
    const rows = new Rows(line, by, aligned);
    return rows.next() ? rows.cells() : [];
  };
  // In the last way, a lone "#" is the first column's name.
  if (separator !== " ") return isComment ? [split(separator), split(separator, true), cells] : [cells];
  // Over columns between blanks, names that hold blanks are kept apart by something else.
  const others = (["|", "\t", ";", ","] as const)
    .filter((by) => line.includes(by))
    .map((by) => split(by, true));
  const words = split(" ");
  const phrases = line.split(/\s{2,}/);
  const isProse = isComment && phrases.length === 1 && words.length > 3;
  return [...others, words, ...(isProse ? [] : [phrases])];
}
