// The prediction step of a Kalman filter with four states: P = F P F' + Q, through a function that takes its matrices.
const STATES = 4;
const model = new Float32Array(STATES * STATES);
const between = new Float32Array(STATES * STATES);
export const out = new Float32Array(STATES * STATES);
for (let i = 0; i < STATES * STATES; i++) {
  model[i] = i % (STATES + 1) ? 0.01 * (i - 7.3) : 0.9;
  out[i] = i % (STATES + 1) ? 0.1 : 1.1;
}

function timesTransposed(result: Float32Array, left: Float32Array, right: Float32Array): void {
  for (let row = 0; row < STATES; row++) {
    for (let column = 0; column < STATES; column++) {
      let sum = 0;
      for (let k = 0; k < STATES; k++) sum += left[row * STATES + k] * right[column * STATES + k];
      result[row * STATES + column] = sum;
    }
  }
}

export function run(): void {
  timesTransposed(between, model, out);
  timesTransposed(out, between, model);
  for (let i = 0; i < STATES; i++) out[i * (STATES + 1)] += 0.05;
}
