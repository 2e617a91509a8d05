/** Puts a program in a board's Storage, so that an upload cut at any point leaves a board that boots. */
import { buf as crc32 } from "crc-32";
import { InputError } from "../../formats/input-error";
import { type BoardConsole, NoAnswerError } from "./console";
import { PACKET_FIRMWARE, sendFile } from "./espruino-tools";
import { isOlder } from "./inspect";

export const BOOT_FILE = ".bootcde";
/** An upload waits here until it is known to be whole. */
export const STAGING_FILE = "dvs.new";
/** The other forms of a saved program. The first would run instead of ours, and the second beside it. */
const RIVAL_FILES = [".bootrst", ".varimg"];

export const STORAGE = 'require("Storage")';
export const FREE_BYTES = `(function(S,s){return S.getStats?(s=S.getStats()).freeBytes+s.trashBytes:S.getFree()})(${STORAGE})`;
/** A file's header, its padding and the mark that ends the Storage, rounded up. */
const FILE_OVERHEAD_BYTES = 80;
/** A whole number of flash words on every board. */
const WORD_BYTES = 8;
const LINE_BYTES = 384;
const UPLOAD_TRIES = 3;

export interface Room {
  /** With all that the deleted files and an unfinished upload hold. */
  freeBytes: number;
  /** The length of each file of the saved program. */
  programBytes: Record<string, number>;
}

export type OnProgress = (sentBytes: number, totalBytes: number) => void;

export async function surveyStorage(board: BoardConsole): Promise<Room> {
  const names = [STAGING_FILE, BOOT_FILE, ...RIVAL_FILES];
  const [free, [staged, ...lengths]] = await board.ask<[number, number[]]>(
    `[${FREE_BYTES},${JSON.stringify(names)}.map(function(n){return(${STORAGE}.read(n)||"").length})]`,
  );
  const files = lengths.map((length, index) => [names[index + 1], length] as const);
  return {
    freeBytes: free + staged,
    programBytes: Object.fromEntries(files.filter(([, length]) => length > 0)),
  };
}

export function hasRoomBeside(room: Room, byteCount: number): boolean {
  return byteCount + FILE_OVERHEAD_BYTES <= room.freeBytes;
}

/** For a program that replaces the saved one. */
export function checkRoom(room: Room, byteCount: number): void {
  const available = Math.max(0, roomWithoutProgram(room) - FILE_OVERHEAD_BYTES);
  if (byteCount <= available) return;
  throw new InputError(
    `The program takes ${byteCount} bytes, and the board's Storage has room for ${available}. ` +
      `Erase files that you do not need: dvs files lists them.`,
  );
}

function roomWithoutProgram({ freeBytes, programBytes }: Room): number {
  return Object.values(programBytes).reduce((sum, length) => sum + length, freeBytes);
}

/** With room for two copies, the old program stays until the new one is whole. Returns the rivals that it erased. */
export async function storeBootCode(
  board: BoardConsole,
  firmware: string,
  room: Room,
  code: Buffer,
  onProgress: OnProgress,
): Promise<string[]> {
  const rivals = RIVAL_FILES.filter((name) => name in room.programBytes);
  const copyBytes = code.length + FILE_OVERHEAD_BYTES;
  if (copyBytes <= room.freeBytes && 2 * copyBytes <= roomWithoutProgram(room)) {
    await storeFile(board, firmware, STAGING_FILE, code, onProgress);
    await erase(board, rivals);
    await writeChecked(board, BOOT_FILE, code, () => copyToBootFile(board, code));
    await erase(board, [STAGING_FILE]);
  } else {
    await erase(board, [STAGING_FILE, ...rivals]);
    await writeChecked(board, BOOT_FILE, code, () => typeFile(board, BOOT_FILE, code, onProgress));
  }
  // Else the app's own first writes would compact Storage, which moves the code that the interpreter is reading.
  await board.ask(`${STORAGE}.compact()`);
  return rivals;
}

