import type { Meter } from "../interpreter/meter";
import type { Value } from "../interpreter/values";

/** Longer runs take the median of three as their pivot. */
const SHORT_RUN = 10;

const signOf = (difference: number): number => (difference === 0 ? 0 : difference < 0 ? -1 : 1);

/**
 * A quicksort that asks the same questions as the board's. Node's own sort would call the comparison
 * a different number of times, and would keep equal items in order, which the board does not.
 */
export function sortAsBoard(meter: Meter, items: Value[], compare: (a: Value, b: Value) => number): void {
  const swap = (a: number, b: number): void => void ([items[a], items[b]] = [items[b], items[a]]);
  const order = (a: number, b: number): number => (
    meter.charge("sortCompare"),
    signOf(compare(items[a], items[b]))
  );

  const choosePivot = (first: number, middle: number, last: number): void => {
    const [low, high, across] = [order(first, middle), order(middle, last), order(first, last)];
    if ((low <= 0 && high <= 0) || (across <= 0 && high >= 0)) swap(first, middle);
    else if ((low >= 0 && across <= 0) || (high >= 0 && across >= 0)) swap(first, last);
  };

  const runs = [[0, items.length]];
  for (let run; (run = runs.pop());) {
    const [start, end] = run;
    if (end - start < 2) continue;
    meter.charge("sortRun");
    if (end - start > SHORT_RUN) choosePivot(start, start + ((end - start) >> 1), end - 1);
    let pivot = start;
    let anySmaller = false;
    for (let next = start + 1; next < end; next++) {
      const side = order(next, pivot);
      if (side > 0) continue;
      anySmaller ||= side < 0;
      meter.charge("sortMove");
      swap(next, pivot + 1);
      swap(pivot, ++pivot);
    }
    if (anySmaller) runs.push([start, pivot]);
    runs.push([pivot + 1, end]);
  }
}
