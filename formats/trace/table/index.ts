/** A table in a text: its columns, and their numbers as cycles. */
import { InputError } from "../../input-error";
import { largest } from "../../workload";
import { columnLabel, findColumn } from "../columns";
import { CurableError } from "../cure";
import type { Source } from "../options";
import { type Column, detectLayout, type Layout } from "./layout";
import { type DecimalMark, detectDecimalMark } from "./numbers";
import { Rows } from "./rows";
import { cyclesPer, type Unit } from "./units";
import { readValues, type Values } from "./values";

const MAX_CYCLES = 1e15;
/** No job is this short, so fractions that all lie below it are times. */
const FEWEST_PLAUSIBLE_CYCLES = 1000;

/** Amounts of work in the unit of `column`, each from the line beside it. */
export interface Durations {
  name: string;
  column: Column;
  values: Float64Array;
  lines: Int32Array;
}

export class Table {
  /** Without those that only pad the rows. */
  readonly columns: Column[];
  private readonly layout: Layout;
  private readonly givenMark: DecimalMark | undefined;

  constructor(
    private readonly text: string,
    readonly source: Source,
    names?: string[],
  ) {
    const { decimal } = source.options;
    this.givenMark = decimal && (decimal === "point" ? "." : ",");
    this.layout = detectLayout(text, source.subject, this.givenMark, names);
    this.columns = this.layout.columns.filter(
      ({ name, kind }) => kind !== "units" && (name !== "" || kind !== "empty"),
    );
  }

  /** The lines above the data. */
  get notes(): string[] {
    return this.layout.notes;
  }

  find(wanted: string, flag: string): Column {
    return findColumn(wanted.trim(), this.layout.columns, this.source.subject, flag);
  }

  numbers(columns: Column[]): Values {
    const { unit, missing, topHz } = this.source.options;
    const units = columns.map((column) => column.unit ?? unit ?? "cycles");
    // Between semicolons, 1.250 us may well be over a thousand.
    const hasPoints = columns.some(({ sample }) => sample.some((cell) => cell.includes(".")));
    const areTimes = units.some((each) => (hasPoints ? /^m?s$/ : /^[mun]?s$/).test(each));
    const samples = columns.map(({ sample }) => sample);
    const mark = this.givenMark ?? detectDecimalMark(samples, this.layout.separator === ";", areTimes);
    return readValues(this.text, this.layout, columns, { mark, unit, missing, topHz }, this.source.subject);
  }

  /** A column's cells on these lines, which are in order. */
  cells({ index }: Column, lines: Int32Array): string[] {
    const rows = new Rows(this.text, this.layout.separator, this.layout.aligned);
    return Array.from(lines, (line) => {
      while (rows.line < line && rows.next());
      return rows.cell(index).normalize();
    });
  }

  /** In place. Rounding makes 4.1 ms and 0.0041 s the same number of cycles. */
  toCycles(all: Durations[]): void {
    const units = this.unitsOf(all);
    all.forEach(({ column, values, lines }, task) => {
      const factor = cyclesPer(units[task], this.source.options.topHz);
      for (let row = 0; row < values.length; row++) {
        const value = values[row];
        values[row] = Math.abs(units[task] === "cycles" ? value : Math.round(value * factor));
        if (!(value < 0 || values[row] > MAX_CYCLES)) continue;
        const problem =
          value < 0
            ? "cannot be an amount of work. Correct it, or choose other --columns."
            : "is over 1e15 cycles. Check --unit and --columns.";
        throw new InputError(
          `${this.source.subject}, line ${lines[row]}, ${columnLabel(column)}: ${value} ${problem}`,
        );
      }
    });
  }

  private unitsOf(all: Durations[]): Unit[] {
    const { subject, options } = this.source;
    const stated = all.map(({ column }) => column).filter(({ unit }) => unit);
    const bare = all.filter(({ column }) => !column.unit);
    const other = stated.find(({ unit }) => unit !== (options.unit ?? "cycles"));
    const isForBare = bare.length > 0 && stated.some(({ unit }) => unit === options.unit);
    if (other && !isForBare) {
      const fact = `${subject}: ${columnLabel(other)} is in ${other.unit}`;
      if (bare.length === 0 && options.unit)
        throw new InputError(`${fact}, not in ${options.unit}. Leave out --unit: each column names its own.`);
      if (bare.length > 0) {
        const lead = `${fact}, and ${columnLabel(bare[0].column)} names no unit. Write one after its name, such as (cycles)`;
        throw other.unit?.includes("cycles")
          ? new InputError(lead)
          : new CurableError(`${lead}, or if it is the same, give`, { unit: other.unit });
      }
    }
    if (!options.unit) refuseTimes(bare, subject);
    return all.map(({ column }) => column.unit ?? options.unit ?? "cycles");
  }
}

function refuseTimes(bare: Durations[], subject: string): void {
  const most = Math.max(...bare.map(({ values }) => largest(values)));
  if (most >= FEWEST_PLAUSIBLE_CYCLES || !bare.some(({ values }) => values.some((value) => value % 1 > 0)))
    return;
  throw new CurableError(
    `${subject} holds fractions no larger than ${Number(most.toPrecision(6))}, which look like times, not cycles. Give --unit s, ms, us or ns, or --unit cycles if they are cycles. The likeliest is`,
    { unit: most < 0.5 ? "s" : "ms" },
  );
}