/** For a file that does not run at boot. */
export function storeFile(
  board: BoardConsole,
  firmware: string,
  name: string,
  bytes: Buffer,
  onProgress: OnProgress,
): Promise<void> {
  return writeChecked(board, name, bytes, () =>
    isOlder(firmware, PACKET_FIRMWARE)
      ? typeFile(board, name, bytes, onProgress)
      : sendFile(board.port, name, bytes, (sentBytes) => onProgress(sentBytes, bytes.length)),
  );
}

/** For a program that Storage has no room for: puts it in a global string. */
export async function storeInVariable(
  board: BoardConsole,
  name: string,
  bytes: Buffer,
  onProgress: OnProgress,
): Promise<void> {
  await board.ask(`global.${name}=""`);
  for (let start = 0; start < bytes.length; start += LINE_BYTES) {
    const piece = bytes.subarray(start, start + LINE_BYTES);
    // A line may run twice.
    await board.ask(`${name}.length==${start}&&!(${name}+=atob("${piece.toString("base64")}"))`);
    onProgress(start + piece.length, bytes.length);
  }
  if ((await board.ask(`E.CRC32(${name})`)) !== crc32(bytes) >>> 0) {
    throw new Error(
      `The board has no room for ${bytes.length} bytes, in Storage or in its memory. Erase a file, and try again.`,
    );
  }
}

export async function erase(board: BoardConsole, names: string[]): Promise<void> {
  if (names.length > 0) await board.ask(names.map((name) => `${STORAGE}.erase("${name}")`).join("|"));
}

async function writeChecked(
  board: BoardConsole,
  name: string,
  bytes: Buffer,
  write: () => Promise<void>,
): Promise<void> {
  for (let tries = 1; tries <= UPLOAD_TRIES; tries++) {
    await erase(board, [name]);
    try {
      await write();
    } catch (error) {
      if (!(error instanceof NoAnswerError) || tries === UPLOAD_TRIES) throw error;
      await board.take();
      continue;
    }
    const [length, checksum] = await board.ask<number[]>(
      `(function(f){return[f.length,E.CRC32(f)]})(${STORAGE}.read("${name}")||"")`,
    );
    if (length === bytes.length && checksum === crc32(bytes) >>> 0) return;
  }
  await erase(board, [name]);
  throw new Error(
    `What the board stored differed from what was sent, ${UPLOAD_TRIES} times over. Check the cable, and try again.`,
  );
}

/**
 * The pieces of a file, as [start, end], in an order that is safe to cut. The first word creates the file.
 * The second is written last: until then it is blank flash, at which the interpreter gives up.
 */
function safeOrder(length: number): [number, number][] {
  const pieces: [number, number][] = [[0, WORD_BYTES]];
  for (let start = 2 * WORD_BYTES; start < length; start += LINE_BYTES)
    pieces.push([start, start + LINE_BYTES]);
  return [...pieces, [WORD_BYTES, 2 * WORD_BYTES]];
}

/** Our own writer: a line of the console for each piece, each one answered before the next is sent. */
async function typeFile(
  board: BoardConsole,
  name: string,
  bytes: Buffer,
  onProgress: OnProgress,
): Promise<void> {
  let sentBytes = 0;
  for (const [start, end] of safeOrder(bytes.length)) {
    const piece = bytes.subarray(start, end);
    // Flash takes no second write, so a piece that went wrong means a new start.
    await board.ask(
      `${STORAGE}.write("${name}",atob("${piece.toString("base64")}"),${start},${bytes.length})`,
      1,
    );
    onProgress((sentBytes += piece.length), bytes.length);
  }
}

/** In the order of `safeOrder`. Creating the file may move the other one, so its first word comes from here. */
async function copyToBootFile(board: BoardConsole, code: Buffer): Promise<void> {
  const copy = (start: number | string, length: number): string =>
    `S.write("${BOOT_FILE}",S.read("${STAGING_FILE}",${start},${length}),${start})`;
  await board.ask(
    `(function(S){S.write("${BOOT_FILE}",atob("${code.toString("base64", 0, WORD_BYTES)}"),0,${code.length});` +
      `for(var i=${2 * WORD_BYTES};i<${code.length};i+=${LINE_BYTES})${copy("i", LINE_BYTES)};` +
      `${copy(WORD_BYTES, WORD_BYTES)}})(${STORAGE})`,
    1,
  );
}
