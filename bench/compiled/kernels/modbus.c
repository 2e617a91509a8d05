static unsigned char frame[80];
unsigned short out[16];

void setup(void) {
  for (int i = 0; i < 80; i++) frame[i] = i * 91 + 3;
}

void run(void) {
  int sum = 0xffff;
  for (int i = 0; i < 80; i++) {
    sum ^= frame[i];
    for (int bit = 0; bit < 8; bit++) {
      int carry = sum & 1;
      sum >>= 1;
      if (carry) sum ^= 0xa001;
    }
  }
  out[0] = sum;
}
