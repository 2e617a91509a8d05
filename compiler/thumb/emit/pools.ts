/** Finds each constant its cheapest home: inside an instruction, or in a pool that lies where control does not pass. */
import * as thumb from "./encode";
import { code, endsFlow, type Item, type Label, likelyBytes } from "./items";

/** A short load reaches 1,020 bytes ahead, and a long one 4,095 either way. The rest is for items that will yet grow. */
const SHORT_REACH_BYTES = 980;
const LONG_REACH_BYTES = 3600;
/** A pool inside a function would lengthen its branches, so the start of one is taken so much earlier. */
const EARLY_BYTES = 100;

type Literal = Extract<Item, { kind: "literal" }>;

const bytesOf = (items: Item[]): number => items.reduce((sum, each) => sum + likelyBytes(each), 0);

/** Stretches that end where a pool may lie, and whose literals all reach it. */
function windowsOf(items: Item[]): Item[][] {
  const stretches: Item[][] = [[]];
  for (const item of items) {
    stretches.at(-1)!.push(item);
    if (endsFlow(item)) stretches.push([]);
  }
  const windows: Item[][] = [[]];
  let bytesSinceFirstUse = 0;
  for (const stretch of stretches) {
    const [first] = stretch;
    const early = first?.kind === "label" && "name" in first.label ? EARLY_BYTES : 0;
    if (bytesSinceFirstUse + bytesOf(stretch) + early > SHORT_REACH_BYTES) {
      windows.push([]);
      bytesSinceFirstUse = 0;
    }
    windows.at(-1)!.push(...stretch);
    const firstUse = bytesSinceFirstUse ? 0 : stretch.findIndex(({ kind }) => kind === "literal");
    if (firstUse >= 0) bytesSinceFirstUse += bytesOf(stretch.slice(firstUse));
  }
  return windows;
}

export function withPools(items: Item[]): Item[] {
  const result: Item[] = [];
  const words = new Map<number, { label: Label; offset: number }>();
  let end = 0;
  for (const window of windowsOf(items)) {
    const literals = window.filter((item): item is Literal => item.kind === "literal");
    const pool: Item[] = [];
    end += bytesOf(window);
    for (const value of new Set(literals.map((each) => each.value))) {
      // A word pays for itself with two short loads in place of long instructions.
      const shortUses = literals.filter((each) => each.value === value && thumb.areLow(each.register)).length;
      if (end - (words.get(value)?.offset ?? -Infinity) > LONG_REACH_BYTES) words.delete(value);
      const hasOtherWay = words.has(value) || !!thumb.moveConstant(0, value);
      if (hasOtherWay && shortUses <= 2) continue;
      words.set(value, { label: {}, offset: end });
      pool.push({ kind: "word", value, label: words.get(value)!.label });
    }
    const placed = (item: Literal): Item => {
      const inside = thumb.moveConstant(item.register, item.value);
      const word = words.get(item.value);
      return inside && word?.offset !== end ? code(inside) : { ...item, at: word!.label };
    };
    result.push(...window.map((item) => (item.kind === "literal" ? placed(item) : item)), ...pool);
    end += bytesOf(pool) + 1;
  }
  return result;
}
