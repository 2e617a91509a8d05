// A robot that balances on two wheels. Its control loop runs at 200 Hz, with telemetry at 10 Hz and a display at 4 Hz.
// All three are machine code. A redraw takes more than a frame, and runs in slices between the turns of the loop.
import { defineApp } from "espruino-dvs";

const STEP_SECONDS = 0.005;
/** Duty for each radian, each radian a second, and each radian second. */
const P = 6;
const D = 0.45;
const I = 12;
const MOST_INTEGRAL = 0.05;
/** Beyond this many radians it has fallen, and the motors stop. */
const FALLEN = 0.7;
/** The gyroscope drifts, and the accelerometer feels the wheels, so each step trusts it only this much. */
const GRAVITY_SHARE = 0.001;
const RADIANS_PER_COUNT = Math.PI / 180 / 131;
const PWM = { freq: 20_000 };
const MPU6050 = 0x68;
const WIDTH = 128;
const HEIGHT = 64;
/** A built-in cannot be stopped, so the pixels leave in parts that each take far less than a frame. */
const BYTES_PER_WRITE = 64;

let tilt = 0;
let integral = 0;
let drive = 0;
let drawnTilt = 0;

Serial2.setup(115200, { tx: A2, rx: A3 });

// Wakes the sensor.
I2C1.setup({ scl: B8, sda: B9, bitrate: 400_000 });
I2C1.writeTo(MPU6050, 0x6b, 0);

// An SSD1306 on SPI, with B1 telling commands from pixels: charge pump on, horizontal addressing, display on.
const screen = Graphics.createArrayBuffer(WIDTH, HEIGHT, 1, { vertical_byte: true, msb: false });
SPI1.setup({ sck: B3, mosi: B5, baud: 2_000_000 });
B1.reset();
SPI1.write([0x8d, 0x14, 0x20, 0x00, 0xaf]);
B1.set();
const parts: Uint8Array[] = [];
for (let at = 0; at < (WIDTH * HEIGHT) / 8; at += BYTES_PER_WRITE)
  parts.push(new Uint8Array(screen.buffer, at, BYTES_PER_WRITE));

function int16(bytes: Uint8Array, at: number): number {
  return ((bytes[at] << 24) >> 16) | bytes[at + 1];
}

const within = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));

// A8 gives the bridge its duty, and B4 its direction.
function balance(): void {
  I2C1.writeTo(MPU6050, 0x3b);
  const bytes = I2C1.readFrom(MPU6050, 12);
  const rate = int16(bytes, 10) * RADIANS_PER_COUNT;
  tilt += rate * STEP_SECONDS;
  tilt += GRAVITY_SHARE * (Math.atan2(int16(bytes, 0), int16(bytes, 4)) - tilt);

  const isUp = Math.abs(tilt) < FALLEN;
  integral = isUp ? within(integral + tilt * STEP_SECONDS, MOST_INTEGRAL) : 0;
  drive = isUp ? within(P * tilt + D * rate + I * integral, 1) : 0;
  digitalWrite(B4, drive > 0);
  analogWrite(A8, Math.abs(drive), PWM);
}

/** The tilt in milliradians and the drive in percent, as CSV. */
function report(): void {
  Serial2.print(Math.round(1000 * tilt));
  Serial2.print(",");
  Serial2.println(Math.round(100 * drive));
}

function drawRobot(colour: number): void {
  screen.setColor(colour);
  screen.drawLine(WIDTH / 2, HEIGHT - 1, WIDTH / 2 + HEIGHT * drawnTilt, 0);
}

// Clearing the whole screen would take a frame, and cannot be stopped.
function draw(): void {
  drawRobot(0);
  drawnTilt = within(tilt, 1);
  drawRobot(1);
  for (const part of parts) SPI1.write(part);
}

export default defineApp({
  board: "pico",
  frameMs: 1000 * STEP_SECONDS,
  baud: 115200,
  compile: "float",
  tasks: [
    { name: "balance", run: balance, wcec: 80_000 },
    { name: "report", run: report, every: 20, wcec: 30_000 },
    { name: "draw", run: draw, every: 50, offset: 5, wcec: 600_000 },
  ],
});
