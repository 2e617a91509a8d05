import type { Unit } from "./table/units";

/** Values for some tasks, by name or by number from 1. */
export type ByTask = Readonly<Record<string, number>>;

export interface RateChoices {
  every?: ByTask;
  offset?: ByTask;
}

/** A column goes by its name, in any letter case, or by its number from 1. */
export interface TraceOptions extends RateChoices {
  /** A time in the trace means that long at this speed. */
  topHz: number;
  /** The tasks, in the order in which they run. All by default. With `taskColumn`, the one column of durations. */
  columns?: readonly string[];
  /** Each row is a job, and this column says whose. "none" says that each row is a frame. */
  taskColumn?: string;
  /** Pairs of columns that hold each job's start and end. */
  between?: readonly (readonly [start: string, end: string])[];
  /** The columns are pins, and a job is a pulse of this level. */
  pulses?: "high" | "low";
  /** Rows a second, for pins that were exported without times. */
  sampleRate?: number;
  /** The table is a histogram, and this column says how many jobs each row stands for. */
  counts?: string;
  /** For the columns that name none. Cycles by default. */
  unit?: Unit;
  /** Leave out a row that lacks a value, or count the value as no work. By default it is an error. */
  missing?: "skip" | "zero";
  /** Only for a file that leaves it open. */
  decimal?: "point" | "comma";
  /** Hears of all that was left out or taken for granted. */
  onNotice?(sentence: string): void;
}

/** A trace that is being read. */
export interface Source {
  /** "The trace a.csv", with which every message starts. */
  subject: string;
  options: TraceOptions;
  tell(clause: string): void;
}

/** The cycles of each task in each frame, as they were recorded: NaN where there is no value. */
export interface Recording {
  tasks: string[];
  cycles: Float64Array[];
  /** The rates, if the file states them. */
  every?: number[];
  /** The file lists jobs, so a task that is absent from a frame may well have a rate of its own. */
  listsJobs: boolean;
  /** Says where and how a value is missing, for a message. */
  describeHole(task: number, frame: number): string;
}
