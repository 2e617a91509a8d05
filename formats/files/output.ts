import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../input-error";
import { fileError } from "./file-error";
import { inputAt } from "./inputs";

/** Long content can come in pieces, so that it is never whole in memory. */
type Content = string | Uint8Array | Iterable<string> | Iterable<Uint8Array>;

export const WRITE_BUFFER_CHARACTERS = 1 << 16;
const COPIED_BYTES = 1 << 20;

/** Writes a file whole or not at all, and never over a file that the command has read or one of `inputs`. */
export function writeOutput(file: string, content: Content, inputs: readonly string[] = []): void {
  try {
    const existing = checkOutput(file, inputs);
    // A rename would put a plain file in the place of a device or a pipe.
    if (existing && !existing.isFile()) writeContent(file, content);
    else replaceFile(existing ? fs.realpathSync(file) : file, content, existing?.mode);
  } catch (error) {
    throw fileError(error, "write", file);
  }
}

/** Refuses an output that is also an input, under any name. Returns what is at that path now. */
export function checkOutput(file: string, inputs: readonly string[] = []): fs.Stats | undefined {
  if (file === "") throw new InputError("The output's name is empty. Name a file.");
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  const input = inputAt(file, inputs);
  if (input !== undefined) {
    throw new InputError(
      `Writing ${file} would overwrite an input of this command${input === file ? "" : `, ${input}`}. Name another output.`,
    );
  }
  if (existing?.isFile()) fs.accessSync(file, fs.constants.W_OK);
  return existing;
}

/** For a command with several outputs, before it does its work. */
export function checkOutputs(files: (string | undefined)[], inputs: readonly string[]): void {
  const taken = new Set<string>();
  for (const file of files.filter((each) => each !== undefined)) {
    try {
      if (checkOutput(file, inputs)?.isFile() === false) continue;
      const place = fs.existsSync(file)
        ? fs.realpathSync(file)
        : join(fs.realpathSync(dirname(file)), basename(file));
      if (taken.has(place))
        throw new InputError(`Two outputs are both ${file}. Give each a name of its own.`);
      taken.add(place);
    } catch (error) {
      throw fileError(error, "write", file);
    }
  }
}

export interface Draft {
  descriptor: number;
  /** Puts what was written in the file's place. */
  publish(): void;
}

/** A file beside `file` that has no name, so that nothing is left of it however the process ends. */
export function openDraft(file: string): Draft {
  const name = `${draftName(fs.realpathSync(file))}~`;
  const descriptor = fs.openSync(name, "w+");
  fs.unlinkSync(name);
  function* written(): Generator<Uint8Array> {
    const buffer = Buffer.allocUnsafe(COPIED_BYTES);
    for (let at = 0, count; (count = fs.readSync(descriptor, buffer, 0, buffer.length, at)) > 0; at += count)
      yield buffer.subarray(0, count);
  }
  return { descriptor, publish: () => writeOutput(file, written()) };
}

function draftName(file: string): string {
  return join(dirname(file), `.dvs-${process.pid}.tmp`);
}

function replaceFile(file: string, content: Content, mode?: number): void {
  const draft = draftName(file);
  try {
    writeContent(draft, content, mode);
    fs.renameSync(draft, file);
  } finally {
    if (fs.existsSync(draft)) fs.unlinkSync(draft);
  }
}

function writeContent(file: string, content: Content, mode?: number): void {
  if (typeof content === "string" || content instanceof Uint8Array) {
    fs.writeFileSync(file, content, { mode });
    return;
  }
  const descriptor = fs.openSync(file, "w", mode);
  try {
    let pending = "";
    for (const piece of content) {
      if (typeof piece === "string") pending += piece;
      else fs.writeFileSync(descriptor, piece);
      if (pending.length < WRITE_BUFFER_CHARACTERS) continue;
      fs.writeFileSync(descriptor, pending);
      pending = "";
    }
    fs.writeFileSync(descriptor, pending);
  } finally {
    fs.closeSync(descriptor);
  }
}
