// A vibration monitor. It samples an accelerometer on A0 at 1 kHz, and finds the strongest tone in each 256 samples.
// Both tasks are machine code. The FFT takes several frames, and runs in slices between the samples.
import { defineApp } from "espruino-dvs";

const SAMPLE_HZ = 1000;
const POINTS = 256;
/** Amplitudes, as shares of the ADC's range. LED1 lights above the second. */
const QUIET = 0.01;
const ALARM = 0.2;

/** One half fills while the other is analysed. */
const samples = new Float32Array(2 * POINTS);
const real = new Float32Array(POINTS);
const imaginary = new Float32Array(POINTS);
const cosines = new Float32Array(POINTS);
for (let i = 0; i < POINTS; i++) cosines[i] = Math.cos((2 * Math.PI * i) / POINTS);

// A line through the console would take longer than a frame, so the readings leave by a port of their own.
Serial2.setup(115200, { tx: A2, rx: A3 });

function sample(frame: number): void {
  samples[frame % samples.length] = analogRead(A0);
}

/** Takes the mean away, applies a Hann window, and puts each sample at its index with the bits reversed. */
function prepare(first: number): void {
  let sum = 0;
  for (let i = 0; i < POINTS; i++) sum += samples[first + i];
  for (let i = 0; i < POINTS; i++) {
    let reversed = 0;
    for (let bit = 1; bit < POINTS; bit <<= 1) reversed = (reversed << 1) | (i & bit ? 1 : 0);
    real[reversed] = (samples[first + i] - sum / POINTS) * (1 - cosines[i]);
    imaginary[reversed] = 0;
  }
}

function transform(): void {
  for (let half = 1, stride = POINTS / 2; half < POINTS; half <<= 1, stride >>= 1) {
    for (let k = 0; k < half; k++) {
      const cosine = cosines[k * stride];
      const minusSine = cosines[k * stride + POINTS / 4];
      for (let even = k; even < POINTS; even += 2 * half) {
        const odd = even + half;
        const x = real[odd] * cosine - imaginary[odd] * minusSine;
        const y = imaginary[odd] * cosine + real[odd] * minusSine;
        real[odd] = real[even] - x;
        imaginary[odd] = imaginary[even] - y;
        real[even] += x;
        imaginary[even] += y;
      }
    }
  }
}

const amplitudeAt = (bin: number): number => (2 * Math.hypot(real[bin], imaginary[bin])) / POINTS;

function analyse(frame: number): void {
  prepare(frame & POINTS);
  transform();
  let peak = 2;
  for (let bin = 3; bin < POINTS / 2 - 1; bin++) if (amplitudeAt(bin) > amplitudeAt(peak)) peak = bin;

  // The window spreads a tone over three bins, which tell where between them it lies.
  const below = amplitudeAt(peak - 1);
  const amplitude = amplitudeAt(peak);
  const above = amplitudeAt(peak + 1);
  const shift = (2 * (above - below)) / (below + 2 * amplitude + above);
  const hz = amplitude > QUIET ? Math.round(((peak + shift) * SAMPLE_HZ) / POINTS) : 0;
  digitalWrite(LED1, amplitude > ALARM);
  Serial2.println(hz);
}

export default defineApp({
  board: "pico",
  frameMs: 1000 / SAMPLE_HZ,
  baud: 115200,
  compile: "float",
  tasks: [
    { name: "sample", run: sample, wcec: 9_000 },
    { name: "analyse", run: analyse, every: POINTS, offset: POINTS - 1, wcec: 400_000 },
  ],
});
