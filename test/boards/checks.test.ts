import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildApp } from "../../toolchain/build/build";
import { onBoard, runOnBoard } from "../../harness/board";
import { fit, noticesFor, programFile, refusal } from "./support";

const test = suite("an app is held against its board");

const on = (board) => ({ board });

for (const [source, settings, message] of [
  ["\nB11.write(1);", {}, /^app.js:2: .*no pin B11.*B0 to B10, B12 to B15, C13 to C15/],
  [
    "function task() {\n  blink();\n}\nfunction blink() { digitalWrite(C3, 1); }",
    {},
    /^app.js:4: .*no pin C3/,
  ],
  ["function onInit() { LED3.set(); }", {}, /no pin LED3/],
  ['E.on("init", () => NRF.sleep());', {}, /no NRF .*Puck.js/],
  ["analogRead(A0);", on("puckjs"), /no pin A0.*D0 to D31/],
  ["E.FFT([1]);", on("esp8266"), /no E.FFT/],
  ['\nrequire("Wifi");', {}, /^app.js:2: the module Wifi is not built into the board pico.*modules\/Wifi.js/],
  ['function task() { require("fs").readFile("a"); }', on("puckjs"), /module fs/],
  ['require("locale");', {}, /module locale/],
  ["\nvar c = E.compiledC(`int f() {}`);", {}, /^app.js:2: E.compiledC .*E.nativeCall/],
  ['var f = E.asm("int()", "bx lr");', {}, /E.asm .*E.nativeCall/],
  ["save();", {}, /save\(\) throws/],
  ["", { watchdogMs: 30_000 }, /app.js: .*13 ms to 26208 ms.*watchdogMs/],
  ["E.enableWatchdog(60);", on("wifi"), /^app.js:1: .*26.208 s/],
] as const) {
  test(`refused: ${source} ${JSON.stringify(settings)}`, async () =>
    assert.match(await refusal(fit(source, settings)), message));
}

for (const [source, settings, message] of [
  ["if (digitalRead(BTN)) B11.set();", {}, /^app.js:1: .*no pin B11/],
  ["function task(frame) { if (frame < 9) return; B11.set(); }", {}, /no pin B11/],
  ['function upload() { require("Wifi"); }', {}, /module Wifi/],
  ['try { require("Wifi"); } catch (e) {}', {}, /module Wifi/],
  [
    "var g = Graphics.createArrayBuffer(8, 8, 1); function task() { g.drawLineAA(0, 0, 1, 1); }",
    {},
    /no method .drawLineAA/,
  ],
  ['function fast() { "compiled"; return 1; }', {}, /"compiled".*"jit"/],
  [
    "\nI2C1.setup({ scl: B6, sda: B7 });",
    {},
    /^app.js:2: B6 and B7 carry the console and the log, unless USB/,
  ],
  ["I2C1.setup();", on("wifi"), /given no pins, I2C1 takes B6/],
  ['I2C1.setup({ scl: "B6", sda: "B9" });', {}, /B6 and B7 carry/],
  ["D28.set();", on("puckjs"), /D28 and D29 carry .*unless Bluetooth/],
  ["Serial1.setup(115200, { tx: B6, rx: B7 });", {}, /^app.js:1: Serial1 carries[^\n]*$/],
  ["LoopbackA.setConsole();", {}, /moves them too/],
  ["", { board: "banglejs", baud: 115200 }, /baud has no effect/],
  ["", { watchdogMs: 1000, board: "wifi" }, /under 2400 ms can fire while Storage is erased/],
  ["", { watchdogMs: 5000, board: "esp8266" }, /watchdogMs has no effect/],
  ["", { watchdogMs: 5000, board: "banglejs" }, /watchdogMs has no effect/],
  ["\nsetWatch(print, B12);", {}, /^app.js:2: this watches B12.*kernel: "interpreted"/],
  ["function watch(pin) { setWatch(print, pin); } [B3, LED2].forEach(watch);", {}, /watches B12/],
  ['setWatch(print, "A12");', on("wifi"), /watches A12/],
  ["E.setClock(80);", on("esp8266"), /E.setClock here makes it miss/],
  ["const TIM11 = 0x40014800; poke32(TIM11 + 0x2c, 1);", {}, /writes to TIM11/],
  [
    "var reading = { volts: 1 }; function task() { console.log('now', reading); }",
    {},
    /queued, and show an object as JSON/,
  ],
  ["function task() { print(1); console.error(2); }", {}, /may come out before/],
  ["function task() { setDeepSleep(1); }", {}, /^app.js:1: setDeepSleep has no effect here.*deepSleep: "on"/],
  ["E.setFlags({ deepSleep: 1 });", {}, /halts its timer/],
  ["E.removeAllListeners();", {}, /"kill" handler/],
  ["setInterval(print, 9); changeInterval(1, 20);", {}, /may be one of its own/],
  ["setDeepSleep(1);", { deepSleep: "off" }, /the settings say/],
  ["analogWrite(B3, 0.5);", {}, /no freq runs at 320 Hz.*641 Hz or 1.28 kHz/],
  ["SPI2.setup({ sck: B13, mosi: B15 });", {}, /SPI2 runs at 82 kHz.*164 kHz/],
] as const) {
  test(`told: ${source} ${JSON.stringify(settings)}`, async () =>
    assert.match(await noticesFor(source, settings), message));
}

