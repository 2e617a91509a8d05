// A running median of 9 over 64 signed readings, by insertion.
const readings = new Int16Array(64);
const sorted = new Int16Array(9);
export const out = new Int16Array(56);
for (let i = 0; i < 64; i++) readings[i] = ((i * i * 53) % 1999) - 1000;

export function run(): void {
  for (let start = 0; start < out.length; start++) {
    for (let count = 0; count < sorted.length; count++) {
      const value = readings[start + count];
      let place = count;
      while (place > 0 && sorted[place - 1] > value) {
        sorted[place] = sorted[place - 1];
        place--;
      }
      sorted[place] = value;
    }
    out[start] = sorted[4];
  }
}
