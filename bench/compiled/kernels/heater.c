static const real GAIN = 0.31, INTEGRAL_SECONDS = 7, DERIVATIVE_SECONDS = 0.4, STEP_SECONDS = 0.01;
static real celsius = 19.5, previous = 19.5, slope, store;
double out[4];

static real power(real wanted) {
  real error = wanted - celsius;
  slope += 0.2 * ((celsius - previous) / STEP_SECONDS - slope);
  previous = celsius;
  real asked = GAIN * (error + store - DERIVATIVE_SECONDS * slope);
  if (asked > 0 && asked < 1) store += error * STEP_SECONDS / INTEGRAL_SECONDS;
  return asked < 0 ? 0 : asked > 1 ? 1 : asked;
}

void setup(void) {}

void run(void) {
  celsius += 0.3 * power(21.3) - 0.004 * (celsius - 15);
  out[0] = celsius;
}
