static short readings[64], sorted[9];
short out[56];

void setup(void) {
  for (int i = 0; i < 64; i++) readings[i] = i * i * 53 % 1999 - 1000;
}

void run(void) {
  for (int start = 0; start < 56; start++) {
    for (int count = 0; count < 9; count++) {
      int value = readings[start + count], place = count;
      while (place > 0 && sorted[place - 1] > value) {
        sorted[place] = sorted[place - 1];
        place--;
      }
      sorted[place] = value;
    }
    out[start] = sorted[4];
  }
}
