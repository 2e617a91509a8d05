/** Puts routines in order, as one stretch of code. */
import { BASE, int, type Routine, STACK } from "../ir";
import * as thumb from "./encode";
import type { Frame } from "./frames";
import { code, type Item, type Label } from "./items";
import { dropJumpsTo, tidyJumps } from "./jumps";
import { linearise } from "./linearise";
import { outline } from "./outline";

export function segmentOf(frames: Frame[]): Item[] {
  const staying = new Set<Item>();
  const pieces = frames.map((frame) => ({
    frame,
    items: frame.routine.handwritten?.items ?? tidyJumps(linearise(frame, staying)),
    mayCall: !!frame.saved,
  }));
  // Entries come last, the small ones at the very end, where a short instruction reaches the base.
  const nearness = ({ frame, items }: (typeof pieces)[number]): number =>
    frame.setsBase ? 1 / items.length : 0;
  const items: Item[] = [];
  for (const item of outline(
    pieces.sort((a, b) => nearness(a) - nearness(b)),
    staying,
  ).flatMap((piece) => piece.items)) {
    if (item.kind === "label" && "name" in item.label) dropJumpsTo(item.label, items);
    items.push(item);
  }
  return items;
}

/** Code that lies apart from the image. It finds the base in a word at its own end, and calls the image through it. */
export function detachedSegmentOf(frames: Frame[], resident: Set<Label>): Item[] {
  const bridges = new Map<Label, Label>();
  const items = segmentOf(frames).flatMap((item): Item[] => {
    if (item.kind === "setBase") return [item, code(thumb.access(true, 4, BASE, BASE, int(0)))];
    if ((item.kind !== "call" && item.kind !== "branch") || !resident.has(item.to)) return [item];
    if (!bridges.has(item.to)) bridges.set(item.to, {});
    return [{ ...item, to: bridges.get(item.to)! }];
  });
  return [...items, ...[...bridges].flatMap(([to, label]) => bridge(label, to as Routine))];
}

/** Any register may hold an argument, so the jump goes by way of the stack. */
function bridge(label: Label, to: Routine): Item[] {
  return [
    { kind: "label", label },
    code(thumb.pushWithLink([0])),
    { kind: "reference", register: 0, to },
    code(thumb.encode({ op: "sub", target: 0, args: [BASE, 0] })),
    code(thumb.access(false, 4, 0, STACK, int(4))),
    code(thumb.popAndReturn([0]), "leaves"),
  ];
}
