// A cellular flame for a matrix of 20 by 12 LEDs, whose sides are joined.
const WIDTH = 20,
  HEIGHT = 12;
export const out = new Uint8Array(WIDTH * HEIGHT);
let noise = 1;

export function run(): void {
  for (let x = 0; x < WIDTH; x++) {
    noise = (noise * 75 + 74) % 65537;
    out[(HEIGHT - 1) * WIDTH + x] = noise;
  }
  for (let y = 0; y < HEIGHT - 1; y++) {
    const below = (y + 1) * WIDTH;
    for (let x = 0; x < WIDTH; x++) {
      const heat =
        out[below + ((x + WIDTH - 1) % WIDTH)] +
        out[below + x] +
        out[below + ((x + 1) % WIDTH)] +
        out[y * WIDTH + x];
      out[y * WIDTH + x] = heat > 12 ? (heat >> 2) - 3 : 0;
    }
  }
}
