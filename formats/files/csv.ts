import { unparse } from "papaparse";

export type CsvCell = string | number | boolean | undefined;

/** A spreadsheet runs a cell that starts like this, so such text gets an apostrophe before it. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Rows of CSV, each ended by a line break. Numbers stay numbers, and text stays text. */
export function csvText(rows: readonly (readonly CsvCell[])[]): string {
  if (rows.length === 0) return "";
  // Where the list separator is a semicolon, a bare one would start a new cell.
  const quotes = (cell: unknown): boolean => typeof cell === "string" && /[;\t]/.test(cell);
  return `${unparse(rows as CsvCell[][], { escapeFormulae: FORMULA, newline: "\n", quotes })}\n`;
}
