/** Reads a table in the way that the options say. */
import { InputError } from "../input-error";
import { refusal } from "./advice";
import { columnLabel, distinctNames, reference, taskName, withoutUnit } from "./columns";
import { CurableError, flagsOf } from "./cure";
import { fromHistogram, spans } from "./durations";
import { intoFrames, type Job } from "./job-rows";
import type { Recording } from "./options";
import { pulses } from "./pulses";
import { findRoles, findTaskColumn, FRAME_NAME, hasTaskName, type Roles } from "./roles";
import type { Durations, Table } from "./table";
import type { Column } from "./table/layout";
import { isMissing } from "./table/numbers";

/** As Linux's tools name it. */
const IDLE_TASK = /^(<idle>|swapper\/\d)/;

export function fromTable(table: Table): Recording {
  const { source } = table;
  const { options } = source;
  const wanted = options.taskColumn === "none" ? undefined : options.taskColumn;
  const labels = wanted === undefined ? undefined : table.find(wanted, "--task-column");
  if (options.pulses) return intoFrames(pulses(table, labels), source);

  const named = options.columns?.length
    ? options.columns.map((name) => table.find(name, "--columns"))
    : undefined;
  const counts = options.counts === undefined ? undefined : table.find(options.counts, "--counts");
  const pairs = options.between?.map((pair) => pair.map((name) => table.find(name, "--between"))) ?? [];
  const all =
    named || pairs.length > 0
      ? [...(named ? durationsIn(table, named) : []), ...(pairs.length > 0 ? spans(table, pairs) : [])]
      : unnamedDurations(table, labels, counts);
  if (all.length === 1 && options.taskColumn === undefined) checkRowsAreFrames(table, all[0].column, pairs);
  table.toCycles(all);
  if (!labels && !counts) {
    return {
      tasks: distinctNames(all.map(({ name }) => name)),
      cycles: all.map(({ values }) => values),
      listsJobs: false,
      describeHole: (task, frame) =>
        `, line ${all[task].lines[frame]}, ${columnLabel(all[task].column)}: the value is missing`,
    };
  }
  if (all.length > 1) {
    throw new InputError(
      `${source.subject}: with ${labels ? "--task-column" : "--counts"}, a row has one duration. Name one with --columns or --between.`,
    );
  }
  const jobs = jobsOf(table, all[0], labels);
  if (counts) return intoFrames(fromHistogram(table, jobs, counts), source);
  const frames = table.columns.find(
    ({ name, kind }) => kind === "numbers" && FRAME_NAME.test(withoutUnit(name)),
  );
  return intoFrames(jobs, source, frames && table.cells(frames, all[0].lines).map(Number));
}

function durationsIn(table: Table, columns: Column[]): Durations[] {
  const { values, lines } = table.numbers(columns);
  return columns.map((column, task) => ({ name: taskName(column), column, values: values[task], lines }));
}

function survey(table: Table): { all: Durations[]; roles: Roles } {
  const { missing } = table.source.options;
  const columns = table.columns.filter(
    ({ kind }) => kind === "numbers" || (kind === "empty" && missing === "zero"),
  );
  const all = columns.length > 0 ? durationsIn(table, columns) : [];
  return { all, roles: findRoles(table.columns, new Map(all.map(({ column, values }) => [column, values]))) };
}

/** With no --columns: every column, or the only one that can be a job's duration. */
function unnamedDurations(table: Table, labels?: Column, counts?: Column): Durations[] {
  const { subject, options } = table.source;
  const { all, roles } = survey(table);
  if (options.taskColumn !== undefined) {
    for (const [column, role] of roles.of) {
      if (role === "task" && column.kind === "text") roles.of.set(column, "text");
      else if (role === "task") roles.of.delete(column);
    }
  }
  if (labels) roles.of.set(labels, "task");
  if (counts) roles.of.set(counts, "counts");
  const rest = all.filter(({ column }) => !roles.of.has(column));
  const isPlain = labels || counts ? rest.length === 1 && roles.spans.length === 0 : roles.of.size === 0;
  if (isPlain) return rest;
  throw refusal(table.columns, roles, subject);
}

/** Jobs of several tasks, taken for the frames of one, would hide most of the load. */
function checkRowsAreFrames(table: Table, durations: Column, pairs: Column[][]): void {
  const { subject, tell } = table.source;
  const labels = findTaskColumn(table.columns);
  if (!labels || labels === durations || pairs.flat().includes(labels) || new Set(labels.sample).size < 2)
    return;
  const finding = `${columnLabel(labels)} looks like each job's task.`;
  const cure = { taskColumn: reference(labels, table.columns) };
  if (!hasTaskName(labels)) return tell(`${finding} If it is, add ${flagsOf(cure)}`);
  throw new CurableError(
    `${subject}: ${finding} If each row is a frame, add --task-column none. If it is a job, add`,
    cure,
  );
}

function jobsOf(table: Table, { name, column, values, lines }: Durations, labels?: Column): Job[] {
  const { subject, options, tell } = table.source;
  const hole = options.missing || options.every ? -1 : values.findIndex(Number.isNaN);
  if (hole >= 0) {
    throw new CurableError(
      `${subject}, line ${lines[hole]}, ${columnLabel(column)}: the value is missing. Give --missing zero to count it as no work, or to leave its frame out,`,
      { missing: "skip" },
    );
  }
  const cells = labels && table.cells(labels, lines);
  const unnamed =
    cells?.findIndex((cell) => cell === "" || (labels?.kind === "numbers" && isMissing(cell))) ?? -1;
  if (unnamed >= 0) {
    throw new InputError(
      `${subject}, line ${lines[unnamed]}, ${columnLabel(labels!)}: the job has no task. Name it, or start the line with #.`,
    );
  }
  const jobs = Array.from(values, (cycles, row) => ({
    task: cells?.[row] ?? name,
    cycles,
    line: lines[row],
  }));
  const work = jobs.filter(({ task }) => !IDLE_TASK.test(task));
  if (work.length < jobs.length) tell("left out the rows of the system's idle task.");
  return work;
}
