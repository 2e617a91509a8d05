/* Code that mostly goes through the firmware's look-ups is several times as large as its source, and gains the least. */
import { positionOf } from "../syntax/tree";
import type { Owner } from "../syntax/variables";
import type { Generated } from "./generate";
import type { Hindrance } from "./graph/graph";

/** To leave out a smaller one would hardly help. */
const LEAST_BYTES = 1000;

/** A function, by its `positionOf`, and the size of its machine code. */
export interface Bulk {
  position: string;
  bytes: number;
}

/** The largest such function. Its size takes in those that have been inlined. */
export function bulkiestOf({ code, image }: Generated): Bulk | undefined {
  const sizeOf = (name: string): number =>
    Math.max(0, ...code.listing.filter((part) => part.name === name).map(({ sizeBytes }) => sizeBytes));
  return image.needs.instances
    .filter((instance) => instance.graph.owner.loc && image.checkpoints.of(instance).amidLookUps.size > 0)
    .map((instance) => ({
      position: positionOf(instance.graph.owner),
      bytes: sizeOf(image.nameOf(instance)),
    }))
    .sort((a, b) => b.bytes - a.bytes)
    .find(({ bytes }) => bytes >= LEAST_BYTES);
}

export function lackOfRoom(fn: Owner, leftOut: Bulk[]): Hindrance | undefined {
  const bulk = leftOut.find(({ position }) => position === positionOf(fn));
  const reason =
    bulk &&
    `would take ${Math.round(bulk.bytes / 1000)} KB as machine code, and the app has no room for that`;
  return reason ? { at: fn, reason } : undefined;
}
