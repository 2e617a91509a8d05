import { suite } from "uvu";
import * as assert from "uvu/assert";
import { pico, puckjs } from "../../hal/boards/espruino";
import { boot } from "./support";

const test = suite("events and inputs on the emulator");

const bytesOf = (text) => [...Buffer.from(text)];
const PICO_AND_PUCK = [
  { board: pico, port: "Serial2", pin: "B3", button: "C13" },
  { board: puckjs, port: "Bluetooth", pin: "D1", button: "D0" },
];

test("the boot code runs, then the listeners of init, then onInit, and only then a timer", () => {
  const code = `setTimeout('print("timer")',0);function onInit(){print("onInit")}
    E.on("init",function(){print("init")});print("top")`;
  assert.equal(boot(code).lines, ["top", "init", "onInit", "timer"]);
});

test("load and reset tell the listeners of kill, and keep Storage", () => {
  const code = (
    restart,
  ) => `var S=require("Storage"),n=+(S.read("n")||0);S.write("n",""+(n+1));print("boot",n);
    E.on("kill",function(){print("kill")});if(!n)setTimeout(${restart},100)`;
  assert.equal(boot(code("load")).lines, ["boot 0", "kill", "boot 1"]);
  assert.equal(boot(code("reset")).lines, ["boot 0", "kill"]);
});

test("a chain of promises that never ends is a hang", () => {
  const code = "function again(){Promise.resolve().then(again)}again()";
  assert.ok(boot(code, { patienceSeconds: 0.3 }).emulator.stuck);
});

for (const { board, port, pin, button } of PICO_AND_PUCK) {
  test(`${board.name}: scripted bytes reach a port's listener at its baud rate, again in each repeat`, () => {
    const inputs = { repeat: 1, serial: { [port]: [{ at: 0.5, bytes: bytesOf("$GPGGA,1234567890\n") }] } };
    const code = `var line="";setTime(.02);${port}.setup(1200);
      ${port}.on("data",function(d){if((line+=d).endsWith("\\n")){print(line.trim(),getTime().toFixed(2));line=""}})`;
    assert.equal(boot(code, { board, inputs }).lines, ["$GPGGA,1234567890 0.65", "$GPGGA,1234567890 1.65"]);
  });

  test(`${board.name}: bytes that nobody listens for wait to be read`, () => {
    const inputs = { serial: { [port]: [{ at: 0.1, bytes: bytesOf("abc") }] } };
    const code = `${port}.setup(9600);setTimeout(function(){print(${port}.read(1),${port}.available())},500)`;
    assert.equal(boot(code, { board, inputs }).lines, ["a 2"]);
  });

  test(`${board.name}: a button is debounced, and clearing with no id clears all`, () => {
    const steps = [0, 0.3, 0.301, 0.302, 0.6, 1.5].map((at, index) => ({ at, level: index % 2 }));
    const code = `var edges=0,presses=0;setWatch("edges++",${pin},true);setWatch("presses++",BTN,true);
      setInterval("print(edges,presses);clearWatch();clearInterval();setTimeout('print(edges,presses)',900)",1000)`;
    assert.equal(boot(code, { board, inputs: { pins: { [pin]: steps, [button]: steps } } }).lines, [
      "4 1",
      "4 1",
    ]);
  });
}

test("a serial port that is not set up hears nothing", () => {
  const inputs = { serial: { Serial2: [{ at: 0.1, bytes: [1] }] } };
  assert.equal(boot('Serial2.on("data",print)', { inputs }).lines, []);
});

test("the console can be moved away, and turned off", () => {
  const { lines } = boot(
    'E.setConsole(null);print("lost");var c=E.getConsole();Serial1.setConsole();print(c,E.getConsole())',
  );
  assert.equal(lines, ["null Serial1"]);
});

test.run();
