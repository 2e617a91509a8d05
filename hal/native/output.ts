/** The app's own output. The firmware's `print` waits once its buffer is full, and a job must not. */
import { OUTPUT_DROPPED_TEXT, OUTPUT_DROPPED_WORD } from "../framing";
import type { int } from "../int";
import { settings } from "./board-setup";
import { IN_FRAME, phase, remindAndSetTimer, OFF } from "./events";
import { claimFirmwareBuffer, flush } from "./console";
import { isFirmwaresTurn, queueText, sendText, sendWords } from "./sending";
import { takeBack } from "./stop-mode";
import { hasUsbHost } from "./usb";

/** The firmware's buffer holds 127 bytes, and it may spell an object out at more length than we do. */
const DIRECT_BYTES = 80;
/** What could never be queued is left to the firmware, however long that takes. */
const LONGEST_QUEUED_BYTES = 512;

const droppedCharacters = new Int32Array(1);

/** Returns false if the firmware should print the line itself. `line` is a JavaScript string. */
export function takeLine(line: int, length: int): boolean {
  if (phase === OFF || !(settings.sendsRecords || settings.queuesPrints)) return false;
  const mayWait = phase !== IN_FRAME || length > LONGEST_QUEUED_BYTES;
  // With a USB host there, the firmware's wait could last seconds: its port may be closed at any moment.
  const mayBlock = mayWait && !hasUsbHost();
  if (
    settings.queuesPrints &&
    isFirmwaresTurn() &&
    (mayBlock || (length <= DIRECT_BYTES && claimFirmwareBuffer()))
  )
    return false;
  if (mayWait) takeBack();
  if (queueText(line, length)) {
    if (phase !== IN_FRAME) remindAndSetTimer(0);
  } else if (settings.queuesPrints) {
    if (mayWait && flush()) return false;
    droppedCharacters[0] += length;
  }
  return true;
}

export function reportDroppedOutput(): void {
  if (!droppedCharacters[0]) return;
  const isTold = settings.sendsRecords
    ? sendWords(OUTPUT_DROPPED_WORD.charCodeAt(0), droppedCharacters, 1, true)
    : sendText(OUTPUT_DROPPED_TEXT + "\r\n");
  if (isTold) droppedCharacters[0] = 0;
}
