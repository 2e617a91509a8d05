import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { puckjs } from "../../hal/boards/espruino";
import { onBoard, runOnBoard } from "../../harness/board";
import { appWith, FIRST_LINE, read } from "../../harness/apps";
import { compile, load } from "./support";

const test = suite("built-ins that count cycles hold the top speed");

const SENSOR = `function Sensor(bus) { this.bus = bus; }
  Sensor.prototype.start = function () { this.bus.reset(); this.bus.write(0x44); };
  exports.connect = function (bus) { return new Sensor(bus); };`;
const SOURCE = `// @ts-nocheck
  const sensor = require("Sensor").connect(new OneWire(A1)), strip = require("neopixel");
  const soft = { i2c: new I2C(), spi: new SPI(), serial: new Serial() }, shift = shiftOut.bind(null, B5, { clk: B3 });
  soft.i2c.setup({ scl: B8, sda: B9 }); soft.spi.setup({ mosi: B5, sck: B3 }); soft.serial.setup(9600, { tx: B4 });
  const send = soft.spi.write.bind(soft.spi);
  function task() {
    sensor.start();
    for (const port of [soft.serial, Serial2]) port.write("a");
    try { soft.i2c.writeTo(1, 2); } catch {}
    send(1); shift([1]); strip.write(B15, [1, 2, 3]); LED1.write(1);
    I2C2.writeTo(1, 2); digitalPulse(B5, 1, 1); LED1.pulse(1, 1); analogWrite(B5, 0.5); analogWrite(B5, 0.5, { forceSoft: true });
  }`;
const compiled = () => compile(SOURCE, "suspend", { "modules/Sensor.js": SENSOR });

test("through modules, variables and bind, also if they throw, and nothing else does", async () => {
  const { code, facts } = await compiled();
  const calls = [];
  let holds = 0;
  const native = (name) => () => {
    calls.push(`${name} ${holds}`);
    if (name === "I2C.writeTo") throw new Error("no ACK");
  };
  const device = (name) =>
    Object.fromEntries(
      ["reset", "write", "writeTo", "pulse"].map((method) => [method, native(`${name}.${method}`)]),
    );
  const classes = ["OneWire", "I2C", "SPI", "Serial"].map((name) => [
    name,
    function () {
      return { ...device(name), setup() {} };
    },
  ]);
  load(code, {
    ...Object.fromEntries([...classes, ..."A1 B3 B4 B5 B8 B9 B15".split(" ").map((pin) => [pin, 0])]),
    $B: (on) => (holds += on ? 1 : -1),
    require: device,
    shiftOut: native("shiftOut"),
    digitalPulse: native("digitalPulse"),
    analogWrite: native("analogWrite"),
    I2C2: device("I2C2"),
    Serial2: device("Serial2"),
    LED1: device("LED1"),
  }).start();
  assert.ok(facts.holdsTopSpeed);
  assert.equal(calls, [
    ...[
      "OneWire.reset 1",
      "OneWire.write 1",
      "Serial.write 1",
      "Serial2.write 0",
      "I2C.writeTo 1",
      "SPI.write 1",
    ],
    ...["shiftOut 1", "neopixel.write 1", "LED1.write 0", "I2C2.writeTo 1", "digitalPulse 1", "LED1.pulse 1"],
    ...["analogWrite 0", "analogWrite 1"],
  ]);
});

onBoard(test, "the firmware's own objects take the wrappers", async () => {
  // The strip needs hardware SPI, which is not emulated.
  const source = SOURCE.replace("strip.write(B15, [1, 2, 3]);", "").replace(
    "I2C2.writeTo(1, 2)",
    "try { I2C2.writeTo(1, 2); } catch {}",
  );
  const { code } = await compile(source, "kill", { "modules/Sensor.js": SENSOR });
  const { output } = runOnBoard(
    `${FIRST_LINE}var $holds="";function $B(on){$holds+=on}\n${code}\n$T[0](0);print("<"+$holds+">")`,
    2,
  );
  assert.match(output, `<${"10".repeat(10)}>`);
});

test("a board with one speed, and an app that has such a bus only in handlers, pay nothing", async () => {
  const inTask = await read(appWith("const bus = new OneWire(A1); function task() { bus.reset(); }"));
  const inHandler = await compile(
    "const bus = new OneWire(A1); setWatch(() => bus.reset(), BTN); function task() {}",
  );
  for (const { code, facts } of [await compileTasks(inTask, "kill", puckjs), inHandler]) {
    assert.is(facts.holdsTopSpeed, false);
    assert.not.match(code, "$B");
  }
});

test.run();
