// The CRC-16 of a Modbus frame of 80 bytes, a bit at a time.
const frame = new Uint8Array(80);
export const out = new Uint16Array(16);
for (let i = 0; i < 80; i++) frame[i] = i * 91 + 3;

export function run(): void {
  let sum = 0xffff;
  for (const byte of frame) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) {
      const carry = sum & 1;
      sum >>= 1;
      if (carry) sum ^= 0xa001;
    }
  }
  out[0] = sum;
}
