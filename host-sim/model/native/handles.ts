/** Machine code holds a value by the address of its block, for as long as it has a lock on it. */
import * as kinds from "../../../firmware/runtime/compiled/kinds";
import { BLOCK_BYTES } from "../interpreter/heap";
import type { Place } from "../interpreter/scope";
import { Callable, List, Pin, Thing, type Value } from "../interpreter/values";
import { View } from "../interpreter/views";
import { Crash } from "../machine/machine";
import { FLAT_START, ROOT } from "./memory";

/** Where a Pico's block has the flags that tell what it holds. */
const KIND_OFFSET = 11;
const TYPED_LENGTH_OFFSET = 2;

function kindOf(value: Value): number {
  if (typeof value === "number") return Object.is(value | 0, value) ? kinds.INTEGER : kinds.FLOAT;
  if (typeof value === "boolean") return kinds.BOOLEAN;
  if (value instanceof Callable) return value.code.body === undefined ? kinds.BUILT_IN : kinds.FUNCTION;
  if (value instanceof Thing) return value instanceof List ? kinds.ARRAY : kinds.OBJECT;
  return value === null
    ? kinds.NULL
    : value instanceof View
      ? kinds.TYPED
      : value instanceof Pin
        ? kinds.PIN
        : kinds.PIN + 1;
}

/** A value, or a name, which can be assigned to. */
export interface Held {
  value?: Value;
  place?: Place;
  /** A built-in method, for which the firmware makes a new block at each look-up. */
  isFresh?: boolean;
}

export class Handles {
  private readonly held = new Map<number, Held & { locks: number }>();
  private readonly free: number[] = [];
  private nextBlock = ROOT + BLOCK_BYTES;

  /** An object is one block, whoever holds it. */
  private readonly blocks = new Map<Value, number>();
  private readonly lists = new Map<number, List>();

  constructor(
    private readonly root: Value,
    private readonly write: (address: number, value: number, bytes: 1 | 4) => void,
  ) {
    this.held.set(ROOT, { value: root, locks: Infinity });
    write(ROOT + KIND_OFFSET, kinds.ROOT, 1);
  }

  /** How many locks there are in all. */
  get lockCount(): number {
    return [...this.held.values()].reduce((sum, { locks }) => sum + (locks < Infinity ? locks : 0), 0);
  }

  /** What the locks keep alive. */
  get values(): Value[] {
    return [...this.held.values()].map(({ value }) => value);
  }

  /** With one more lock. `address` is for a value that has its place in RAM already. */
  hold(held: Held, address?: number): number {
    if (!held.place && held.value === undefined) return 0;
    if (held.value === this.root) return ROOT;
    const known = address ?? (held.isFresh ? undefined : this.blocks.get(held.value));
    if (known !== undefined && this.held.has(known)) return this.lock(known);
    const block = address ?? this.free.pop() ?? (this.nextBlock += BLOCK_BYTES);
    if (address === undefined && block >= FLAT_START)
      throw new Crash("machine code that never unlocks its values");
    this.held.set(block, { ...held, locks: 1 });
    if (held.value && typeof held.value === "object" && !held.isFresh) this.blocks.set(held.value, block);
    if (address === undefined) this.write(block + KIND_OFFSET, kindOf(held.value), 1);
    if (held.value instanceof View) this.write(block + TYPED_LENGTH_OFFSET, held.value.length, 4);
    if (held.value instanceof List) this.lists.set(block, held.value);
    return block;
  }

  /** Call this whenever machine code goes on, since it reads an array's length from its block. */
  showLengths(): void {
    for (const [block, { items }] of this.lists) this.write(block, items.length, 4);
  }

  get(handle: number): Held {
    return handle ? this.entryOf(handle) : {};
  }

  lock(handle: number): number {
    if (handle) this.entryOf(handle).locks++;
    return handle;
  }

  unlock(handle: number): void {
    if (!handle || --this.entryOf(handle).locks > 0) return;
    if (!this.entryOf(handle).isFresh) this.blocks.delete(this.entryOf(handle).value);
    this.lists.delete(handle);
    this.held.delete(handle);
    if (handle < FLAT_START) this.free.push(handle);
  }

  private entryOf(handle: number): Held & { locks: number } {
    const entry = this.held.get(handle);
    if (!entry) throw new Crash(`the use of a value at 0x${(handle >>> 0).toString(16)} that is not locked`);
    return entry;
  }
}
