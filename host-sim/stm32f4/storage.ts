/** Espruino's Storage as it lies in flash (the firmware's src/jsflash.c): each file is its length, its name and its bytes. */

export const HEADER_BYTES = 32;
const NAME_AT = 4;
const ALIGNMENT = 4;
/** The top byte holds flags. */
const LENGTH_MASK = 0xffffff;
const ERASED = 0xff;

export interface StoredFile {
  name: string;
  /** Of its header. */
  offset: number;
  bytes: Buffer;
}

export function fileImage(name: string, bytes: Buffer): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(bytes.length);
  header.write(name, NAME_AT);
  return Buffer.concat([header, bytes, Buffer.alloc(-bytes.length & (ALIGNMENT - 1), ERASED)]);
}

/** Where to write zeros to erase that file. */
export function nameOffsetOf({ offset }: StoredFile): number {
  return offset + NAME_AT;
}

/** An erased file has no name. A stretch that was never written may lie between two files. */
export function filesIn(storage: Buffer): StoredFile[] {
  const files: StoredFile[] = [];
  for (let offset = 0; offset + HEADER_BYTES <= storage.length; offset += ALIGNMENT) {
    if (storage.readInt32LE(offset) === -1) continue;
    const start = offset + HEADER_BYTES;
    const bytes = storage.subarray(start, start + (storage.readUInt32LE(offset) & LENGTH_MASK));
    const [name] = storage.toString("latin1", offset + NAME_AT, start).split("\0");
    if (name) files.push({ name, offset, bytes });
    offset = start + Math.ceil(bytes.length / ALIGNMENT) * ALIGNMENT - ALIGNMENT;
  }
  return files;
}

/** A plain file, or else a `StorageFile`, whose parts have their number after the name and end where nothing is written. */
export function readStored(storage: Buffer, name: string): Buffer | undefined {
  const files = new Map(filesIn(storage).map((file) => [file.name, file.bytes]));
  if (files.has(name)) return files.get(name);
  const parts: Buffer[] = [];
  for (let part; (part = files.get(name + String.fromCharCode(parts.length + 1)));) parts.push(part);
  const whole = Buffer.concat(parts);
  return parts.length > 0
    ? whole.subarray(0, whole.includes(ERASED) ? whole.indexOf(ERASED) : undefined)
    : undefined;
}
