import { join } from "node:path";
import ts from "typescript";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { appWith, read } from "../../harness/apps";
import { projectRoot } from "../../harness/cli";
import { fileWith } from "../../harness/files";

const test = suite("the types of Espruino's calls");

const RIGHT = [
  `setWatch((e) => print(e.state, e.time - e.lastTime, e.pin.read()), BTN1, { repeat: true, edge: "rising", debounce: 25 });`,
  `setWatch("LED1.toggle()", BTN1, true);`,
  `clearTimeout(setTimeout((count) => print(count), 10, 3)); clearInterval(setInterval("x()", 5));`,
  `I2C1.setup({ scl: B8, sda: B9, bitrate: 400000 }); new I2C().setup();`,
  `SPI1.setup({ sck: B3, mosi: B5, baud: 1e6, mode: 3, order: "lsb" });`,
  `Serial2.setup(9600, { tx: A2, rx: A3, parity: "even", stopbits: 2 }); Serial2.on("data", (text) => text.length);`,
  `analogWrite(A8, 0.5, { freq: 20, soft: true }); A8.pwm(0.5); pinMode(B3, "input_pullup"); B3.mode(); pinMode(B3);`,
  `shiftOut(B5, { clk: B3, repeat: 8 }, [1, 2]);`,
  `Graphics.createArrayBuffer(8, 8, 1, { vertical_byte: true, msb: false }).fillRect(0, 0, 1, 1);`,
  `new Waveform(128, { doubleBuffer: true, bits: 16 }).startInput(A0, 1000, { repeat: true });`,
  `require("Storage").open("log", "a").write("x"); require("http").get("x", (response) => response.close());`,
];
const WRONG = [
  `I2C1.setup({ bitRate: 400000 });`,
  `analogWrite(A8, 0.5, { frq: 20 });`,
  `pinMode(B3, "input_pulup");`,
  `setWatch(() => {}, BTN1, { edge: "risng" });`,
  `setWatch((e) => e.stat, BTN1);`,
  `B3.mode("ouput");`,
  `SPI1.setup({ clk: B3 });`,
  `Serial2.setup(9600, { parity: "evn" });`,
  `Graphics.createArrayBuffer(8, 8, 1, { verticalByte: true });`,
  `require("Storage").open("log", "append");`,
];

test("an editor accepts the right calls, and marks each wrong one", () => {
  const file = fileWith("app.ts", [...RIGHT, ...WRONG].join("\n"));
  const options = { strict: true, types: [], lib: ["lib.es2023.d.ts"] };
  const program = ts.createProgram([file, join(projectRoot, "types/espruino.d.ts")], options);
  const source = program.getSourceFile(file);
  const lines = program
    .getSemanticDiagnostics(source)
    .map(({ start }) => source.getLineAndCharacterOfPosition(start).line);
  assert.equal(
    lines,
    WRONG.map((_, index) => RIGHT.length + index),
  );
});

test("the build warns of the wrong ones, and not of a mode that is kept in a variable", async () => {
  const kept = `let mode = "output"; const options = { edge: "both" }; pinMode(B3, mode); setWatch(() => {}, B4, options);`;
  const { warnings } = await read(appWith(`${[...WRONG, kept].join("\n")}\nfunction task() {}`));
  assert.equal(
    warnings.map((warning) => Number(/app.ts:(\d+)/.exec(warning)[1])),
    WRONG.map((_, index) => index + 1),
  );
  assert.match(warnings[0], "Did you mean to write 'bitrate'?");
});

test("what was an error before still is", async () => {
  const error = await read(appWith(`${WRONG[0]}\nfunction task() { const count: number = "1"; }`)).catch(
    (thrown) => thrown,
  );
  assert.match(error.message, /^[^\n]*app.ts:2:\d+: Type 'string' is not assignable to type 'number'/);
});

test.run();
