/** `dvs files`: reads a board's Storage while its app goes on. Each question is small enough for a frame's slack. */
import { buf as crc32 } from "crc-32";
import { counted } from "../../formats/event-text";
import { quoted, readable } from "../../formats/files/text";
import { InputError } from "../../formats/input-error";
import { asGuest, type BoardConsole, type LinkOptions } from "./console";
import { FREE_BYTES, type OnProgress, STORAGE } from "./storage";

/** An answer that fits the firmware's buffer of 127 bytes does not make the interpreter wait for the wire. */
const PIECE_BYTES = 84;
const NAMES_AT_ONCE = 3;
/** What one checksum covers. The board takes about 100 cycles a byte for it. */
const BLOCK_BYTES = 6 * PIECE_BYTES;
const ASK_TRIES = 4;
const FETCH_TRIES = 4;
/** A `StorageFile` lies in chunks, each under its name and the chunk's number. Only the first is listed. */
const FIRST_CHUNK = "\x01";

export interface StoredFile {
  name: string;
  bytes: number;
  /** Made with `Storage.open`, so that it can grow. */
  isStorageFile: boolean;
}

export interface Listing {
  files: StoredFile[];
  /** With the room of deleted files, which the firmware takes back when it needs it. */
  freeBytes: number;
}

/** A stretch of one of the files that the firmware keeps. */
interface Block {
  key: string;
  start: number;
  length: number;
}

export function listFiles(options: LinkOptions): Promise<Listing> {
  return asGuest(options, async (board) => {
    const files: StoredFile[] = [];
    for (const key of await listKeys(board))
      files.push({ name: nameOf(key), bytes: await lengthOf(board, key), isStorageFile: isStorageFile(key) });
    const freeBytes = await board.ask<number>(FREE_BYTES, ASK_TRIES);
    return { files, freeBytes };
  });
}

/** A file that grows meanwhile is fetched as far as it went at the start. */
export function fetchFile(name: string, options: LinkOptions & { onProgress?: OnProgress }): Promise<Buffer> {
  return asGuest(options, async (board) => {
    const key = findKey(name, await listKeys(board));
    const known = new Map<string, Buffer>();
    for (let tries = 0; tries < FETCH_TRIES; tries++) {
      const blocks = await blocksOf(board, key);
      const totalBytes = blocks.reduce((sum, { length }) => sum + length, 0);
      const contents: Buffer[] = [];
      let fetchedBytes = 0;
      for (const block of blocks) {
        contents.push(known.get(read(block)) ?? (await fetchBlock(board, block)));
        options.onProgress?.((fetchedBytes += block.length), totalBytes);
      }
      // Checked only now, so that a file which was rewritten half way cannot pass either.
      known.clear();
      for (const [index, block] of blocks.entries()) {
        const checksum = await board.ask<number>(`E.CRC32(${read(block)})`, ASK_TRIES);
        const isSound = contents[index].length === block.length && checksum === crc32(contents[index]) >>> 0;
        if (isSound) known.set(read(block), contents[index]);
      }
      if (known.size === blocks.length) return Buffer.concat(contents);
    }
    throw new Error(
      `What arrived of ${quoted(name)} differed from the board's file, ${FETCH_TRIES} times over. ` +
        "If the app keeps rewriting it, run dvs stop first. If not, check the cable.",
    );
  });
}

/** Sorted, since a file that is rewritten moves to the end of the firmware's list. */
async function listKeys(board: BoardConsole): Promise<string[]> {
  const keys: string[] = [];
  for (;;) {
    const range = [keys.length, keys.length + NAMES_AT_ONCE];
    const page = await board.ask<string[]>(
      `${STORAGE}.list().sort().slice(${range}).map(n=>btoa(n))`,
      ASK_TRIES,
    );
    keys.push(...page.map(atob));
    if (page.length < NAMES_AT_ONCE) return [...new Set(keys)];
  }
}

function findKey(name: string, keys: string[]): string {
  // The firmware's own spelling tells a StorageFile from a plain file of the same name.
  const wanted = name.replace(/\\1$/, FIRST_CHUNK);
  const key = keys.find((each) => readable(each) === wanted) ?? keys.find((each) => nameOf(each) === wanted);
  if (key !== undefined) return key;
  const names = keys.length > 0 ? `: ${keys.map((each) => quoted(nameOf(each))).join(", ")}` : "";
  throw new InputError(
    `The board has no file named ${quoted(name)}. It has ${counted(keys.length, "file")}${names}.`,
  );
}

function lengthOf(board: BoardConsole, key: string): Promise<number> {
  const length = isStorageFile(key)
    ? `${STORAGE}.open(${literal(key.slice(0, -1))},"r").getLength()`
    : storedLength(key);
  return board.ask(length, ASK_TRIES);
}

async function blocksOf(board: BoardConsole, key: string): Promise<Block[]> {
  const totalBytes = await lengthOf(board, key);
  const chunkBytes = isStorageFile(key) ? await board.ask<number>(storedLength(key), ASK_TRIES) : totalBytes;
  if (chunkBytes === 0) throw new Error(`The app erased ${quoted(nameOf(key))} while it was fetched.`);
  return stretchesOf(0, totalBytes, chunkBytes).flatMap(({ length }, chunk) => {
    const chunkKey = isStorageFile(key) ? key.slice(0, -1) + String.fromCharCode(chunk + 1) : key;
    return stretchesOf(0, length, BLOCK_BYTES).map((stretch) => ({ key: chunkKey, ...stretch }));
  });
}

async function fetchBlock(board: BoardConsole, { key, start, length }: Block): Promise<Buffer> {
  const pieces: Buffer[] = [];
  for (const stretch of stretchesOf(start, length, PIECE_BYTES)) {
    const base64 = `btoa(${read({ key, ...stretch })})`;
    const answer = (await board.peek(base64)) ?? (await board.ask<string>(base64, ASK_TRIES));
    pieces.push(Buffer.from(answer, "base64"));
  }
  return Buffer.concat(pieces);
}

function stretchesOf(start: number, length: number, mostBytes: number): Omit<Block, "key">[] {
  return Array.from({ length: Math.ceil(length / mostBytes) }, (_, index) => ({
    start: start + index * mostBytes,
    length: Math.min(mostBytes, length - index * mostBytes),
  }));
}

const isStorageFile = (key: string): boolean => key.endsWith(FIRST_CHUNK);
const nameOf = (key: string): string => readable(isStorageFile(key) ? key.slice(0, -1) : key);
const storedLength = (key: string): string => `(${STORAGE}.read(${literal(key)})||"").length`;
const read = ({ key, start, length }: Block): string =>
  `${STORAGE}.read(${literal(key)},${start},${length})||""`;

/** A name may hold any byte, and the console acts on control characters. */
function literal(key: string): string {
  const escape = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `"${key.replace(/[^\w. -]/g, escape)}"`;
}
