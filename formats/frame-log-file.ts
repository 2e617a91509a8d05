import { closeSync, constants, ftruncateSync, openSync, writeFileSync } from "node:fs";
import { constants as buffers } from "node:buffer";
import { basename, parse, resolve } from "node:path";
import { isHeader, type LogHeader, type LogLine } from "./frame-log";
import { InputError } from "./input-error";
import { fileError } from "./files/file-error";
import { toLogLine } from "./frame-log-schema";
import { checkOutput, openDraft, WRITE_BUFFER_CHARACTERS } from "./files/output";
import { encodingOf, MEGABYTE, readChunks, refuseBinary, tidy } from "./files/text";

/** A job that spans frames has all its slices in one line, which may so be as long as a string can be. */
const MAX_RECORD_CHARACTERS = buffers.MAX_STRING_LENGTH - 2 * MEGABYTE;
const MAX_FREE_LINE_CHARACTERS = 4 * MEGABYTE;

/**
 * Streams a log's checked lines. A frame with no `energyJ` gets 0.
 * A last line that was cut short is left out, and `warn` is told.
 */
export function readFrameLog(file: string, warn?: (message: string) => void): Generator<LogLine> {
  return parseFrameLog(readLines(file), file, warn);
}

export function* parseFrameLog(
  lines: Iterable<string>,
  file: string,
  warn: (message: string) => void = (message) => console.error(`dvs: ${message}`),
): Generator<LogLine> {
  let lineNumber = 0;
  let brokenLine: string | undefined;
  for (const rawLine of lines) {
    const subject = `The frame log ${file}, line ${++lineNumber}`;
    const text = rawLine.trim();
    const isFree = !text.startsWith("{") && (/^(#|%|\/\/)/.test(text) || !/"(frame|slices)"\s*:/.test(text));
    if (isFree) continue;
    if (brokenLine) throw new InputError(`${brokenLine} is not one whole JSON object. Correct or remove it.`);
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      brokenLine = subject;
      continue;
    }
    const line = toLogLine(value, subject);
    if (line) yield line;
  }
  if (brokenLine) warn(`${brokenLine} is cut short, and was left out.`);
}

/** Undefined if the file is no frame log, or starts without a header. */
export function firstHeader(file: string, what: string): LogHeader | undefined {
  for (const text of readLines(file, what)) {
    if (!text.trimStart().startsWith("{")) continue;
    const [line] = parseFrameLog([text], file, () => undefined);
    return line && isHeader(line) ? line : undefined;
  }
  return undefined;
}

function* readLines(file: string, what = "frame log"): Generator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = "";
  let held = "";
  let isRecord = false;
  for (const chunk of readChunks(file, what)) {
    if (!decoder) refuseBinary(chunk, file, what);
    // Judged by whole lines, since a chunk can end within a character.
    decoder ??= new TextDecoder(encodingOf(chunk.subarray(0, chunk.lastIndexOf("\n") + 1 || undefined)));
    const text = held + decoder.decode(chunk, { stream: true });
    // The next chunk may hold the other half of a CRLF.
    held = text.endsWith("\r") ? "\r" : "";
    const lines = tidy(held ? text.slice(0, -1) : text).split("\n");
    if (rest === "" || lines.length > 1) isRecord = /^\s*\{/.test(lines.at(-1)!);
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield* lines;
    const limit = isRecord ? MAX_RECORD_CHARACTERS : MAX_FREE_LINE_CHARACTERS;
    if (rest.length > limit) {
      throw new InputError(
        `The frame log ${file} has a line of over ${Math.floor(limit / MEGABYTE)} MB. Give a file that --log wrote.`,
      );
    }
  }
  yield rest;
}

export interface FrameLogWriter {
  write(line: LogLine): void;
  flush(): void;
  close(): void;
}

/**
 * Writes whole lines only. An older log at that path is kept until this one is closed with a line in it, or, if
 * this one `isLive`, until its first line. The headers get the name of `appFile`.
 */
export function openFrameLog(
  file: string,
  inputs: readonly string[] = [],
  appFile?: string,
  isLive = false,
): FrameLogWriter {
  let hasFailed = false;
  const explained = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      hasFailed = true;
      throw fileError(error, "write", file);
    }
  };
  let holdsOlderLog = explained(() => checkOutput(file, inputs)?.isFile());
  const draft = holdsOlderLog && !isLive ? explained(() => openDraft(file)) : undefined;
  const descriptor =
    draft?.descriptor ?? explained(() => openSync(file, constants.O_WRONLY | constants.O_CREAT));
  let pending = "";
  let closed = false;
  let isChecked = false;

  function flush(): void {
    if (pending === "" || closed) return;
    const text = pending;
    pending = "";
    explained(() => {
      if (holdsOlderLog) ftruncateSync(descriptor);
      holdsOlderLog = false;
      writeFileSync(descriptor, text);
    });
  }

  return {
    write(line) {
      // A log is opened before the app is built, and only then are its imports known.
      if (!isChecked) explained(() => checkOutput(file, inputs));
      isChecked = true;
      pending += `${JSON.stringify(appFile && isHeader(line) ? { ...line, app: appName(appFile) } : line)}\n`;
      if (pending.length >= WRITE_BUFFER_CHARACTERS) flush();
    },
    flush,
    close() {
      if (closed) return;
      try {
        flush();
        if (!holdsOlderLog && !hasFailed) draft?.publish();
      } finally {
        closed = true;
        closeSync(descriptor);
      }
    },
  };
}

/** An app.ts goes by its folder. */
function appName(file: string): string {
  const { dir, name } = parse(resolve(file));
  return (/^(app|index|main)$/.test(name) && basename(dir)) || name;
}
