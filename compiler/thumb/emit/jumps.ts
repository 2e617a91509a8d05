/** Removes the jumps that the order of the items makes needless. */
import { opposite } from "../ir";
import { endsFlow, type Item, type Label } from "./items";

export function tidyJumps(original: Item[]): Item[] {
  let items = original;
  for (let before = Infinity; items.length < before;) {
    before = items.length;
    items = withoutNeedless(shortened(items));
  }
  return items;
}

/** A jump to a jump goes straight on, and a jump to a return returns. */
function shortened(items: Item[]): Item[] {
  const firstAt = new Map<Label, Item>();
  for (let index = items.length, next = items[0]; index--;) {
    const item = items[index];
    if (item.kind === "label") firstAt.set(item.label, next);
    else next = item;
  }
  return items.map((item) => {
    if (item.kind !== "branch") return item;
    const first = firstAt.get(item.to)!;
    if (first.kind === "branch" && !first.condition && !("name" in first.to))
      return { ...item, to: first.to };
    return !item.condition && first.kind === "code" && endsFlow(first) && first.halfwords.length === 1
      ? first
      : item;
  });
}

function withoutNeedless(items: Item[]): Item[] {
  const wanted = new Set(items.map((item) => ("to" in item ? item.to : undefined)));
  const kept: Item[] = [];
  for (const item of items) {
    if (item.kind === "label" && !wanted.has(item.label) && !("name" in item.label)) continue;
    if (item.kind !== "label" && kept.length && endsFlow(kept.at(-1)!)) continue;
    if (item.kind === "label") dropJumpsTo(item.label, kept);
    kept.push(item);
  }
  return kept;
}

/** `label` comes next after `items`. */
function dropJumpsTo(label: Label, items: Item[]): void {
  const index = items.findLastIndex(({ kind }) => kind !== "label");
  const [before, last] = [items[index - 1], items[index]];
  if (last?.kind !== "branch") return;
  if (last.to === label) items.splice(index, 1);
  else if (!last.condition && before.kind === "branch" && before.condition && before.to === label) {
    items.splice(index - 1, 2, { ...before, to: last.to, condition: opposite(before.condition) });
  }
}
