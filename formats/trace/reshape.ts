/** Text whose columns no separator marks, rewritten with tabs on the same lines. */
import type { Source } from "./options";
import { counted } from "../event-text";

export interface Reshaped {
  text: string;
  /** The columns' names, where no line is left to hold them. */
  names?: string[];
}

const SAMPLED_CHARACTERS = 1 << 16;
/** Serial monitors put the time of day before each line. */
const MONITOR_STAMP = /^("?)\[?\d\d:\d\d:\d\d[.,:]\d+(\] ?| -?> )/gm;
const PAIR =
  /(\p{L}[^,;\t:=|]{0,60}?) *[:=] *([^\s,;|:="]+(?:,\d+)?(?: (?:cycles|[mμµun]?s)(?= +[^ :=]|[,;\t|]| *$))?)/gu;

export function reshaped(text: string, source: Source): Reshaped {
  const { columns = [], taskColumn = "" } = source.options;
  const head = text.slice(0, SAMPLED_CHARACTERS);
  // Between blanks, labels and stamps are columns too, and whoever counts the columns has counted them.
  if ([...columns, taskColumn].some((name) => /^\d+$/.test(name)) && /([:=]|->|\]) +\S+ +\S/.test(head))
    return { text: byRule(text) };
  const bare = head.search(MONITOR_STAMP) < 0 ? text : text.replace(MONITOR_STAMP, "$1");
  return byLabels(bare, source) ?? { text: byRule(bare) };
}

/** `read:20,draw:50`, as plotters take it. A row ends when a name comes again, so it may take several lines. */
function byLabels(text: string, { tell }: Source): Reshaped | undefined {
  const holdsData = (line: string): boolean => /\d/.test(line) && !/^\s*(#|%|\/\/)/.test(line);
  const isPairs = (line: string): boolean =>
    /[:=] *[-+]?\d/.test(line) && /^[\s,;|"]*$/.test(line.replace(PAIR, ""));
  const sample = text.slice(0, SAMPLED_CHARACTERS).split("\n").filter(holdsData);
  if (sample.filter(isPairs).length <= sample.length * 0.6) return undefined;

  const names = new Set<string>();
  let row = new Map<string, string>();
  let otherLines = 0;
  const rows = text.split("\n").map((line) => {
    if (!holdsData(line)) return undefined;
    if (!isPairs(line)) return void otherLines++;
    const pairs = [...line.matchAll(PAIR)];
    const isNew = row.size === 0 || pairs.some(([, name]) => row.has(name));
    if (isNew) row = new Map();
    for (const [, name, value] of pairs) {
      names.add(name);
      row.set(name, value);
    }
    return isNew ? row : undefined;
  });
  if (otherLines > 0) tell(`left out ${counted(otherLines, "line")} with no name:value pairs.`);
  const cells = (values: Map<string, string>): string[] => [...names].map((name) => values.get(name) ?? "-");
  return { names: [...names], text: rows.map((values) => values && cells(values).join("\t")).join("\n") };
}

/** Under a rule with a run of dashes for each column, cells may hold blanks, and the header may take several lines. */
function byRule(text: string): string {
  const rule = /^ *-{2,}( +-+)+ *$/m.exec(text.slice(0, SAMPLED_CHARACTERS));
  if (!rule) return text;
  const runs = [...rule[0].matchAll(/-+/g)].map(({ index, 0: dashes }) => [index, index + dashes.length]);
  const overlaps = ({ index, 0: word }: RegExpExecArray): number[] =>
    runs.map(([from, to]) => Math.min(to, index + word.length) - Math.max(from, index));
  const cellsOf = (...lines: string[]): string[] => {
    const cells = runs.map(() => "");
    for (const word of lines.flatMap((line) => [...line.matchAll(/\S+/g)])) {
      const shared = overlaps(word);
      cells[shared.indexOf(Math.max(...shared))] += ` ${word[0]}`;
    }
    return cells.map((cell) => cell.trim());
  };
  const fitsColumns = (line = "", unbroken = /\S+( \S+)*/g): boolean =>
    line.trim() !== "" &&
    [...line.matchAll(unbroken)].every((words) => overlaps(words).filter((each) => each > 0).length === 1);

  const above = text.slice(0, rule.index).split("\n").slice(0, -1);
  const header = above.slice(above.findLastIndex((line) => !fitsColumns(line)) + 1);
  // A short title fits the first column too, but names no other.
  header.splice(
    0,
    header.findIndex((line) => !cellsOf(line).includes("")),
  );
  const below = text.slice(rule.index).split("\n");
  const isRow = (line: string): boolean => !/^\s*(#|%|\/\/|[-\s]*$)/.test(line) && !header.includes(line);
  if (header.length === 0 || !fitsColumns(below.find(isRow), /\S+/g)) return text;
  return [
    ...above.map((_, at) => (at === above.length - 1 ? cellsOf(...header).join("\t") : "")),
    ...below.map((line) =>
      isRow(line)
        ? cellsOf(line)
            .map((cell) => cell || "-")
            .join("\t")
        : "",
    ),
  ].join("\n");
}
