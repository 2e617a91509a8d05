// Counts the ways to place seven queens, by recursion on masks of bits.
const ALL = 127;
export const out = new Int32Array(8);

function ways(columns: number, rising: number, falling: number): number {
  if (columns === ALL) return 1;
  let count = 0;
  for (let free = ALL & ~(columns | rising | falling); free; free &= free - 1) {
    const square = free & -free;
    count += ways(columns | square, (rising | square) << 1, (falling | square) >> 1);
  }
  return count;
}

export function run(): void {
  out[0] = ways(0, 0, 0);
}
