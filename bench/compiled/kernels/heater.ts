// A PID step with a filtered derivative and no wind-up, on a heater that it warms.
const GAIN = 0.31,
  INTEGRAL_SECONDS = 7,
  DERIVATIVE_SECONDS = 0.4,
  STEP_SECONDS = 0.01;
let celsius = 19.5,
  previous = 19.5,
  slope = 0,
  store = 0;
export const out = new Float64Array(4);

function power(wanted: number): number {
  const error = wanted - celsius;
  slope += 0.2 * ((celsius - previous) / STEP_SECONDS - slope);
  previous = celsius;
  const asked = GAIN * (error + store - DERIVATIVE_SECONDS * slope);
  if (asked > 0 && asked < 1) store += (error * STEP_SECONDS) / INTEGRAL_SECONDS;
  return Math.min(1, Math.max(0, asked));
}

export function run(): void {
  celsius += 0.3 * power(21.3) - 0.004 * (celsius - 15);
  out[0] = celsius;
}
