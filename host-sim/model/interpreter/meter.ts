import { COST_TABLE } from "../cost-table";

/** How much of each kind of work, by its name in the cost table. */
export type Work = Record<string, number>;

/** Work that is known from the text alone, priced once. */
export interface Bill {
  cycles: number;
  work: Work;
}

const PRICES = new Map(Object.entries(COST_TABLE));

/** Counts the cycles that the core has run. */
export class Meter {
  cycles = 0;

  pay(bill: Bill): void {
    this.cycles += bill.cycles;
  }

  charge(kind: string, count = 1): void {
    this.cycles += (PRICES.get(kind) ?? 0) * count;
  }
}

export function billFor(...parts: Work[]): Bill {
  const work = sum(parts);
  let cycles = 0;
  for (const kind in work) cycles += (PRICES.get(kind) ?? 0) * work[kind];
  return { cycles, work };
}

export function sum(parts: readonly Work[]): Work {
  const total: Work = {};
  for (const part of parts) for (const kind in part) total[kind] = (total[kind] ?? 0) + part[kind];
  return total;
}
