// A notch filter and a smoother in a row, over 48 samples from an ADC.
const samples = new Uint16Array(48);
export const out = new Float32Array(48);
for (let i = 0; i < 48; i++) samples[i] = 2048 + ((i * i * 29) % 701);
let first = 0,
  second = 0,
  smooth = 0;

export function run(): void {
  for (let i = 0; i < samples.length; i++) {
    const volts = samples[i] * 0.000806;
    const notched = 0.9695 * volts + first;
    first = 1.8441 * (notched - volts) + second;
    second = 0.9695 * volts - 0.9391 * notched;
    smooth += 0.125 * (notched - smooth);
    out[i] = smooth;
  }
}
