/* Compiles an app's TypeScript into JavaScript that Espruino runs correctly and that a time-out can stop. */
import * as t from "@babel/types";
import type { App } from "../../firmware/app";
import { pico } from "../../hal/boards/espruino";
import type { Board } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import { emit } from "./emit/emit";
import { linkMaths, standInForMaths } from "./emit/native-maths";
import { instrument, type Stopping } from "./preempt/instrument";
import { judgeRefusals } from "./preempt/judge-refusals";
import type { Bulk, Linked } from "../numeric";
import { lower } from "./lower";
import { MachineCode } from "./machine-code";
import type { Overrun } from "./preempt/reach";
import { listLateSettings } from "./read/late-settings";
import { addRateControl } from "./read/rate-control";
import { markKeptNames } from "./read/kept-names";
import type { AppSource } from "./read/read-app";
import { addTaskTable } from "./read/task-table";
import { type AppFacts, habitsOf, needsOf } from "../analysis/facts";
import { dropUnused, tidy } from "./emit/tidy";
import { mark } from "../syntax/marks";
import { dropRefusedJit, listClampedFractions, listDebuggers } from "./lower/differences";

export type { AppFacts, Bulk };
export type { StopCause } from "./preempt/causes";
export { checkEspruinoCode } from "./emit/check";
export { type AppSource, readApp } from "./read/read-app";
export type { Given, Use } from "../analysis/uses";

/** The line of the whole bundle on which `code` stands. */
const CODE_LINE = 2;
const BARE_POSITION = /^(\.?bootcde:)?\d+:\d+$/;
/** A stack also quotes code, such as `a?2:5`, and may have been cut off in the middle of a number. */
const STACK_POSITION = /bootcde:(\d+):([1-9]\d*)(?=\D)/g;

export interface CompiledTasks extends Stopping {
  /** One line of ASCII that keeps the contract of firmware/runtime/abi.ts. */
  code: string;
  /** Sentences, each with file and line, on what will not do as its author expects. */
  warnings: string[];
  facts: AppFacts;
  /** For each task, whether `$R` can go on with a stopped job. With "kill", only those that may span frames. */
  resumable: boolean[];
  /** Of the tasks that are compiled. With it, the code sets `$A`. */
  machineCode?: Linked["code"];
  /** The compiled function to leave out first, if the app has no room. */
  bulkiest?: Bulk;
  /** Of the machine code that interpreted calls of `Math` use. */
  mathsBytes: number;
  /** From an exception's `stack` on the board, or a bare "LINE:COLUMN", to "app.ts:12". */
  placeOf(stack: string): string | undefined;
}

/** A fault in code that only the console could reach costs that code, and not the build. */
export async function compileTasks(
  app: AppSource,
  overrun: Overrun,
  board: Board = pico,
  hasNativeMaths = false,
  leftOut: Bulk[] = [],
): Promise<CompiledTasks> {
  try {
    return await compile(app, overrun, board, hasNativeMaths, leftOut);
  } catch (error) {
    if (!(error instanceof InputError) || app.kept.size === 0) throw error;
    const tasks = await compile(await app.withoutConsoleCode(), overrun, board, hasNativeMaths, leftOut);
    tasks.warnings.push(
      `${error.message} Until then, the console does not see the app's functions and variables.`,
    );
    return tasks;
  }
}

async function compile(
  app: AppSource,
  overrun: Overrun,
  board: Board,
  hasNativeMaths: boolean,
  leftOut: Bulk[],
): Promise<CompiledTasks> {
  const { tasks, frameMs, allow = [] } = app.settings as App;
  const script = t.cloneNode(app.script);
  const warnings = [...app.warnings, ...listLateSettings(script, app.appName), ...listDebuggers(script)];
  const spansFrames = addRateControl(script, tasks);
  const resumable = spansFrames.map((spans) => spans || overrun === "suspend");
  addTaskTable(script, app.appName);
  markKeptNames(script, app.kept);
  const machine = new MachineCode(app.settings as App, board, leftOut);
  const lowered = mark(lower(script, machine.prepare), { runs: app.runs });
  warnings.push(...judgeRefusals(lowered, allow));
  if (hasNativeMaths) standInForMaths(lowered);
  dropUnused(lowered);
  warnings.push(...dropRefusedJit(lowered), ...listClampedFractions(lowered, machine.exactStores));
  const habits = habitsOf(lowered);
  const needs = tasks.map(({ wcec }, task) => ({
    wcec,
    isResumable: resumable[task],
    spansFrames: spansFrames[task],
    isCompiled: machine.compiles(task),
  }));
  const { program, ...stopping } = instrument(lowered, needs, board, frameMs / 1000);
  machine.link(program, resumable, stopping);
  warnings.push(...machine.notices);
  dropUnused(program);
  tidy(program);
  const facts = { ...habits, ...needsOf(program) };
  facts.hasCheckpoints ||= machine.linked !== undefined && stopping.stopCycles.some((cycles) => cycles > 0);
  const mathsBytes = hasNativeMaths ? linkMaths(program, board.device!.boardIds) : 0;
  const { code, placeAt } = await emit(program);

  const placeOf = (stack: string): string | undefined =>
    (BARE_POSITION.test(stack)
      ? [...stack.matchAll(/(\d+):([1-9]\d*)/g)]
      : [...stack.matchAll(STACK_POSITION)]
    )
      .map(([, line, column]) =>
        Number(line) === CODE_LINE
          ? placeAt(Number(column) - 1)
          : machine.placeAt(Number(line), Number(column)),
      )
      .find((place) => place !== undefined);
  return {
    code,
    ...stopping,
    warnings,
    facts,
    resumable,
    placeOf,
    mathsBytes,
    machineCode: machine.linked?.code,
    bulkiest: machine.linked?.bulkiest,
  };
}
