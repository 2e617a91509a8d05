/**
 * Regular expressions as the board matches them. It knows sets, `*` and `+` after one character, `^`, `$`, groups
 * that only mark, and `|` across the whole pattern. All else, `?` and `{` included, stands for itself.
 */
import type { Runtime } from "../interpreter/runtime";
import { Fault } from "../interpreter/values";

export interface Match {
  index: number;
  /** The whole match, and then each group. */
  groups: string[];
}

/** Where the groups so far start and end. A bracket closes the latest group, however they are nested. */
type Marks = readonly (readonly [start: number, end: number])[];

const MOST_GROUPS = 9;
const CLASSES: Record<string, RegExp> = { d: /\d/, D: /\D/, s: /[ \t-\r]/, S: /[^ \t-\r]/, w: /\w/, W: /\W/ };
const ESCAPES: Record<string, string> = { f: "\f", b: "\b", n: "\n", r: "\r", t: "\t", v: "\v", 0: "\0" };

export class Matcher {
  private start = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly pattern: string,
    private readonly text: string,
    private readonly ignoresCase: boolean,
  ) {}

  /** The end of the text is tried only if the search starts there. */
  search(from: number): Match | undefined {
    for (this.start = from; this.start === from || this.start < this.text.length; this.start++) {
      this.runtime.meter.charge("regExpStart");
      const match = this.match(0, this.start, []);
      if (match) return match;
    }
    return undefined;
  }

  private match(from: number, at: number, marks: Marks): Match | undefined {
    const { pattern, text, runtime } = this;
    for (let step = from; ;) {
      runtime.meter.charge("regExpStep");
      runtime.keepTime();
      const symbol = pattern[step] ?? "|";
      if (symbol === "|") return this.found(at, marks);
      if (symbol === "^" && at > 0) return undefined;
      if (symbol === "$" && at < text.length) return this.nextBranch(step, marks);
      if (symbol === "(" && marks.length < MOST_GROUPS) marks = [...marks, [at, at]];
      if (symbol === ")")
        marks = marks.map(([start, end], index) => [start, index === marks.length - 1 ? at : end]);
      if ("^$()".includes(symbol)) {
        step++;
        continue;
      }
      const [fits, next] = this.test(step, at);
      if (pattern[next] === "*" || (pattern[next] === "+" && fits))
        return this.repeat(step, next + 1, at, marks);
      if (!fits || at >= text.length) return this.nextBranch(next, marks);
      [step, at] = [next, at + 1];
    }
  }

  /** It tries the rest after every length, from none up, and keeps the last that fitted. So does `+`. */
  private repeat(step: number, rest: number, from: number, marks: Marks): Match | undefined {
    let best = this.match(rest, from, marks);
    for (let at = from; at < this.text.length && this.test(step, at)[0];)
      best = this.match(rest, ++at, marks) ?? best;
    return best;
  }

  private nextBranch(from: number, marks: Marks): Match | undefined {
    const [passed] = /^(?:\\.|[^\\|])*/s.exec(this.pattern.slice(from))!;
    this.runtime.meter.charge("regExpPassedChar", passed.length);
    const bar = from + passed.length;
    if (this.pattern[bar] !== "|") return undefined;
    // For each branch it finds its place in the text anew.
    this.runtime.meter.charge("regExpBranch");
    this.runtime.meter.charge("passedChar", this.start);
    return this.match(bar + 1, this.start, marks);
  }

  private found(end: number, marks: Marks): Match {
    const groups = [[this.start, end], ...marks].map((span) => this.text.slice(...span));
    this.runtime.meter.charge("regExpFound");
    this.runtime.meter.charge("regExpGroup", marks.length);
    this.runtime.meter.charge("regExpFoundChar", groups.join("").length);
    this.runtime.meter.charge("passedChar", this.start * groups.length);
    return { index: this.start, groups };
  }

  /** Does the character at `at` fit the pattern's next one, or its next set? And where does the pattern go on? */
  private test(from: number, at: number): [fits: boolean, next: number] {
    const { pattern } = this;
    const char = this.text[at] ?? "\0";
    if (pattern[from] === ".") return [true, from + 1];
    if (pattern[from] !== "[") return this.testOne(from, char, false);
    const isInverted = pattern[from + 1] === "^";
    let [fitsAny, step] = [false, from + 1 + Number(isInverted)];
    while (pattern[step] !== "]") {
      if (step >= pattern.length) throw new Fault("Unfinished character set in RegEx");
      const [fits, next] = pattern[step] === "[" ? this.test(step, at) : this.testOne(step, char, true);
      [fitsAny, step] = [fitsAny || fits, next];
    }
    return [fitsAny !== isInverted, step + 1];
  }

  private testOne(from: number, char: string, isInSet: boolean): [fits: boolean, next: number] {
    const { pattern } = this;
    this.runtime.meter.charge("regExpTest");
    const kind = pattern[from] === "\\" ? CLASSES[pattern[from + 1]] : undefined;
    if (kind) return [kind.test(char), from + 2];
    const [low, next] = this.charAt(from);
    const isRange = isInSet && pattern[from] !== "." && pattern[next] === "-" && pattern[next + 1] !== "]";
    if (!isRange) return [low === this.folded(char), next];
    const [high, end] = this.charAt(next + 1);
    return [low < high && low <= this.folded(char) && this.folded(char) <= high, end];
  }

  private charAt(from: number): [char: string, next: number] {
    const [char = "\0", escaped = "\0"] = this.pattern.slice(from, from + 2);
    if (char !== "\\") return [this.folded(char), from + 1];
    if (/[1-9]/.test(escaped)) throw new Fault("Backreferences not supported");
    const code = escaped === "x" ? this.pattern.slice(from + 2, from + 4) : "";
    if (code.length === 2) return [this.folded(String.fromCharCode(parseInt(code, 16))), from + 4];
    return [this.folded(ESCAPES[escaped] ?? escaped), from + 2];
  }

  private folded(char: string): string {
    return this.ignoresCase ? char.toLowerCase() : char;
  }
}
