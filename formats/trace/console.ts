/** Numbers that were copied from Espruino's console, among its prompts, echoes and escape codes. */
import stripAnsi from "strip-ansi";
import { InputError } from "../input-error";

const CHATTER =
  /^(?!-{2,}( +-+)+$)([ _|/\\.'-]*(espruino\.com)?$|\s*\dv\d\d\S* .*Williams|Espruino is Open|only by sales|https?:|<- |-> |(Dis)?connected\b)/i;
const COMMAND = /\w\(|[={}]|;$/;
const ARRAY_START = /^=?(new \w+Array\()?\[\s*([-\d[]|$)/;

/** The text as a plain table, on the same lines where it can be. Text from anywhere else stays as it is. */
export function withoutConsole(text: string, subject: string): string {
  const head = text.slice(0, 1 << 16);
  // eslint-disable-next-line no-control-regex
  if (!/^>|^=(undefined|[\d[n])|^\[\s*[\d[].*[\],]\s*$|^\[$|^new \w+Array\(|[\x1b\b]/m.test(head))
    return text;
  const lines = stripAnsi(text).split("\n").map(typed);
  const shown = lines.map((line, at) => {
    const bare = line.replace(/^>+ ?/, "");
    // An input that only names a value is known by the answer under it.
    const isInput =
      bare !== line && (COMMAND.test(bare) || (/^[a-z_$]/i.test(bare) && lines[at + 1]?.startsWith("=")));
    return isInput || line.startsWith(":") || CHATTER.test(bare) ? "" : bare;
  });
  const plain = joinArrays(shown);
  const isAnswer = (line: string): boolean => line.startsWith("=");
  const isNumbers = (line: string): boolean => /^=?(new \w+\()?[[\s]*[-\d.]/.test(line);
  // Beside printed numbers, an answer is only the id of a timer.
  const answersCount = !plain.some((line) => !isAnswer(line) && /\d/.test(line));
  const rows = plain.map((line) =>
    !isAnswer(line) ? line : answersCount && isNumbers(line) ? line.slice(1) : "",
  );
  const cut = rows.findIndex((line) => ARRAY_START.test(line) && line.includes("..."));
  if (cut >= 0) {
    throw new InputError(
      `${subject}, line ${cut + 1}: the console has cut this array short. Print it whole, with print(array.join("\\n")).`,
    );
  }
  const isAlone = rows.filter((line) => ARRAY_START.test(line)).length === 1;
  return rows.map((line) => (ARRAY_START.test(line) ? arrayRows(line, isAlone) : line)).join("\n");
}

/** What is left of a line after its backspaces. */
function typed(line: string): string {
  const kept: string[] = [];
  for (const character of line) {
    if (character === "\b") kept.pop();
    else if (character === "\t" || !/\p{Cc}/u.test(character)) kept.push(character);
  }
  return kept.join("").trimEnd();
}

/** The console spreads a long array over many lines. */
function joinArrays(lines: string[]): string[] {
  const joined = [...lines];
  const depth = (line: string): number => line.split("[").length - line.split("]").length;
  for (let at = 0; at < lines.length; at++) {
    if (!ARRAY_START.test(lines[at])) continue;
    const first = at;
    for (let open = depth(lines[at]); open > 0 && at + 1 < lines.length; open += depth(lines[at])) {
      joined[first] += lines[++at];
      joined[at] = "";
    }
  }
  return joined;
}

/** An array of arrays is a table, one of several arrays is a row, and a lone array is a column. */
function arrayRows(line: string, isAlone: boolean): string {
  const rows = line.split("]").map((part) => part.slice(part.lastIndexOf("[") + 1).trim());
  const filled = rows.filter((row) => /\d/.test(row));
  return filled.length === 1 && isAlone ? filled[0].replaceAll(",", "\n") : filled.join("\n");
}
