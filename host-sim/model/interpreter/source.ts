/** What it costs to read a stretch of text. Espruino reads it again each time that it passes, run or not. */
import { type AnyNode, getLineInfo, parse, type Program, type Token, tokTypes } from "acorn";
import { sum, type Work } from "./meter";

const LEXING = ["token", "word", "longWord", "wordChar", "digit", "quoted", "quotedChar", "space"] as const;
const MARKER_WIDTH = 60;

export class Source {
  readonly program: Program;
  /** For each kind of lexing, how much lies before each token. */
  private readonly totals = LEXING.map(() => [0]);
  /** For each offset, how many tokens start before it. */
  private readonly tokensBefore: Uint32Array;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {
    const tokens: Token[] = [];
    this.program = parse(text, { ecmaVersion: 2020, preserveParens: true, onToken: tokens });
    this.tokensBefore = new Uint32Array(text.length + 2);
    tokens.forEach((token, index) => {
      const next = tokens[index + 1]?.start ?? text.length + 1;
      const work = lexing(token, next - token.end);
      LEXING.forEach((kind, row) => this.totals[row].push(this.totals[row][index] + (work[kind] ?? 0)));
      this.tokensBefore.fill(index + 1, token.start + 1, next + 1);
    });
  }

  lex(start: number, end: number, times = 1): Work {
    const [first, last] = [this.tokensBefore[start], this.tokensBefore[end]];
    const work: Work = {};
    LEXING.forEach((kind, row) => (work[kind] = (this.totals[row][last] - this.totals[row][first]) * times));
    return work;
  }

  /** The tokens of a node that belong to none of `parts`. */
  lexAround(node: AnyNode, parts: readonly (AnyNode | null | undefined)[]): Work {
    const inner = parts.map((part) => (part ? this.lex(part.start, part.end, -1) : {}));
    return sum([this.lex(node.start, node.end), ...inner]);
  }

  /** Passing over text by counting its braces. */
  scan(start: number, end: number): Work {
    const work = this.lex(start, end);
    return { ...work, scannedToken: work.token };
  }

  /** Passing over a node that does not run. Only what stands in braces escapes the parser. */
  skip(node: AnyNode | null | undefined): Work {
    if (!node) return {};
    if (/Block|Function|ObjectExpression|Switch/.test(node.type)) {
      return { ...this.scan(node.start, node.end), skippedBlock: 1 };
    }
    const parts = childrenOf(node);
    return sum([
      this.lexAround(node, parts),
      parsing(node, parts.length),
      ...parts.map((part) => this.skip(part)),
    ]);
  }

  /** Lines count from 1 and columns from 0. */
  lineAndColumn(offset: number): { line: number; column: number } {
    return getLineInfo(this.text, offset);
  }

  /** A place in a stack trace, with its excerpt, as the board writes it. */
  traceEntry(offset: number, functionName: string | undefined): string {
    const { line, column } = this.lineAndColumn(offset);
    const place = `${this.file}:${line - uncountedLines(this.text.slice(0, offset))}:${column + 1}`;
    const cut = Math.max(0, column - MARKER_WIDTH / 2);
    const start = offset - column + cut;
    const excerpt = this.text.slice(start, start + MARKER_WIDTH).split("\n")[0];
    const lead = cut > 0 ? "..." : "";
    const tail = excerpt.length === MARKER_WIDTH ? "..." : "";
    const caret = "^".padStart(lead.length + column - cut + 1);
    return `    at ${functionName ? `${functionName} (${place})` : place}\n${lead}${excerpt}${tail}\n${caret}\n`;
  }
}

/** The board means to skip the leading lines that an IDE adds. It skips any that hold their letters in order. */
function uncountedLines(text: string): number {
  const lines = text.split("\n");
  const holdsMark = (line: string): boolean => {
    let at = 0;
    return [..."Modules.addCached"].every((letter) => (at = line.indexOf(letter, at) + 1) > 0);
  };
  const firstCounted = lines.findIndex((line) => !holdsMark(line));
  return firstCounted < 0 ? lines.length : firstCounted;
}

function lexing({ type, start, end }: Token, spaces: number): Work {
  const length = end - start;
  const common = { token: 1, space: spaces };
  if (type === tokTypes.name || type.keyword) {
    return { ...common, word: 1, longWord: Number(length > 1), wordChar: length };
  }
  if (type === tokTypes.num) return { ...common, digit: length };
  const isText = type === tokTypes.string || type === tokTypes.template || type === tokTypes.regexp;
  return isText ? { ...common, quoted: 1, quotedChar: length } : common;
}

function parsing(node: AnyNode, parts: number): Work {
  if (/Statement|Declarat/.test(node.type)) return { skippedStatement: 1 };
  if (/Binary|Logical|Unary|Update/.test(node.type)) return { skippedOperator: 1 };
  if (node.type === "MemberExpression") return { skippedNesting: parts - 1 };
  if (node.type === "CallExpression") return { skippedCall: 1, skippedNesting: parts - 1 };
  return parts === 0 ? { skippedOperand: 1 } : { skippedNesting: parts };
}

function childrenOf(node: AnyNode): AnyNode[] {
  if (node.type === "MemberExpression" && !node.computed) return [node.object];
  return Object.values(node)
    .flat()
    .filter((value): value is AnyNode => typeof value?.type === "string");
}
