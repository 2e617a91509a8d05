/** Durations from tables that hold something else: starts and ends, or a histogram. */
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { counted } from "../event-text";
import { InputError } from "../input-error";
import { columnLabel } from "./columns";
import type { Job } from "./job-rows";
import type { Durations, Table } from "./table";
import type { Column } from "./table/layout";
import { cyclesPer, splitUnit } from "./table/units";

/** A Cortex-M's cycle counter and Arduino's micros() start again here. */
const WRAP = 2 ** 32;
const MAX_HISTOGRAM_JOBS = 5_000_000;

export function spans(table: Table, pairs: Column[][]): Durations[] {
  const { subject, options } = table.source;
  const { values, lines } = table.numbers(pairs.flat());
  return pairs.map(([first, last], task) => {
    const [starts, ends] = values.slice(2 * task);
    const factor =
      first.unit && last.unit
        ? cyclesPer(last.unit, options.topHz) / cyclesPer(first.unit, options.topHz)
        : 1;
    const length = (start: number, row: number): number => {
      const end = ends[row] * factor;
      if (!(end < start)) return end - start;
      if (Number.isInteger(start - end) && start < WRAP && start - end > WRAP / 2) return end - start + WRAP;
      throw new InputError(
        `${subject}, line ${lines[row]}: ${columnLabel(last)} is before ${columnLabel(first)}. Correct it, or give --between the start first.`,
      );
    };
    const name = splitUnit(first.name).stem.replace(
      /[ _.-]*(start(ed)?|begin|enter|entry)[ _.-]*(time)?/i,
      "",
    );
    const column = first.unit ? first : { ...first, unit: last.unit };
    return { name: name || `task${task + 1}`, column, values: starts.map(length), lines };
  });
}

/** Each row as often as `column` says, shuffled, and in the same order every time. */
export function fromHistogram(table: Table, rows: Job[], column: Column): Job[] {
  const { subject, tell } = table.source;
  const { values, lines } = table.numbers([column]);
  const counts = new Map(Array.from(lines, (line, row) => [line, values[0][row]]));
  const jobs: Job[] = [];
  for (const row of rows) {
    const count = counts.get(row.line) ?? NaN;
    if (!Number.isInteger(count) || count < 0 || jobs.length + count > MAX_HISTOGRAM_JOBS) {
      throw new InputError(
        `${subject}, line ${row.line}, ${columnLabel(column)}: the counts must be whole numbers, and 5 million in all at most. Check --counts.`,
      );
    }
    for (let copy = 0; copy < count; copy++) jobs.push(row);
  }
  const random = xoroshiro128plus(1);
  for (let last = jobs.length - 1; last > 0; last--) {
    const other = uniformInt(random, 0, last);
    [jobs[last], jobs[other]] = [jobs[other], jobs[last]];
  }
  tell(`its ${counted(jobs.length, "job")} run in a shuffled order, so bursts and drift do not show.`);
  const tasks = [...new Set(rows.map(({ task }) => task))];
  return jobs.sort((a, b) => tasks.indexOf(a.task) - tasks.indexOf(b.task));
}
