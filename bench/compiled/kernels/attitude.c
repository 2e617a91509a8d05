static const real HALF_STEP = 0.0025, PULL = 1.8;
float sensor[6] = {0.11, -0.23, 0.05, 0.9, 1.7, 9.6};
double out[4];
static real w = 1, x, y, z;

void setup(void) {}

void run(void) {
  real gravity = sqrt((real)sensor[3] * sensor[3] + (real)sensor[4] * sensor[4] + (real)sensor[5] * sensor[5]);
  real ax = sensor[3] / gravity, ay = sensor[4] / gravity, az = sensor[5] / gravity;
  real ux = 2 * (x * z - w * y), uy = 2 * (w * x + y * z), uz = w * w - x * x - y * y + z * z;
  real p = (sensor[0] + PULL * (ay * uz - az * uy)) * HALF_STEP;
  real q = (sensor[1] + PULL * (az * ux - ax * uz)) * HALF_STEP;
  real r = (sensor[2] + PULL * (ax * uy - ay * ux)) * HALF_STEP;
  real nw = w - x * p - y * q - z * r, nx = x + w * p + y * r - z * q;
  real ny = y + w * q - x * r + z * p, nz = z + w * r + x * q - y * p;
  real scale = 1 / sqrt(nw * nw + nx * nx + ny * ny + nz * nz);
  w = nw * scale;
  x = nx * scale;
  y = ny * scale;
  z = nz * scale;
  out[0] = atan2(uy, uz);
}
