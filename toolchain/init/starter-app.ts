export const STARTER_APP = `import { defineApp } from "espruino-dvs";

const readings = new Float32Array(16);
let count = 0;
let average = 0;

// A task is an ordinary function. It is given the frame's number, and may use Espruino's globals.
function sample(frame: number): void {
  // Every fourth frame takes a closer look, so the work varies, and the clock can follow it.
  count = frame % 4 === 0 ? readings.length : 4;
  for (let i = 0; i < count; i++) readings[i] = analogRead(A0) * 3.3;
}

function filter(): void {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += readings[i];
  average += 0.25 * (sum / count - average);
}

function show(frame: number): void {
  LED1.write(frame % 2 === 0);
  if (frame % 10 === 0) console.log(\`A0 is at \${average.toFixed(2)} V\`);
}

// The tasks run in this order in every frame, and all of them are done by its end.
// How long they take is measured on the emulator. Give one a wcec, in cycles, if you know better.
export default defineApp({
  board: "pico",
  frameMs: 500,
  tasks: [
    { name: "sample", run: sample },
    // Arithmetic is far cheaper as machine code. "exact" keeps JavaScript's numbers, and "float" is faster still.
    { name: "filter", run: filter, compile: "exact" },
    { name: "show", run: show },
  ],
});
`;

export const STARTER_TEST = `import assert from "node:assert/strict";
import { test } from "node:test";
import { emulate } from "espruino-dvs/testing";

test("the app reports the voltage on A0, and blinks", async () => {
  // With ESPRUINO_FIRMWARE set to a Pico's firmware file, the same test runs on the real firmware.
  const board = await emulate("app.ts", { firmware: process.env.ESPRUINO_FIRMWARE });
  board.setPin("A0", 0.5);

  await board.run(10.4);
  assert.match(board.printed, /A0 is at 1\\.6\\d V/);
  assert.equal(board.getPin("LED1"), 1);

  await board.run(0.5);
  assert.equal(board.getPin("LED1"), 0);
  assert.equal(board.summary().lost, 0);
});
`;
