/** A trace: what each job of each task took, in any of the forms in which people record that. */
import { isOverLimit, readText } from "../files/text";
import { firstHeader, parseFrameLog, readFrameLog } from "../frame-log-file";
import { InputError } from "../input-error";
import type { Workload } from "../workload";
import { withoutConsole } from "./console";
import { CurableError, withWholeCure } from "./cure";
import { fromTable } from "./from-table";
import { fromFrameLog, fromJobTable, isFrameLog, isJobTable } from "./logged";
import type { Recording, Source, TraceOptions } from "./options";
import { reshaped } from "./reshape";
import { settle } from "./settle";
import { Table } from "./table";

export type { TraceOptions };

export function readTrace(file: string, options: TraceOptions): Workload {
  const subject = `The trace ${file}`;
  const source: Source = { subject, options, tell: (clause) => options.onNotice?.(`${subject}: ${clause}`) };
  // A frame log may be longer than any text that fits in memory.
  if (isOverLimit(file) && firstHeader(file, "trace"))
    return settle(fromFrameLog(readFrameLog(file, options.onNotice), source), source);
  const text = readText(file, "trace");
  const read = (from: Source): Workload => settle(readRecording(text, file, from), from);
  try {
    return read(source);
  } catch (error) {
    if (!(error instanceof CurableError)) throw error;
    const quiet = (): void => undefined;
    throw withWholeCure(error, subject, (cure) =>
      read({ subject, options: { ...options, ...cure, onNotice: quiet }, tell: quiet }),
    );
  }
}

function readRecording(text: string, file: string, source: Source): Recording {
  const { subject, options } = source;
  if (isFrameLog(text)) return fromFrameLog(parseFrameLog(text.split("\n"), file, options.onNotice), source);
  if (/~\d[A-Z].{8,}\*[0-9a-z]{1,7}/.test(text.slice(0, 1 << 16))) {
    throw new InputError(
      `${subject} is a capture of a board. Make a frame log of it with dvs log --input and --log, and give that.`,
    );
  }
  if (/^\s*(\{\s*"|\[\s*\{)/.test(text.slice(0, 100))) {
    throw new InputError(
      `${subject} is JSON, and no frame log. Give a table of durations, or name a workload file with --workload.`,
    );
  }
  const shaped = reshaped(withoutConsole(text, subject), source);
  const table = new Table(shaped.text, source, shaped.names);
  return isJobTable(table) && options.taskColumn === undefined ? fromJobTable(table) : fromTable(table);
}
