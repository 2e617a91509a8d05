static unsigned short samples[48];
float out[48];
static real first, second, smooth;

void setup(void) {
  for (int i = 0; i < 48; i++) samples[i] = 2048 + i * i * 29 % 701;
}

void run(void) {
  for (int i = 0; i < 48; i++) {
    real volts = samples[i] * 0.000806;
    real notched = 0.9695 * volts + first;
    first = 1.8441 * (notched - volts) + second;
    second = 0.9695 * volts - 0.9391 * notched;
    smooth += 0.125 * (notched - smooth);
    out[i] = smooth;
  }
}
