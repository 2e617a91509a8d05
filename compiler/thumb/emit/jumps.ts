/** Removes the jumps that the order of the items makes needless, and the code that a jump can replace. */
import { opposite } from "../ir";
import { endsFlow, type Item, keyOf, type Label, likelyBytes } from "./items";

/** For the items of one routine. */
export function tidyJumps(original: Item[]): Item[] {
  let items = original;
  for (let before = Infinity; items.length < before;) {
    before = items.length;
    items = withoutNeedless(threaded(items));
    if (items.length === before) items = withSharedTail(items);
  }
  return withNearReturns(items);
}

function firstItems(items: Item[]): Map<Label, Item> {
  const firstAt = new Map<Label, Item>();
  for (let index = items.length, next = items[0]; index--;) {
    const item = items[index];
    if (item.kind === "label") firstAt.set(item.label, next);
    else next = item;
  }
  return firstAt;
}

/** A jump to a jump goes straight on. Of the labels at one place, only the last stays in use. */
function threaded(items: Item[]): Item[] {
  const onward = new Map<Label, Label>();
  for (let index = items.length - 1; index--;) {
    const [item, next] = [items[index], items[index + 1]];
    const to =
      next.kind === "label" ? next.label : next.kind === "branch" && !next.condition ? next.to : undefined;
    if (item.kind === "label" && to && !("name" in to)) onward.set(item.label, onward.get(to) ?? to);
  }
  return items.map((item) =>
    item.kind === "branch" && onward.has(item.to) ? { ...item, to: onward.get(item.to)! } : item,
  );
}

function withoutNeedless(items: Item[]): Item[] {
  const wanted = new Set(items.map((item) => ("to" in item ? item.to : undefined)));
  const kept: Item[] = [];
  for (const item of items) {
    if (item.kind === "label" && !wanted.has(item.label) && !("name" in item.label)) continue;
    if (item.kind !== "label" && endsFlow(kept.at(-1)!)) continue;
    if (item.kind === "label") dropJumpsTo(item.label, kept);
    kept.push(item);
  }
  return kept;
}

/** `label` comes next after `items`. */
export function dropJumpsTo(label: Label, items: Item[]): void {
  const index = items.findLastIndex(({ kind }) => kind !== "label");
  const [before, last] = [items[index - 1], items[index]];
  if (last?.kind !== "branch") return;
  if (last.to === label) items.splice(index, 1);
  else if (
    !last.condition &&
    before.kind === "branch" &&
    before.condition &&
    before.to === label &&
    !("name" in last.to)
  ) {
    items.splice(index - 1, 2, { ...before, to: last.to, condition: opposite(before.condition) });
  }
}

/** Where two ways to one place end alike, one joins the other early. It does the best such case. */
function withSharedTail(items: Item[]): Item[] {
  const placeOf = (item: Item): Label | undefined =>
    item.kind === "label" ? item.label : item.kind === "branch" && !item.condition ? item.to : undefined;
  let best = { bytes: 0, count: 0, gone: 0, kept: 0 };
  for (const [gone, jump] of items.entries()) {
    if (jump.kind !== "branch" || jump.condition) continue;
    for (const [kept, other] of items.entries()) {
      if (kept === gone || placeOf(other) !== jump.to) continue;
      let [count, bytes] = [0, 0];
      for (; ; count++) {
        const [ours, theirs] = [items[gone - count - 1], items[kept - count - 1]];
        if (ours.kind === "label" || !theirs || endsFlow(ours) || keyOf(ours) !== keyOf(theirs)) break;
        bytes += likelyBytes(ours);
      }
      if (bytes > best.bytes) best = { bytes, count, gone, kept };
    }
  }
  const { count, gone, kept } = best;
  if (!count) return items;
  const label = {};
  const joined = items.flatMap((item, index): Item[] => {
    if (index === gone) return [{ kind: "branch", to: label }];
    return index >= gone - count && index < gone
      ? []
      : index === kept - count
        ? [{ kind: "label", label }, item]
        : [item];
  });
  return withoutNeedless(threaded(joined));
}

/** A jump to a short return returns, and a conditional one takes the nearest. */
function withNearReturns(items: Item[]): Item[] {
  const firstAt = firstItems(items);
  const reversed: Item[] = [];
  let nearest: Label | undefined;
  for (const item of items.toReversed()) {
    const first = item.kind === "branch" ? firstAt.get(item.to) : undefined;
    if (item.kind !== "branch" || first?.kind !== "code" || !endsFlow(first) || likelyBytes(first) > 2)
      reversed.push(item);
    else if (item.condition) reversed.push({ ...item, to: nearest ?? item.to });
    else reversed.push(first, { kind: "label", label: (nearest = {}) });
  }
  return withoutNeedless(reversed.reverse());
}
