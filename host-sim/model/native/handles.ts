/** Machine code holds a value by the address of its block, for as long as it has a lock on it. */
import { BLOCK_BYTES } from "../interpreter/heap";
import type { Place } from "../interpreter/scope";
import type { Value } from "../interpreter/values";
import { Crash } from "../machine/machine";
import { FLAT_START, ROOT } from "./memory";

/** A value, or a name, which can be assigned to. */
export interface Held {
  value?: Value;
  place?: Place;
}

export class Handles {
  private readonly held = new Map<number, Held & { locks: number }>();
  private readonly free: number[] = [];
  private nextBlock = ROOT + BLOCK_BYTES;

  constructor(private readonly root: Value) {
    this.held.set(ROOT, { value: root, locks: Infinity });
  }

  /** What the locks keep alive. */
  get values(): Value[] {
    return [...this.held.values()].map(({ value }) => value);
  }

  /** With one more lock. `address` is for a value that has its place in RAM already. */
  hold(held: Held, address?: number): number {
    if (!held.place && held.value === undefined) return 0;
    if (held.value === this.root) return ROOT;
    if (address !== undefined && this.held.has(address)) return this.lock(address);
    const block = address ?? this.free.pop() ?? (this.nextBlock += BLOCK_BYTES);
    if (address === undefined && block >= FLAT_START)
      throw new Crash("machine code that never unlocks its values");
    this.held.set(block, { ...held, locks: 1 });
    return block;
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
    this.held.delete(handle);
    if (handle < FLAT_START) this.free.push(handle);
  }

  private entryOf(handle: number): Held & { locks: number } {
    const entry = this.held.get(handle);
    if (!entry) throw new Crash(`the use of a value at 0x${(handle >>> 0).toString(16)} that is not locked`);
    return entry;
  }
}
