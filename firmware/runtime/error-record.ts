/** Tells of an exception. It is JavaScript on every board. */
import { textOf } from "../../hal/espruino/stand-ins";
import { taskSet } from "../kernel/setup";
import { ERROR } from "../telemetry/records";
import { app } from "./board-setup";

declare function btoa(text: string): string;

const ERROR_CHARACTERS = 64;

let lastError = "";
let lastErrorFrame = 0;

/**
 * A record, or a sentence in a build that sends none.
 * Undefined for one that was sent a moment ago: the same error in every frame would fill the link.
 */
export function errorRecord(task: number, frame: number, error: unknown, place?: number): string | undefined {
  const thrown = (error || {}) as Partial<Error>;
  // Machine code is in no stack, so it has a line of its own, after the interpreter's.
  const stack = excerpt(thrown.stack) + (app.hasMachineCode ? " bootcde:0:" + place + " " : "");
  const text = taskSet.sendsRecords
    ? task + "," + btoa(excerpt(thrown.message || textOf(error))) + "," + btoa(stack)
    : app.taskNames[task] + " threw: " + excerpt(thrown.message || textOf(error));
  if (text === lastError && Math.abs(frame - lastErrorFrame) < taskSet.aboutEveryFrames) return undefined;
  lastError = text;
  lastErrorFrame = frame;
  return taskSet.sendsRecords ? ERROR + frame + "," + text : text;
}

function excerpt(value: unknown): string {
  return ("" + value).substr(0, ERROR_CHARACTERS);
}
