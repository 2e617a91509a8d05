/** Jobs from a logic analyser's levels, or from a log of starts and ends. */
import { quoted } from "../files/text";
import { InputError } from "../input-error";
import { columnLabel, distinctNames, folded, taskName } from "./columns";
import type { Job } from "./job-rows";
import { holdsLevels, levelOf, packedPins } from "./levels";
import type { Table } from "./table";
import type { Column } from "./table/layout";
import { hertzOf } from "./table/units";

interface Pin {
  name: string;
  column: Column;
  level(cell: string): number;
}

/** When each row was taken, in the unit of `column`. */
interface Clock {
  column: Column;
  times: Float64Array;
  lines: Int32Array;
}

/** A job for each pulse, in the order of their starts. It belongs to its pin, or to the task in `labels`. */
export function pulses(table: Table, labels?: Column): Job[] {
  const { subject, options, tell } = table.source;
  const pins = chosenPins(table, labels);
  const { column: clock, times, lines } = clockOf(table, pins, labels);
  const fault = (row: number, problem: string): InputError =>
    new InputError(`${subject}, line ${lines[row]}: ${problem}`);
  if (times.includes(NaN))
    throw fault(
      times.findIndex(Number.isNaN),
      `${columnLabel(clock)} has no value. Correct or remove the line.`,
    );
  const stray = times.findIndex((time, row) => !(time >= (times[row - 1] ?? -Infinity)));
  if (stray >= 0)
    throw fault(stray, `${columnLabel(clock)} does not go on from the line before. Sort the rows by time.`);
  const names = labels && table.cells(labels, lines);
  const found: { task: string; from: number; length: number }[] = [];
  const quiet = pins.filter((pin) => {
    const before = found.length;
    const started = new Map<string, number>();
    table.cells(pin.column, lines).forEach((cell, row) => {
      if (cell === "") return;
      const level = pin.level(cell);
      if (Number.isNaN(level)) {
        const problem = `is ${quoted(cell)}, and a level is 0 or 1. Name the pins with --columns.`;
        throw fault(row, `${columnLabel(pin.column)} ${problem}`);
      }
      const task = names?.[row] ?? pin.name;
      const from = started.get(task);
      if (level === Number(options.pulses === "high")) started.set(task, from ?? row);
      else if (started.delete(task)) found.push({ task, from: from!, length: times[row] - times[from!] });
    });
    if (found.length === before) return true;
    for (const task of started.keys()) tell(`the last pulse of ${quoted(task)} has no end, and is left out.`);
  });
  if (found.length === 0)
    throw new InputError(
      `${subject} has no whole ${options.pulses} pulse. Record for longer, or check --pulses and --columns.`,
    );
  if (quiet.length > 0)
    tell(`left out ${quiet.map(({ name }) => quoted(name)).join(", ")}, with no whole pulse.`);
  found.sort((a, b) => a.from - b.from);
  const lengths = Float64Array.from(found, ({ length }) => length);
  table.toCycles([
    { name: "", column: clock, values: lengths, lines: Int32Array.from(found, ({ from }) => lines[from]) },
  ]);
  return found.map(({ task, from }, job) => ({ task, cycles: lengths[job], line: lines[from] }));
}

function chosenPins(table: Table, labels?: Column): Pin[] {
  const pinsIn = (column: Column): Pin[] =>
    packedPins(column)?.map((pin) => ({ ...pin, column })) ?? [
      { name: taskName(column), column, level: levelOf },
    ];
  const all = withOwnNames(
    table,
    table.columns.filter((each) => each !== labels && holdsLevels(each)).flatMap(pinsIn),
  );
  const named = table.source.options.columns?.flatMap((wanted) => {
    const pin = all.find(({ name }) => folded(name) === folded(wanted));
    if (pin) return [pin];
    const column = table.find(wanted, "--columns");
    return holdsLevels(column) ? all.filter((each) => each.column === column) : pinsIn(column);
  });
  const pins = named?.length ? named : all;
  if (pins.length > 0) return labels ? pins.slice(0, 1) : pins;
  throw new InputError(
    `${table.source.subject}: --pulses needs a column of levels, 0 or 1, for each pin. Export those, or name them with --columns.`,
  );
}

/** Pins of one name would become one task. An export that calls them all alike may list their names above the table. */
function withOwnNames(table: Table, pins: Pin[]): Pin[] {
  const given = pins.map(({ name }) => name);
  const areNamed = new Set(given).size === pins.length && pins.every(({ column }) => column.name);
  const listed = table.notes
    .map((note) => /\bchannels\b[^:]*:(.*)/i.exec(note)?.[1].split(","))
    .find(Boolean);
  const names = distinctNames(
    !areNamed && listed?.length === pins.length ? listed.map((name) => name.trim()) : given,
  );
  return pins.map((pin, at) => ({ ...pin, name: names[at] }));
}

function clockOf(table: Table, pins: Pin[], labels?: Column): Clock {
  const { subject, options } = table.source;
  const hz = options.sampleRate ?? statedHz(table.notes);
  const others = table.columns.filter(
    (each) => each.kind === "numbers" && each !== labels && !holdsLevels(each),
  );
  const clock =
    others.find(({ name, unit }) => unit ?? /time|^samples?\b/i.test(name)) ??
    (hz ? others.find(onlyRises) : others[0]);
  const column = clock ?? pins[0].column;
  const { values, lines } = table.numbers([column]);
  const [times] = values;
  const step = times[1] - times[0];
  // The rate tells what a clock without a unit counts.
  const isSampled =
    !clock || (!clock.unit && !options.unit && times.every((time, row) => time === times[0] + row * step));
  if (hz && (isSampled || (!clock.unit && /^samples?\b/i.test(clock.name))))
    return {
      column: { ...column, unit: "s" },
      times: times.map((time, row) => (isSampled ? row : time) / hz),
      lines,
    };
  if (clock) return { column, times, lines };
  throw new InputError(
    `${subject}: --pulses needs a column of times. If each row is one sample, give their rate, such as --sample-rate 1MHz.`,
  );
}

function onlyRises({ sample }: Column): boolean {
  return sample.every((cell, row) => !(Number(cell) <= Number(sample[row - 1])));
}

function statedHz(notes: string[]): number | undefined {
  const rates = notes.map((note) => /sampl(?:e|ing)[ _]?(?:rate|frequency)\W*(\d[^,;"]*)/i.exec(note)?.[1]);
  return rates.map((rate) => hertzOf(rate ?? "")).find(Boolean);
}
