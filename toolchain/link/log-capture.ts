/** `dvs log --input`: the frame log of a terminal's capture, from a file or as it arrives. */
import { addAbortSignal, type Readable } from "node:stream";
import { fileError } from "../../formats/files/file-error";
import { InputError } from "../../formats/input-error";
import { readCapture } from "../../formats/wire/capture";
import { LiveCapture } from "../../formats/wire/live-capture";
import type { Decoder } from "../../formats/wire/decoder";
import { counted } from "../../formats/event-text";
import { type LiveLogOptions, Logbook, type LogOptions, type LogResult, timerMs } from "./logbook";

export function logCapture(file: string, options: LogOptions = {}): LogResult {
  const text = readCapture(file);
  // A wrong file is refused before all of it is printed as an app's output.
  if (!/~\d[A-Z]/.test(text)) throw new InputError(`The capture ${file} ${NO_RECORD}`);
  const logbook = new Logbook(options);
  logbook.decoder.push(text);
  const result = logbook.close();
  if (!logbook.header) throw new InputError(`The capture ${file} ${whyUnreadable(logbook.decoder)}`);
  return result;
}

/** Follows standard input until it ends, or the log does. */
export async function logInput(input: Readable, options: LiveLogOptions): Promise<LogResult> {
  const { seconds, signal } = options;
  const logbook = new Logbook(options);
  const capture = new LiveCapture();
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const timer = seconds === undefined ? undefined : setTimeout(end, timerMs(seconds));
  signal?.addEventListener("abort", end);
  logbook.decoder.scanner.joinMidLine();
  try {
    for await (const bytes of addAbortSignal(ending.signal, input)) {
      logbook.decoder.push(capture.take(bytes));
      if (logbook.isFull) break;
    }
    logbook.decoder.push(capture.end());
  } catch (error) {
    if (!ending.signal.aborted)
      throw input.errored === error ? fileError(error, "read", "standard input") : error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", end);
  }
  const result = logbook.close();
  if (logbook.header || signal?.aborted) return result;
  throw new InputError(`Standard input ${whyUnreadable(logbook.decoder)}`);
}

const NO_RECORD =
  "holds no record of a board. Give what a terminal saved while the app ran, at the app's baud rate. " +
  '(A frame log goes to "dvs report".)';

function whyUnreadable({ scanner, unexplainedFrames }: Decoder): string {
  if (scanner.newerRecords > 0) return "is from a newer release. Update espruino-dvs.";
  if (unexplainedFrames > 0) {
    return (
      `holds ${counted(unexplainedFrames, "frame")}, but not the record that names their board and tasks. ` +
      "A board repeats it every 5 s (15 s with deepSleep, or once a frame if that is longer): capture for longer."
    );
  }
  if (scanner.damagedRecords > 0) {
    return "holds only damaged records. Check the baud rate, and that the terminal does not wrap long lines.";
  }
  return NO_RECORD;
}
