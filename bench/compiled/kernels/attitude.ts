// A quaternion that follows a gyroscope, and is pulled towards gravity. It ends with the roll angle.
const HALF_STEP = 0.0025,
  PULL = 1.8;
const sensor = new Float32Array([0.11, -0.23, 0.05, 0.9, 1.7, 9.6]);
export const out = new Float64Array(4);
let w = 1,
  x = 0,
  y = 0,
  z = 0;

export function run(): void {
  const gravity = Math.sqrt(sensor[3] * sensor[3] + sensor[4] * sensor[4] + sensor[5] * sensor[5]);
  const ax = sensor[3] / gravity,
    ay = sensor[4] / gravity,
    az = sensor[5] / gravity;
  const ux = 2 * (x * z - w * y),
    uy = 2 * (w * x + y * z),
    uz = w * w - x * x - y * y + z * z;
  const p = (sensor[0] + PULL * (ay * uz - az * uy)) * HALF_STEP;
  const q = (sensor[1] + PULL * (az * ux - ax * uz)) * HALF_STEP;
  const r = (sensor[2] + PULL * (ax * uy - ay * ux)) * HALF_STEP;
  const nw = w - x * p - y * q - z * r,
    nx = x + w * p + y * r - z * q;
  const ny = y + w * q - x * r + z * p,
    nz = z + w * r + x * q - y * p;
  const scale = 1 / Math.sqrt(nw * nw + nx * nx + ny * ny + nz * nz);
  w = nw * scale;
  x = nx * scale;
  y = ny * scale;
  z = nz * scale;
  out[0] = Math.atan2(uy, uz);
}
