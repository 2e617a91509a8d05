import { lengthOf } from "./convert";
import type { Meter } from "./meter";
import { List, MOST_ITEMS, OutOfMemory, type Value } from "./values";

/** The steps of the functions whose cost grows faster than their list. */
const GROWTH: [RegExp, (items: number) => number][] = [
  [/\.(keys|values|entries|split|replaceAll|pad\w+)$/, (items) => items ** 2],
  [/\.reverse$/, (items) => items * Math.log2(items + 1)],
];

/** These take no longer for a longer list, or count their own work. */
const FLAT = /^new |^SPI|\.(set|subarray)$/;

/** What a built-in function costs: for the call, for each item that goes in, and for each that comes out. */
export class BuiltInCost {
  private readonly isFlat: boolean;
  private readonly growth: ((items: number) => number) | undefined;

  constructor(readonly name: string) {
    this.isFlat = FLAT.test(name);
    this.growth = GROWTH.find(([pattern]) => pattern.test(name))?.[1];
  }

  chargeCall(meter: Meter, self: Value, args: readonly Value[]): void {
    const items = itemsIn(self) || itemsIn(args[0]);
    meter.charge(this.name);
    if (items && !this.isFlat) meter.charge(`${this.name} in`, items);
  }

  chargeResult(meter: Meter, self: Value, result: Value): void {
    const items = itemsIn(result);
    if (items && !this.isFlat) meter.charge(`${this.name} out`, items);
    if (this.growth) meter.charge(`${this.name} step`, this.growth(Math.max(itemsIn(self), items)));
  }
}

function itemsIn(value: Value): number {
  const length = lengthOf(value);
  // The holes of an array take no memory.
  const items = length > MOST_ITEMS && value instanceof List ? value.countBefore() : length;
  if (items > MOST_ITEMS) throw new OutOfMemory();
  return items;
}