for (const [source, settings] of [
  [
    'g.reset().drawString(require("locale").time(new Date())); Bangle.buzz(); NRF.wake(); BTN2.read();',
    on("banglejs"),
  ],
  ['if (typeof NRF !== "undefined") NRF.sleep(); if (E.getBattery) E.getBattery();', {}],
  ['Modules.addCached("Wifi", "exports.a = 1"); require("Wifi"); global.require("AT");', {}],
  ["var g = Graphics.createArrayBuffer(8, 8, 1); g.drawLineAA = function () {}; g.drawLineAA();", {}],
  [
    "I2C1.setup({ scl: B8, sda: B9 }); I2C2.setup(); setWatch(print, BTN); LED2.set(); print('a' + 1, analogRead(A0));",
    {},
  ],
  ["USB.setConsole(true); Serial1.setup(9600, { tx: B6, rx: B7 });", {}],
  ["var path = [[1]]; path = [path[0], path[1]]; var node = { next: 0 }; node = { next: node.next };", {}],
  ["setWatch(print, B12);", { jit: "off" }],
  ["setWatch(print, B12);", { kernel: "interpreted" }],
  ["function task() { setDeepSleep(1); }", { deepSleep: "on", watchdogMs: 26_000 }],
] as const) {
  test(`silent: ${source}`, async () => assert.is(await noticesFor(source, settings), ""));
}

test("setDeepSleep at the start turns Stop mode on", async () => {
  const chosen = async (source) => (await fit(source)).app.policy.deepSleep;
  for (const source of [
    "setDeepSleep(1);",
    "function onInit() { setDeepSleep(true); }",
    "function begin() { setDeepSleep(1); } begin();",
  ])
    assert.is(await chosen(source), "on", source);
  for (const source of ["setDeepSleep(0);", "if (BTN.read()) setDeepSleep(1);"])
    assert.is(await chosen(source), "off", source);
});

test("a board with no watchdog is not asked for one", async () => {
  assert.is((await fit("", { board: "banglejs", watchdogMs: 5000 })).app.watchdogSeconds, 0);
  assert.is((await fit("", { board: "puckjs", watchdogMs: 60_000 })).app.watchdogSeconds, 60);
});

const DISPLAY = {
  "modules/Display.js": `function Display(spi, options) { this.spi = spi; this.baud = options.baud || 8000000; }
Display.prototype.begin = function () { this.spi.setup({ baud: this.baud }); };
exports.connect = function (spi, options) { var display = new Display(spi, options || {}); display.begin(); return display; };`,
};

for (const [source, megahertz, message, settings = {}] of [
  [
    "SPI1.setup({ baud: 4e6 }); Serial2.setup(115200); I2C2.setup(); analogWrite(B3, 0.5, { freq: 38000 });",
    [21, 42, 84],
  ],
  ['require("neopixel").write(B15, [1, 2, 3]); new SPI().setup({ baud: 2e7 });', [21, 42, 84]],
  [
    "const MHZ = 1e6;\nSPI1.setup({ baud: 10 * MHZ });",
    [42, 84],
    /^app.js:2: SPI1 at 10 MHz needs a faster bus.*without 21 MHz\.$/,
  ],
  ["SPI1.setup({ baud: 40e6 });", [42, 84], /SPI1/],
  ["SPI2.setup({ baud: 20e6 });", [84], /without 21 MHz and 42 MHz/],
  ["SPI2.setup({ baud: 20e6 });", [96], /SPI2/, on("wifi")],
  ["Serial2.setup(921600);", [42, 84], /Serial2 at 921600 baud/],
  ["Serial2.setup(2e6);", [84], /Serial2/],
  ["I2C2.setup({ bitrate: 400000 });", [84], /I2C2 at 400 kHz.*bitrate of 388888/],
  ["I2C2.setup({ bitrate: 388888 });", [21, 42, 84]],
  [
    "var notes = { a: 440, b: 494 }; function task(n) { analogWrite(B3, 0.5, { freq: notes[n] }); }",
    [21, 42, 84],
  ],
  [
    "var notes = [440]; notes.push(peek32(0)); analogWrite(B3, 0.5, { freq: notes[1] });",
    [84],
    /cannot tell/,
  ],
  ["I2C2.setup({ bitrate: 400000 });", [24, 48, 96], undefined, on("wifi")],
  ["B3.pwm(0.5, { freq: 1e6 });", [84], /PWM at 1 MHz/],
  [
    "function task(frame) { analogWrite(B3, 0.5, { freq: frame }); }",
    [84],
    /cannot tell the rate of PWM.*Math.min/,
  ],
  ["function task(frame) { analogWrite(B3, 0.5, { freq: Math.min(frame, 20000) }); }", [21, 42, 84]],
  ["function tone(freq) { analogWrite(B3, 0.5, { freq }); } tone(440); tone(880);", [21, 42, 84]],
  ["Serial6.setup(peek32(0));", [42, 84], /cannot tell the rate of Serial6/],
  ['require("Display").connect(SPI2);', [42, 84], /^modules\/Display.js:2: SPI2 at 8 MHz/],
  ['require("Display").connect(SPI1, { baud: 1e6 });', [21, 42, 84]],
  ["", [42, 84], /Serial1 at 921600 baud/, { baud: 921600 }],
  ["SPI1.setup({ baud: 1e7 });", [42, 84], undefined, { minHz: 42e6 }],
] as const) {
  test(`${source} ${JSON.stringify(settings)} runs at ${megahertz} MHz`, async () => {
    const { app, notices } = await fit(source, settings, DISPLAY);
    assert.equal(
      app.board.points.map(({ hz }) => hz / 1e6),
      megahertz,
    );
    assert.match(notices.join("\n"), message ?? /^$/);
  });
}

