enum { POINTS = 128 };
float out[POINTS];
static float imaginary[POINTS], wave[POINTS];

void setup(void) {
  for (int i = 0; i < POINTS; i++) wave[i] = sin((real)(2 * M_PI * i / POINTS));
}

void run(void) {
  for (int i = 0; i < POINTS; i++) {
    out[i] = (i * 13 & 31) - 15.5;
    imaginary[i] = 0;
  }
  for (int span = POINTS >> 1, stride = 1; span > 0; span >>= 1, stride <<= 1) {
    for (int j = 0; j < span; j++) {
      real sine = wave[j * stride], cosine = wave[j * stride + POINTS / 4];
      for (int top = j; top < POINTS; top += 2 * span) {
        int bottom = top + span;
        real x = (real)out[top] - out[bottom], y = (real)imaginary[top] - imaginary[bottom];
        out[top] += (real)out[bottom];
        imaginary[top] += (real)imaginary[bottom];
        out[bottom] = x * cosine + y * sine;
        imaginary[bottom] = y * cosine - x * sine;
      }
    }
  }
}
