enum { ALL = 127 };
int out[8];

static int ways(int columns, int rising, int falling) {
  if (columns == ALL) return 1;
  int count = 0;
  for (int free = ALL & ~(columns | rising | falling); free; free &= free - 1) {
    int square = free & -free;
    count += ways(columns | square, (rising | square) << 1, (falling | square) >> 1);
  }
  return count;
}

void setup(void) {}

void run(void) {
  out[0] = ways(0, 0, 0);
}
