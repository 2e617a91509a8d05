/** What a table's columns are, where they are plainly not durations. */
import { folded, withoutUnit } from "./columns";
import { holdsLevels, isPinName, packedPins } from "./levels";
import type { Column } from "./table/layout";
import { findTotals } from "./totals";

export const ROLES = {
  text: "is text",
  empty: "is empty",
  task: "looks like each job's task",
  stamp: "looks like a time stamp",
  counter: "looks like a frame counter",
  level: "looks like a pin's level",
  counts: "looks like the counts of a histogram",
  total: "looks like a total",
  other: "looks like no duration",
};
export type Role = keyof typeof ROLES;

export interface Roles {
  of: Map<Column, Role>;
  /** The stamps that are a job's start and end. */
  spans: [Column, Column][];
}

/** The columns of numbers, with 0 for what is missing. */
type Numbers = Map<Column, Float64Array>;

const TASK_NAME =
  /^((task|thread|job|func|function|handler|isr) ?(name|id|no\.?|nr|num|number|#)|task|thread|tid)$/;
/** These name tasks only if their values come again. */
const LABEL_NAME = /^(id|name|job|func|function|routine|handler|section|process)$/;
const STAMP_NAME = /time ?stamp|^(date ?time|epoch|unix ?time|uptime)$/;
const CLOCK_NAME =
  /^(t|ts|time|date|stamp|clock|elapsed|elapsed time|start|end|release|millis|micros|ticks?|seconds|secs?|[mμun]?s)$/;
const COUNTER_NAME =
  /^(#|[nik]|no\.?|nr\.?|id|idx|index|row|seq|sequence|count|counter|unnamed: 0|n?(frame|sample|iter|iteration|step|run)s? ?(#|no\.?|nr|num|number|id|idx|index|count)?)$/;
export const FRAME_NAME =
  /^n?(frame|iter|iteration|loop|round|step|tick) ?(#|no\.?|nr|num|number|id|idx|index)?$/;
const COUNTS_NAME =
  /^(n|#|num|number|counts?|freq|frequency|occurrences|hits|(n|num|number of)? ?(samples|jobs|calls|runs)|\w+ count)$/;
const BINS_NAME = /^(bin|bucket|upper|range)s?\b/;
const OTHER_NAME = /^(prio|priority|deadline|period|budget|slack|hz|[km]hz)$|percent/;
const OTHER_UNIT = /[([]([mμu]?[avwj]|[kmg]?hz|%|°?c)[)\]]$/;
const START_WORD = /(^| )(start(ed)?|begin|enter|entry)( time)?(?= |$)/;
const END_WORD = /(^| )(end(ed)?|stop(ped)?|finish(ed)?|exit)( time)?(?= |$)/;

export function findRoles(columns: Column[], recorded: Numbers): Roles {
  const numbers: Numbers = new Map(
    [...recorded].map(([column, values]) => [
      column,
      values.includes(NaN) ? values.map((value) => value || 0) : values,
    ]),
  );
  const of = new Map<Column, Role>();
  const rest = (): Numbers => new Map([...numbers].filter(([column]) => !of.has(column)));
  for (const column of columns) if (column.kind === "text" && holdsLevels(column)) of.set(column, "level");
  const hasEvents = of.size > 0;
  const task = findTaskColumn(columns);
  if (task) of.set(task, "task");
  const histogram = findHistogram(columns, rest(), task);
  if (histogram) of.set(histogram, "counts");
  const spans = histogram ? [] : findSpans(rest(), task !== undefined);
  for (const column of spans.flat()) of.set(column, "stamp");
  for (const column of columns) {
    if (of.has(column)) continue;
    const own = numbers.get(column);
    const others = [...numbers.values()].filter((other) => other !== own);
    // A histogram's bins rise as a clock does.
    const role = own
      ? !histogram && numberRole(column, own, others, { hasTasks: task !== undefined, hasEvents })
      : column.kind === "text"
        ? "text"
        : "empty";
    if (role) of.set(column, role);
  }
  const hasClock = [...of.values()].includes("stamp");
  const areAllLevels = [...numbers.values()].every((values) => isBinary(values) && values.length > 20);
  for (const [column, values] of rest()) {
    const isPin = hasClock || (values.includes(0) && (isPinName(column) || areAllLevels));
    if (packedPins(column) || (isPin && isBinary(values))) of.set(column, "level");
  }
  for (const column of findTotals(rest())) of.set(column, "total");
  return { of, spans };
}

export function hasTaskName({ name, kind, sample }: Column): boolean {
  if (!TASK_NAME.test(words(name))) return false;
  if (kind === "text") return true;
  // A task can itself be called "task", and its cycles are not a few small numbers that come again.
  const isId = !/^(task|thread)$/.test(words(name));
  return kind === "numbers" && (isId || (areSmall(sample) && repeats(sample)));
}

/** By its name, or because a few labels take turns in it. */
export function findTaskColumn(columns: Column[]): Column | undefined {
  if (columns.length < 2) return undefined;
  const isBesideCycles = columns.some(({ sample }) => sample.every((cell) => /^[1-9]\d{3,}$/.test(cell)));
  const hasClock = columns.some(
    ({ name }) => STAMP_NAME.test(folded(name)) || CLOCK_NAME.test(withoutUnit(name)),
  );
  const isLabels = (column: Column): boolean =>
    column.kind === "text"
      ? !holdsLevels(column)
      : isBesideCycles &&
        column.sample.every((cell) => /^\d\d?$/.test(cell)) &&
        !(hasClock && holdsLevels(column));
  const named = columns.filter(hasTaskName);
  return (
    named.find(({ kind }) => kind === "text") ??
    named[0] ??
    columns.find(
      ({ name, kind, sample }) =>
        LABEL_NAME.test(words(name)) && repeats(sample) && (kind === "text" || areSmall(sample)),
    ) ??
    columns.find((column) => isLabels(column) && takesTurns(column.sample))
  );
}

function isBinary(values: Float64Array): boolean {
  return values.every((value) => value === 0 || value === 1);
}

function areSmall(cells: string[]): boolean {
  return cells.every((cell) => /^\d{1,3}$/.test(cell));
}

export function repeats(labels: string[]): boolean {
  const { size } = new Set(labels);
  return size > 1 && size <= (labels.length + 1) / 2;
}

function takesTurns(labels: string[]): boolean {
  const { size } = new Set(labels);
  const strays = labels.filter(
    (label, row) => label === labels[row - 1] || (row >= size && label !== labels[row - size]),
  ).length;
  return repeats(labels) && strays <= labels.length / 10;
}

/** "startTime (us)" and "start_time" alike. */
function words(name: string): string {
  return withoutUnit(name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2"));
}

/** A clock or a counter starts again where two recordings were joined. */
function rises(values: Float64Array, mayStall = false): boolean {
  const isStray = (row: number): boolean =>
    values[row] < values[row - 1] || (!mayStall && values[row] === values[row - 1]);
  const strays = values.reduce((count, _, row) => count + Number(isStray(row)), 0);
  return values.length > 1 && strays <= values.length / 20 && values.some((value) => value !== values[0]);
}

/** The column of counts, beside one of bins. */
function findHistogram(columns: Column[], numbers: Numbers, task?: Column): Column | undefined {
  if (numbers.size > 5 || (task && takesTurns(task.sample))) return undefined;
  const isBins = (column: Column): boolean => {
    const [name, values] = [words(column.name), numbers.get(column)];
    if (BINS_NAME.test(name)) return true;
    if (!values) return column.sample.every((cell) => /^[<>[(]?[\d.]+\D{1,6}[\d.]*\D{0,3}$/.test(cell));
    const isInOrder = task !== undefined || rises(values) || rises(values.toReversed());
    return isInOrder && !COUNTER_NAME.test(name) && !STAMP_NAME.test(name);
  };
  const isCounts = ([column, values]: [Column, Float64Array]): boolean =>
    (COUNTS_NAME.test(words(column.name)) ||
      (columns.length === 2 && BINS_NAME.test(words(columns[0].name)) && column.index > 0)) &&
    !column.unit &&
    !/cycle|tick/i.test(column.name) &&
    values.every(Number.isInteger) &&
    !values.every((value, row) => value === values[0] + row) &&
    columns.some((other) => other !== column && other !== task && isBins(other));
  return [...numbers].find(isCounts)?.[0];
}

function findSpans(numbers: Numbers, hasTasks: boolean): [Column, Column][] {
  const spans: [Column, Column][] = [];
  for (const [first, starts] of numbers) {
    const stem = words(first.name).replace(START_WORD, "|");
    const isEnd = ([last, ends]: [Column, Float64Array]): boolean => {
      if (last === first || spans.flat().some((column) => column === first || column === last)) return false;
      if (stem.includes("|") && stem === words(last.name).replace(END_WORD, "|")) {
        const early = ends.reduce((count, end, row) => count + Number(end < starts[row]), 0);
        return early <= ends.length / 4 && (hasTasks || stem !== "|" || rises(starts) || ends.length < 20);
      }
      // Under other names, they show by taking turns along one clock.
      return (
        last.index === first.index + 1 &&
        ends.length >= 4 &&
        ends.every((end, row) => starts[row] < end && !(starts[row + 1] < end)) &&
        ends[ends.length - 1] - starts[0] > 2 * ends.length * Number(Number.isInteger(ends[0]))
      );
    };
    const last = [...numbers].find(isEnd);
    if (last) spans.push([first, last[0]]);
  }
  return spans;
}

/** Work can grow steadily too, so rising is never enough: it takes a telling name, or a start that no work has. */
function numberRole(
  column: Column,
  values: Float64Array,
  others: Float64Array[],
  { hasTasks, hasEvents }: { hasTasks: boolean; hasEvents: boolean },
): Role | undefined {
  const name = withoutUnit(column.name);
  if (STAMP_NAME.test(name)) return "stamp";
  if (others.length === 0) return hasEvents && rises(values, true) ? "stamp" : undefined;
  if (hasTasks && [START_WORD, END_WORD, /^(release|arrival)/].some((word) => word.test(words(column.name))))
    return "stamp";
  if (OTHER_NAME.test(name) || OTHER_UNIT.test(folded(column.name))) return "other";
  const [first, last] = [values[0], values[values.length - 1]];
  const countsUp = values.length > 1 && values.every((value, row) => value === first + row);
  if ((COUNTER_NAME.test(name) && countsUp) || (hasTasks && FRAME_NAME.test(name))) return "counter";
  if (!rises(values, hasTasks)) return undefined;
  if (CLOCK_NAME.test(name)) return "stamp";
  if (/^(#|n?frame.*|index|idx|row|seq)$/.test(name) && COUNTER_NAME.test(name)) return "counter";

  const isLong = values.length >= 10 || (values.length >= 3 && others.some((other) => other[0] > 10 * last));
  if (countsUp && first <= 1 && isLong) return "counter";
  if (column.index > 0) return undefined;
  const isEpoch = [1, 1e3, 1e6, 1e9].some(
    (scale) => first > 1e9 * scale && last < Math.min(4e9 * scale, first * 1.001),
  );
  if (isEpoch && others.every((other) => first > 10 * other[0])) return "stamp";
  const toggles = (other: Float64Array): boolean => other.includes(0) && other.includes(1) && isBinary(other);
  if (values.length >= 4 && others.every(toggles)) return "stamp";
  return !column.name && first === 0 && values.length >= 5 ? "stamp" : undefined;
}
