import { type DecimalMark, isNumber } from "./numbers";
import { Rows, type Separator } from "./rows";

/** How a table is laid out is judged from its first rows. */
const SAMPLED_ROWS = 300;
const SAMPLED_CELLS = 20_000;
const SAMPLED_COMMENTS = 1000;

export interface SampledRow {
  line: number;
  source: string;
  cells: string[];
  isComment: boolean;
}

export function sampleRows(text: string, separator: Separator, aligned?: boolean): SampledRow[] {
  const rows = new Rows(text, separator, aligned);
  const sample: SampledRow[] = [];
  for (let count = 0, cells = 0; count < SAMPLED_ROWS && cells < SAMPLED_CELLS && rows.next();) {
    const isComment = rows.isComment();
    if (isComment && sample.length - count >= SAMPLED_COMMENTS) continue;
    sample.push({ line: rows.line, source: rows.source(), cells: rows.cells(), isComment });
    if (isComment) continue;
    count++;
    cells += rows.width;
  }
  return sample;
}

/** The separator under which the most fields are numbers. Of equals, the one least likely to be anything else. */
export function detectSeparator(text: string, decimal?: DecimalMark): Separator {
  let best: Separator = " ";
  let bestShare = 0;
  for (const separator of ["\t", ";", "|", ",", " "] as const) {
    const rows = sampleRows(text, separator).filter((row) => !row.isComment && /\p{Nd}/u.test(row.source));
    // Titles come first, so the later rows speak for the data.
    const body = rows.slice(rows.length >> 1);
    const separated = body.filter(({ source, cells }) =>
      separator === "," ? cells.length > 1 || source.endsWith(",") : source.includes(separator),
    );
    if (separator !== " " && separated.length < body.length / 2) continue;
    if (separator === "," && decimal === "," && !body.some(({ source }) => source.includes('"'))) continue;
    const cells = body.flatMap((row) => row.cells).filter(Boolean);
    const share = cells.filter(isNumber).length / cells.length;
    // Blanks also occur inside a text column, so they only win where a comma may be a decimal mark.
    if (separator === " " && (best !== "," || cells.length < 2 * body.length)) break;
    if (share > bestShare) [best, bestShare] = [separator, share];
  }
  return best;
}

/** Whether runs of tabs only line the columns up, and so stand for no empty field. */
export function isTabAligned(text: string): boolean {
  const rows = sampleRows(text, "\t").filter(({ isComment, cells }) => !isComment && cells.length > 1);
  const filled = new Set(rows.map(({ cells }) => cells.filter(Boolean).length));
  return filled.size === 1 && rows.some(({ cells }) => cells.includes(""));
}
