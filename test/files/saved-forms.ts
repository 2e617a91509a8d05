import fc from "fast-check";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";

const utf16 = (text) => Buffer.from(text, "utf16le");

/** Ways to save any text file that must not change what it says. */
export const ENCODINGS = {
  "plain UTF-8": (text) => text,
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16 with a mark": (text) => utf16(`\ufeff${text}`),
  "UTF-16 without a mark": utf16,
  "big-endian UTF-16 with a mark": (text) => utf16(`\ufeff${text}`).swap16(),
  "big-endian UTF-16 without a mark": (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "PowerShell's UTF-16 and CRLF": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "no last line break": (text) => text.trimEnd(),
};

/** Asserts an InputError whose message has every one of `parts`. */
export function refuses(action, ...parts) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    for (const part of parts) assert.match(error.message, part, `${part} is not in: ${error.message}`);
    return;
  }
  assert.unreachable("it was accepted");
}

/** Set DVS_FUZZ_RUNS for a longer search. */
export const FUZZING = { seed: 2008, numRuns: Number(process.env.DVS_FUZZ_RUNS ?? 300) };

const PIECES = [
  ...'\n\r\t ,;|"#%.-e01{}[]:\\\0\ufeffé',
  "//",
  "NaN",
  "1e999",
  "null",
  "0x",
  "1,234",
  '"__proto__"',
  "ms",
];
export const piece = fc.constantFrom(...PIECES);

/** The text with a few stretches cut out or replaced. */
export function damaged(text) {
  const edit = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(6), fc.oneof(piece, fc.constant("")));
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) =>
      edits.reduce(
        (result, [at, length, insert]) => result.slice(0, at) + insert + result.slice(at + length),
        text,
      ),
    );
}
