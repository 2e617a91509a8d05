/** The one place where users' files become text. */
import { isUtf8 } from "node:buffer";
import { closeSync, existsSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../input-error";
import { fileError } from "./file-error";
import { noteInput } from "./inputs";

export { writeOutput } from "./output";

export const MEGABYTE = 1 << 20;
const MAX_TEXT_BYTES = 256 * MEGABYTE;
const SNIFFED_BYTES = 4096;

/** Reads a text file, however it was saved. Its lines end in "\n". `what` is a noun, such as "trace". */
export function readText(file: string, what: string, maxBytes = MAX_TEXT_BYTES): string {
  const bytes = readBytes(file, what, maxBytes);
  refuseBinary(bytes, file, what);
  return decodeText(bytes);
}

export function isOverLimit(file: string): boolean {
  return existsSync(file) && statSync(file).size > MAX_TEXT_BYTES;
}

/** Decodes UTF-8, UTF-16 or Windows-1252, without byte-order marks, and ends lines in "\n". */
function decodeText(bytes: Uint8Array): string {
  return tidy(new TextDecoder(encodingOf(bytes)).decode(bytes));
}

export function encodingOf(bytes: Uint8Array): string {
  return wideEncoding(bytes) ?? (isUtf8(bytes) || isMostlyUtf8(bytes) ? "utf-8" : "windows-1252");
}

/** Joined files have byte-order marks in the middle, and DOS tools end a file with Ctrl-Z. */
export function tidy(text: string): string {
  const plain = text.replaceAll("\ufeff", "").replace(/\r\r?\n|\r/g, "\n");
  return plain.endsWith("\x1a") ? plain.slice(0, -1) : plain;
}

/** A line of a board's bytes: UTF-8 if the app made them so, and else one for each character. */
export function readable(line: string): string {
  const bytes = Buffer.from(line, "latin1");
  return isUtf8(bytes) ? bytes.toString() : line;
}

/** One stray byte should not garble every accent in the file. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const head = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(0, SNIFFED_BYTES));
  const wide = head.match(/[\u0080-\uffff]/g) ?? [];
  return wide[0] === "\ufeff" || wide.filter((character) => character === "\ufffd").length < wide.length / 2;
}

/** Without a mark, UTF-16 shows by its zero bytes: all that we read is mostly ASCII. */
export function wideEncoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index & 1] += Number(byte === 0)));
  const [even, odd] = zeros;
  // A serial line's first noise can look like a mark.
  if (odd > 0 || head.length === 2) if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (even > 0 || head.length === 2) if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  if (odd > head.length / 4 && even < odd / 8) return "utf-16le";
  if (even > head.length / 4 && odd < even / 8) return "utf-16be";
  return undefined;
}

const SIGNATURES: [start: string, kind: string, cure: string][] = [
  ["PK\x03\x04", "a workbook or a zip archive", "Save the sheet as CSV, or unpack the archive."],
  ["\xd0\xcf\x11\xe0", "an Excel workbook", "Save the sheet as CSV."],
  ["\x1f\x8b", "compressed with gzip", "Unpack it first."],
  ["\xff\xfe\0\0", "in UTF-32", "Save it as UTF-8."],
  ["{\\rtf", "rich text", "Save it as plain text."],
];

export function refuseBinary(bytes: Buffer, file: string, what: string): void {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  for (const [start, kind, cure] of SIGNATURES) {
    if (head.toString("latin1", 0, start.length) === start) {
      throw new InputError(`The ${what} ${file} is ${kind}. ${cure}`);
    }
  }
  if (head.includes(0) && !wideEncoding(head)) {
    throw new InputError(`The ${what} ${file} is not text. Check the path, or save it as plain text.`);
  }
}

export function readBytes(file: string, what: string, maxBytes = MAX_TEXT_BYTES): Buffer {
  return Buffer.concat([...readChunks(file, what, maxBytes)]);
}

/** A file or a pipe, in pieces that are all full but the last. */
export function* readChunks(file: string, what: string, maxBytes = Infinity): Generator<Buffer> {
  let descriptor: number | undefined;
  noteInput(file);
  try {
    descriptor = openSync(file, "r");
    const statedBytes = fstatSync(descriptor).size;
    for (let bytesRead = 0; Math.max(statedBytes, bytesRead) <= maxBytes; bytesRead += MEGABYTE) {
      const chunk = fill(descriptor, Buffer.allocUnsafe(MEGABYTE));
      if (chunk.length > 0) yield chunk;
      if (chunk.length < MEGABYTE) return;
    }
  } catch (error) {
    throw fileError(error, "read", `the ${what} ${file}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw new InputError(
    `The ${what} ${file} is over the limit of ${maxBytes / MEGABYTE} MB. Check the path, or use a part of it.`,
  );
}

function fill(descriptor: number, buffer: Buffer): Buffer {
  let length = 0;
  while (length < buffer.length) {
    const count = readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) break;
    length += count;
  }
  return buffer.subarray(0, length);
}

/** A user's text, fit for a message: short, quoted, and with no control character. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
