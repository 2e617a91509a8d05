/** `dvs log --input`: the frame log of a terminal's capture. */
import { InputError } from "../../formats/input-error";
import { readCapture } from "../../formats/wire/capture";
import type { Decoder } from "../../formats/wire/decoder";
import { counted } from "../../formats/event-text";
import { Logbook, type LogOptions, type LogResult } from "./logbook";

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
    return "holds only damaged records. Check the cable, and that the terminal does not wrap long lines.";
  }
  return NO_RECORD;
}
