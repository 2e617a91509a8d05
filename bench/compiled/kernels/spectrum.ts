// A 128-point FFT by decimation in frequency, which leaves its bins in the order of their reversed bits.
const POINTS = 128;
export const out = new Float32Array(POINTS);
const imaginary = new Float32Array(POINTS);
const wave = new Float32Array(POINTS);
for (let i = 0; i < POINTS; i++) wave[i] = Math.sin((2 * Math.PI * i) / POINTS);

export function run(): void {
  for (let i = 0; i < POINTS; i++) {
    out[i] = ((i * 13) & 31) - 15.5;
    imaginary[i] = 0;
  }
  for (let span = POINTS >> 1, stride = 1; span > 0; span >>= 1, stride <<= 1) {
    for (let j = 0; j < span; j++) {
      const sine = wave[j * stride],
        cosine = wave[j * stride + POINTS / 4];
      for (let top = j; top < POINTS; top += 2 * span) {
        const bottom = top + span;
        const x = out[top] - out[bottom],
          y = imaginary[top] - imaginary[bottom];
        out[top] += out[bottom];
        imaginary[top] += imaginary[bottom];
        out[bottom] = x * cosine + y * sine;
        imaginary[bottom] = y * cosine - x * sine;
      }
    }
  }
}
