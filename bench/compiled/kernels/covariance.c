enum { STATES = 4 };
typedef float Matrix[STATES * STATES];
static Matrix model, between;
Matrix out;

static void timesTransposed(Matrix *result, Matrix *left, Matrix *right) {
  for (int row = 0; row < STATES; row++) {
    for (int column = 0; column < STATES; column++) {
      real sum = 0;
      for (int k = 0; k < STATES; k++) sum += (real)(*left)[row * STATES + k] * (*right)[column * STATES + k];
      (*result)[row * STATES + column] = sum;
    }
  }
}

void setup(void) {
  for (int i = 0; i < STATES * STATES; i++) {
    model[i] = i % (STATES + 1) ? 0.01 * (i - 7.3) : 0.9;
    out[i] = i % (STATES + 1) ? 0.1 : 1.1;
  }
}

void run(void) {
  timesTransposed(&between, &model, &out);
  timesTransposed(&out, &between, &model);
  for (int i = 0; i < STATES; i++) out[i * (STATES + 1)] += 0.05;
}
