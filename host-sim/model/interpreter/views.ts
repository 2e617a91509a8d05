/** Typed arrays. The board has no rule on alignment, and an `ArrayBuffer` is itself an array of bytes. */
import { Bytes, Fault, MOST_ITEMS } from "./values";

export interface ViewKind {
  name: string;
  size: number;
  isFloat: boolean;
  read(data: Buffer, at: number): number;
  write(data: Buffer, at: number, value: number): void;
}

function integers(name: string, size: number, isSigned: boolean, clamps = false): ViewKind {
  const spare = 32 - 8 * size;
  return {
    name,
    size,
    isFloat: false,
    read: (data, at) => (isSigned ? data.readIntLE(at, size) : data.readUIntLE(at, size)),
    write(data, at, value) {
      data.writeUIntLE(clamps ? Math.max(0, Math.min(value, 255)) : (value << spare) >>> spare, at, size);
    },
  };
}

export const ARRAY_BUFFER = integers("ArrayBuffer", 1, false);
export const UINT8 = integers("Uint8Array", 1, false);
export const UINT16 = integers("Uint16Array", 2, false);
export const UINT32 = integers("Uint32Array", 4, false);

export const VIEW_KINDS: readonly ViewKind[] = [
  UINT8,
  UINT16,
  UINT32,
  integers("Uint8ClampedArray", 1, false, true),
  integers("Uint24Array", 3, false),
  integers("Int8Array", 1, true),
  integers("Int16Array", 2, true),
  integers("Int32Array", 4, true),
  {
    name: "Float32Array",
    size: 4,
    isFloat: true,
    read: (data, at) => data.readFloatLE(at),
    write: (data, at, value) => void data.writeFloatLE(value, at),
  },
  {
    name: "Float64Array",
    size: 8,
    isFloat: true,
    read: (data, at) => data.readDoubleLE(at),
    write: (data, at, value) => void data.writeDoubleLE(value, at),
  },
];

export class View {
  /** The `ArrayBuffer` that it looks into. */
  readonly buffer: View;

  constructor(
    readonly kind: ViewKind,
    readonly bytes: Bytes,
    readonly length = Math.floor(bytes.data.length / kind.size),
    readonly byteOffset = 0,
    buffer?: View,
  ) {
    this.buffer = buffer ?? (kind === ARRAY_BUFFER ? this : new View(ARRAY_BUFFER, bytes));
  }

  static ofLength(kind: ViewKind, length: number): View {
    if (length < 0) throw new Fault("Invalid length for ArrayBuffer");
    if (length * kind.size > MOST_ITEMS) throw new Fault("ArrayBuffer too long");
    return new View(kind, new Bytes(Buffer.alloc(length * kind.size)));
  }

  static of(kind: ViewKind, items: ArrayLike<number>): View {
    const view = View.ofLength(kind, items.length);
    for (let index = 0; index < items.length; index++) view.set(index, items[index]);
    return view;
  }

  get(index: number): number | undefined {
    const at = this.offsetOf(index);
    return at < 0 ? undefined : this.kind.read(this.bytes.data, at);
  }

  set(index: number, value: number): void {
    const at = this.offsetOf(index);
    if (at >= 0) this.kind.write(this.bytes.data, at, value);
  }

  private offsetOf(index: number): number {
    const at = this.byteOffset + index * this.kind.size;
    return index >= 0 && index < this.length && at + this.kind.size <= this.bytes.data.length ? at : -1;
  }
}
