/** " " stands for any run of blanks. */
export type Separator = "," | ";" | "\t" | "|" | " ";

export const MAX_COLUMNS = 1000;

/** Longer than any name or number. The rest of a longer cell is passed over. */
const MAX_CELL_CHARACTERS = 1000;

const NEWLINE = 10;
const QUOTE = 34;
const SEMICOLON = 59;

/** A spreadsheet's error values start with `#` too, and must not pass for comments. */
const COMMENT = /"?(#(?!N\/A|[A-Z/0]+[!?]|#{3,}[,;\t]\d)|%|\/\/|```)/y;

/**
 * Walks over a table's rows. It notes where each field lies and makes no string of it,
 * which is several times quicker than a CSV library on a trace of millions of cells.
 */
export class Rows {
  /** The present row's line, from 1. */
  line = 0;
  /** How many fields it has, up to its last that is not empty. Past MAX_COLUMNS it stops counting. */
  width = 0;
  start = 0;
  readonly starts = new Int32Array(MAX_COLUMNS + 1);
  readonly ends = new Int32Array(MAX_COLUMNS + 1);
  private position = 0;
  private nextLine = 1;
  private readonly separatorCode: number;

  /** When `aligned`, a run of separators counts as one. */
  constructor(
    readonly text: string,
    separator: Separator,
    private readonly aligned = separator === " ",
  ) {
    this.separatorCode = separator.charCodeAt(0);
  }

  /** Moves to the next row that is not empty. */
  next(): boolean {
    while (this.position < this.text.length) {
      this.scanRow();
      if (this.width > 0) return true;
    }
    return false;
  }

  isComment(): boolean {
    if (this.text[this.start] === ";") return this.separatorCode !== SEMICOLON;
    COMMENT.lastIndex = this.start;
    return COMMENT.test(this.text);
  }

  cell(column: number): string {
    if (column >= this.width) return "";
    const start = this.starts[column];
    return this.text
      .slice(start, Math.min(this.ends[column], start + MAX_CELL_CHARACTERS))
      .replaceAll('""', '"')
      .trim();
  }

  cells(): string[] {
    return Array.from({ length: this.width }, (_, column) => this.cell(column));
  }

  /** The row as it is written. */
  source(): string {
    return this.text.slice(this.start, this.position).trim();
  }

  private scanRow(): void {
    const { text, separatorCode, starts, ends } = this;
    const otherSeparator = separatorCode === 32 ? 9 : separatorCode;
    this.line = this.nextLine++;
    let at = (this.start = this.skipPadding(this.position));
    let lineEnd = this.endOfLine(at);
    let width = 0;
    for (let column = 0; at < lineEnd; column++) {
      let start = at;
      let end = text.charCodeAt(at) === QUOTE ? this.closingQuote(at) : -1;
      if (end >= 0) {
        start++;
        for (; lineEnd < end; this.nextLine++) lineEnd = this.endOfLine(lineEnd + 1);
        at = end + 1;
      }
      for (; at < lineEnd; at++) {
        const code = text.charCodeAt(at);
        if (code === separatorCode || code === otherSeparator) break;
      }
      if (end < 0) end = at;
      const slot = Math.min(column, MAX_COLUMNS);
      starts[slot] = start;
      ends[slot] = end;
      if (end > start) width = slot + 1;
      if (at < lineEnd) at = this.skipPadding(at + 1);
    }
    // This is how pandas and Python write a missing value in a table of one column.
    const isLoneEmptyField = width === 0 && lineEnd - this.start === 2 && text.startsWith('""', this.start);
    this.width = isLoneEmptyField ? 1 : width;
    this.position = lineEnd + 1;
  }

  private endOfLine(from: number): number {
    const end = this.text.indexOf("\n", from);
    return end < 0 ? this.text.length : end;
  }

  private skipPadding(from: number): number {
    const { text } = this;
    let at = from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const isPadding =
        code === this.separatorCode ? this.aligned : code === 32 || code === 9 || code === 0xa0;
      if (!isPadding) break;
    }
    return at;
  }

  /** Where the quoted field that opens at `opening` closes, or -1 if that quote is only a character. */
  private closingQuote(opening: number): number {
    const { text } = this;
    let at = text.indexOf('"', opening + 1);
    while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
    if (at < 0 || this.aligned) return at >= 0 && !(text.charCodeAt(at + 1) > 32) ? at : -1;
    const after = this.skipPadding(at + 1);
    const code = after < text.length ? text.charCodeAt(after) : NEWLINE;
    return code === NEWLINE || code === this.separatorCode ? at : -1;
  }
}
