/** The record of an exception. It is JavaScript on every board. */
import { ERROR } from "../telemetry/records";
import { taskSet } from "../kernel/setup";

declare function btoa(text: string): string;

const ERROR_CHARACTERS = 64;

let lastError = "";
let lastErrorFrame = 0;

/** Undefined for one that was sent a moment ago: the same error in every frame would fill the link.  */
export function errorRecord(task: number, frame: number, error: unknown): string | undefined {
  const thrown = (error || {}) as Partial<Error>;
  const text = task + "," + excerpt(thrown.message || error) + "," + excerpt(thrown.stack);
  if (text === lastError && Math.abs(frame - lastErrorFrame) < taskSet.aboutEveryFrames) return undefined;
  lastError = text;
  lastErrorFrame = frame;
  return ERROR + frame + "," + text;
}

function excerpt(value: unknown): string {
  return btoa(("" + value).substr(0, ERROR_CHARACTERS));
}
