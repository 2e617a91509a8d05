/** A trace: what each job of each task took, in any of the forms in which people record that. */
import { readText } from "../files/text";
import { parseFrameLog } from "../frame-log-file";
import { InputError } from "../input-error";
import type { Workload } from "../workload";
import { withoutConsole } from "./console";
import { fromTable } from "./from-table";
import { fromFrameLog, fromJobTable, isFrameLog, isJobTable } from "./logged";
import type { Recording, Source, TraceOptions } from "./options";
import { settle } from "./settle";
import { Table } from "./table";

export type { TraceOptions };

export function readTrace(file: string, options: TraceOptions): Workload {
  const subject = `The trace ${file}`;
  const source: Source = { subject, options, tell: (clause) => options.onNotice?.(`${subject}: ${clause}`) };
  return settle(readRecording(file, source), source);
}

function readRecording(file: string, source: Source): Recording {
  const { subject, options } = source;
  const text = readText(file, "trace");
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
  const table = new Table(withoutConsole(text, subject), source);
  return isJobTable(table) && options.taskColumn === undefined ? fromJobTable(table) : fromTable(table);
}
