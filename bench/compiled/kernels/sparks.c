typedef struct { real x, y, across, up; } Spark;
static Spark sparks[16];
double out[4];

static void move(Spark *spark, real seconds) {
  spark->up -= 9.81 * seconds;
  spark->x += spark->across * seconds;
  spark->y += spark->up * seconds;
  if (spark->y < 0) spark->up = fabs(spark->up) * 0.8;
  if (spark->x < 0 || spark->x > 127) spark->across = -spark->across;
}

void setup(void) {
  for (int i = 0; i < 16; i++) sparks[i] = (Spark){i * 7.5, 0.5, i * 0.9 - 6.1, 0.25};
}

void run(void) {
  real height = 0;
  for (int i = 0; i < 16; i++) {
    move(&sparks[i], 0.02);
    height += sparks[i].y;
  }
  out[0] = height;
}