test("the build knows whether the app uses the timer queue", async () => {
  for (const [source, uses, board = "puckjs"] of [
    ["digitalPulse(LED1, 1, 5);", true],
    ["function flash(pin) { pin.writeAtTime(1, 2); }", true],
    ["analogWrite(D1, 0.5, { soft: true });", true],
    ["new Waveform(8);", true],
    ['require("timer");', true],
    ["new Serial().setup(9600, { tx: D1 });", true],
    ["analogWrite(D2, 0.5);", true, "esp8266"],
    ["analogWrite(D1, 0.5, { freq: 50 }); setTimeout(print, 1);", false],
  ] as const)
    assert.is((await fit(source, { board })).app.usesTimerQueue, uses, source);
});

test("data that cannot fit is refused, and data that may not is told", async () => {
  const check = async (source, board) =>
    (await fit(source, { board }))
      .checkBundle({ code: "", stored: Buffer.alloc(0), kernelBlocks: 0, id: "" }, {
        code: "",
        facts: { functionCount: 0 },
        mathsBytes: 0,
      } as never)
      .join("\n");
  assert.match(
    await refusal(check("\nvar rows = new Float32Array(7000);", "esp8266")),
    /^app.js:2: .*2,334 variable blocks.*1,600/,
  );
  assert.match(
    await refusal(check("const a = new Uint8Array(4e4), b = new Int16Array(2e4);", "pico")),
    "6,154",
  );
  assert.match(await refusal(check("var rows = new Array(6000).fill(0);", "pico")), "6,000");
  assert.match(await refusal(check(`var table = [${Array(3000).fill(1)}];`, "puckjs")), "3,000");
  assert.match(
    await check("function grab() { return Graphics.createArrayBuffer(320, 240, 8); }", "pico"),
    "may run out",
  );
  assert.match(await check("var rows = new Uint8Array(5e4);", "banglejs"), "firmware BANGLEJS has 2,584");
  assert.is(await check("var rows = new Float32Array(7000);", "pico"), "");
});

test("an ESP8266 is not left busy for seconds unawares", async () => {
  const notices = async (frameMs) =>
    (
      await buildApp(programFile("function task() { while (D4.read()); }", { board: "esp8266", frameMs }))
    ).notices.join();
  assert.match(await notices(10_000), "an ESP8266 resets");
  assert.not.match(await notices(2000), "resets");
});

test("a bundle that Storage cannot hold is refused, and can still be emulated", async () => {
  const file = programFile(`function task() { LED1.write("${"x".repeat(50_000)}"); }`);
  assert.match(
    await refusal(buildApp(file)),
    /the build is [\d,]+ bytes.*Storage holds 49,072 on the board pico\. Take.*goes to: \S+ [\d,]{6,}.*; the kernel.*\nNo setting/,
  );
  assert.match((await buildApp(file, { forEmulator: true })).notices.join(), "Storage holds");
});

onBoard(test, "the kernel takes about the memory that the build says", async () => {
  for (const jit of ["on", "off"]) {
    const build = await buildApp(programFile("function spare() { return new Uint8Array(60000); }", { jit }));
    const said = Number(/the kernel about ([\d,]+)/.exec(build.notices.join())![1].replaceAll(",", ""));
    const { output } = runOnBoard(
      `${build.code}setTimeout('Serial1.print("<"+process.memory().usage+">")',3300)`,
      4,
    );
    const used = Number(/<(\d+)>/.exec(output)![1]);
    assert.ok(
      Math.abs(said / used - 1) < 0.2,
      `with jit ${jit}, the build says ${said} blocks and the board ${used}`,
    );
  }
});

test.run();
