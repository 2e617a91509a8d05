/** Finds the column that adds up the others. */
import { folded, withoutUnit } from "./columns";
import type { Column } from "./table/layout";

export function findTotals(columns: Map<Column, Float64Array>): Column[] {
  if (columns.size < 2) return [];
  const named = [...columns.keys()].filter(({ name }) => /\btotal\b/.test(folded(name)));
  if (named.length > 0 && named.length < columns.size) return named;
  const all = [...columns.values()];
  const isBusy = (values: Float64Array): boolean => values.some((value) => value > 0);
  if (all.filter(isBusy).length < 3) return [];
  const isSumOfOthers = (values: Float64Array): boolean => {
    // Whole numbers add up exactly. Fractions were each rounded for printing.
    const tolerance = values.every(Number.isInteger) ? 0 : 0.01;
    return values.every(
      (value, row) =>
        Math.abs(all.reduce((sum, other) => sum + other[row], 0) - 2 * value) <= tolerance * value,
    );
  };
  // Constants, ramps and phases can add up by chance. Values that wander cannot.
  const wanders = (values: Float64Array): boolean => {
    const head = values.subarray(0, 1000);
    return new Set(head.subarray(1).map((value, row) => Math.fround(value - head[row]))).size > 3;
  };
  return [...columns]
    .filter(
      ([{ name }, values]) =>
        (/^(sum|all|overall)$/.test(withoutUnit(name)) || wanders(values)) && isSumOfOthers(values),
    )
    .map(([column]) => column);
}
