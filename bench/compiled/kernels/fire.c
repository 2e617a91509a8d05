enum { WIDTH = 20, HEIGHT = 12 };
unsigned char out[WIDTH * HEIGHT];
static int noise = 1;

void setup(void) {}

void run(void) {
  for (int x = 0; x < WIDTH; x++) {
    noise = (noise * 75 + 74) % 65537;
    out[(HEIGHT - 1) * WIDTH + x] = noise;
  }
  for (int y = 0; y < HEIGHT - 1; y++) {
    int below = (y + 1) * WIDTH;
    for (int x = 0; x < WIDTH; x++) {
      int heat = out[below + (x + WIDTH - 1) % WIDTH] + out[below + x] + out[below + (x + 1) % WIDTH] + out[y * WIDTH + x];
      out[y * WIDTH + x] = heat > 12 ? (heat >> 2) - 3 : 0;
    }
  }
}
