import { isUtf8 } from "node:buffer";
import stripAnsi from "strip-ansi";
import { readable, readBytes, tidy, wideEncoding } from "../files/text";

/** What minicom, PuTTY, Tera Term, CoolTerm, tio, `ts` and the Arduino monitor put before a line. */
export const TIME_STAMP =
  /^(\[[\w :.,/+-]{0,30}\d[:.]\d[\w :.,/+-]{0,30}\] ?|(\d[\d./-]{7,9}[ T]|[A-Z][a-z]{2} [ \d]\d )?\d\d?:\d\d:\d\d([.,:]\d+)?Z?( ->|:| >)?[ \t])/;

/** What a board sent, from a terminal's log file. Noise stays in: only a record's checksum can judge it. */
export function readCapture(file: string): string {
  const text = decodeCapture(readBytes(file, "capture"));
  const lines = tidy(text.replaceAll("\0", "")).split("\n").map(stripAnsi);
  // A stamp on a few lines only is the app's own output.
  const stamped = lines.filter((line) => TIME_STAMP.test(line)).length > lines.filter(Boolean).length / 2;
  return (stamped ? lines.map((line) => line.replace(TIME_STAMP, "")) : lines).join("\n");
}

/**
 * Noise can look like a byte-order mark, and PowerShell appends UTF-16 to any file. Such a capture loses
 * line breaks when it is read as UTF-16, so it is read by the byte, where ASCII of either kind survives.
 */
function decodeCapture(bytes: Buffer): string {
  const narrow = isUtf8(bytes) ? bytes.toString() : bytes.toString("latin1").replace(/[^\r\n]+/g, readable);
  const encoding = wideEncoding(bytes);
  if (!encoding) return narrow;
  const wide = new TextDecoder(encoding).decode(bytes);
  const lineBreaks = (text: string): number => text.split(/[\r\n]/).length;
  return lineBreaks(wide) === lineBreaks(narrow) ? wide : narrow;
}
