import { isSmallInteger } from "./numbers";
import { Scope } from "./scope";
import { Accessor, Bytes, Callable, Fields, FlatString, List, type Slot, Thing } from "./values";
import { View } from "./views";

export const BLOCK_BYTES = 13;
const CHARS_IN_A_BLOCK = 10;
/** The function's code and its scope, each with a name. */
const FUNCTION_BLOCKS = 4;

/** Estimates the variable blocks that can be reached from `roots`. */
export function blocksInUse(roots: readonly Slot[]): number {
  const waiting: (Slot | Scope | Bytes)[] = [...roots];
  const seen = new Set<object>();
  let blocks = 0;
  const hold = (slots: readonly Slot[]): void => slots.forEach((slot) => (blocks++, waiting.push(slot)));
  while (waiting.length > 0) {
    const value = waiting.pop();
    if (typeof value === "string") blocks += Math.ceil((value.length + 1) / CHARS_IN_A_BLOCK);
    else if (typeof value === "number") blocks += Number(!isSmallInteger(value));
    else if (typeof value === "object" && value && !seen.has(value)) {
      seen.add(value);
      blocks++;
      if (value instanceof Bytes) blocks += Math.ceil(value.data.length / BLOCK_BYTES);
      if (value instanceof View || value instanceof FlatString) waiting.push(value.bytes);
      if (value instanceof Accessor) hold([value.getter, value.setter]);
      if (value instanceof Fields) hold(value.slots);
      if (value instanceof List) hold(Object.values(value.items));
      if (value instanceof Thing && value.proto) hold([value.proto]);
      if (value instanceof Scope) waiting.push(value.parent);
      if (value instanceof Callable && value.scope) {
        blocks += FUNCTION_BLOCKS;
        waiting.push(value.scope);
      }
    }
  }
  return blocks;
}
