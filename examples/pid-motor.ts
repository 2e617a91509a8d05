// A motor that follows a knob. The control loop runs at 50 Hz, a display is redrawn once a second, and a line is logged every five.
// A redraw takes several frames. It is written as one plain function, and runs in slices between the turns of the loop.
import { defineApp } from "espruino-dvs";

// The gains are for one step of 20 ms.
const P = 1;
const I = 0.005;
const D = 0.5;
const MOST_INTEGRAL = 50;
const PWM = { freq: 20_000 };
const WIDTH = 128;
const HEIGHT = 64;
/** A native call cannot be stopped, so the pixels leave in parts that each take far less than a frame. */
const BYTES_PER_WRITE = 64;

let position = 0;
let error = 0;
let integral = 0;

// An SSD1306 on SPI, with B1 telling commands from pixels: charge pump on, horizontal addressing, display on.
const screen = Graphics.createArrayBuffer(WIDTH, HEIGHT, 1, { vertical_byte: true, msb: false });
SPI1.setup({ sck: B3, mosi: B5, baud: 2_000_000 });
B1.reset();
SPI1.write([0x8d, 0x14, 0x20, 0x00, 0xaf]);
B1.set();

// The knob is on A0 and the shaft's potentiometer on A1. A8 drives the bridge, and half duty stands still.
function control(): void {
  const last = error;
  position = analogRead(A1);
  error = analogRead(A0) - position;
  integral = E.clip(integral + error, -MOST_INTEGRAL, MOST_INTEGRAL);
  analogWrite(A8, 0.5 + P * error + I * integral + D * (error - last), PWM);
}

function redraw(): void {
  // The loop goes on meanwhile, so the gauge is drawn from a copy.
  const lit = position * WIDTH;
  screen.clear();
  for (let x = 0; x < WIDTH; x += 4) screen.fillRect(x, x < lit ? 16 : 44, x + 2, 47);
  for (let at = 0; at < (WIDTH * HEIGHT) / 8; at += BYTES_PER_WRITE)
    SPI1.write(new Uint8Array(screen.buffer, at, BYTES_PER_WRITE));
}

function log(): void {
  console.log(`at ${Math.round(100 * position)}%, off by ${Math.round(100 * error)}%`);
}

export default defineApp({
  board: "pico",
  frameMs: 20,
  baud: 115200,
  tasks: [
    { name: "control", run: control, wcec: 160_000 },
    { name: "redraw", run: redraw, every: 50, wcec: 8_700_000 },
    { name: "log", run: log, every: 250, offset: 249, wcec: 260_000 },
  ],
});
