/** Numbers as programs, spreadsheets and people write them. */
import { type Unit, unitOf } from "./units";

export type DecimalMark = "." | ",";

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Up to 15 digits and a decimal mark (by its character code), read in place and exactly. Otherwise NaN. */
export function plainNumber(text: string, start: number, end: number, markCode: number): number {
  if (end - start > 15) return NaN;
  let digits = 0;
  let markAt = -1;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= 48 && code <= 57) digits = digits * 10 + (code - 48);
    else if (code === markCode && markAt < 0) markAt = at;
    else return NaN;
  }
  if (markAt < 0) return end > start ? digits : NaN;
  return end - start > 1 ? digits / POWERS_OF_TEN[end - markAt - 1] : NaN;
}

const WITH_POINT =
  /^[+-]?(\d+(\.\d*)?|\.\d+|[1-9]\d{0,2}((,\d\d)*(,\d{3})+|([ '’_]\d{3})+)(\.\d*)?)(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(\d+(,\d+)?|,\d+|[1-9]\d{0,2}((\.\d{3})+|([ '’_]\d{3})+)(,\d+)?)(e[+-]?\d+)?$/i;
const UNIT_SUFFIX = /(?<=\d) ?(cycles|[mμun]?s)$/;
const MAX_NUMBER_CHARACTERS = 64;

/** A cell under each decimal mark, NaN where it is no number, and the unit written after it. */
export interface Reading extends Record<DecimalMark, number> {
  unit?: Unit;
}

export function readNumber(cell: string): Reading {
  if (cell.length > MAX_NUMBER_CHARACTERS) return { ".": NaN, ",": NaN };
  // NFKC turns full-width digits and no-break spaces into plain ones.
  const plain = cell.normalize("NFKC").replace("\u2212", "-").replace(/^'/, "");
  const text = plain.replace(UNIT_SUFFIX, "");
  if (/^0x[\da-f]+$/i.test(text)) return { ".": Number(text), ",": Number(text) };
  return {
    ".": WITH_POINT.test(text) ? Number(text.replace(/[, '’_]/g, "")) : NaN,
    ",": WITH_COMMA.test(text) ? Number(text.replace(/[. '’_]/g, "").replace(",", ".")) : NaN,
    unit: plain === text ? undefined : unitOf(plain.slice(text.length).trim()),
  };
}

export function isNumber(cell: string): boolean {
  const reading = readNumber(cell);
  return !Number.isNaN(reading["."]) || !Number.isNaN(reading[","]);
}

/** Empty, or one of the ways in which tools write "no value". */
export function isMissing(cell: string): boolean {
  return /^(|[-–—?.]|--|[+-]?nan|n\/?a|<na>|null|none|nil|undefined|\\N|#N\/A|#[A-Z/0]+[!?])$/i.test(cell);
}

/**
 * The decimal mark that these columns use, or undefined if they leave it open, as 1,234 does.
 * `areTimes` says that fractions are to be expected.
 */
export function detectDecimalMark(
  columns: string[][],
  semicolons: boolean,
  areTimes: boolean,
): DecimalMark | undefined {
  const votes = { ".": 0, ",": 0 };
  for (const cell of columns.flat()) {
    const reading = readNumber(cell);
    const [notPoint, notComma] = [Number.isNaN(reading["."]), Number.isNaN(reading[","])];
    if (notPoint !== notComma) votes[notPoint ? "," : "."]++;
  }
  if (votes["."] !== votes[","]) return votes["."] > votes[","] ? "." : ",";
  const uses = (mark: DecimalMark): boolean =>
    columns.some((cells) => cells.some((cell) => cell.includes(mark)));
  if (!semicolons) return uses(",") ? undefined : ".";
  // 950 beside 1,234 suggests thousands. A column with three decimals throughout does not.
  const isMixed = (cells: string[]): boolean =>
    cells.some((cell) => /^[1-9]\d*$/.test(cell)) && cells.some((cell) => /[.,]/.test(cell));
  if (!areTimes || columns.some(isMixed) || uses(".") === uses(",")) return undefined;
  return uses(",") ? "," : ".";
}
