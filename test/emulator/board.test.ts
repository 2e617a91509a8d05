import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { xscale } from "../../hal/boards/xscale";
import { boot, START_COUNTER } from "./support";

const test = suite("the emulated board");

const clock = (P, bus) => `E.setClock({M:8,N:336,P:${P},Q:7,PCLK1:${bus},PCLK2:${bus}});`;
const TIMER =
  'var timer=require("timer"),fired=0;function add(ms){return timer.add({type:"EXEC",time:ms,fn:function(){fired++}})}';
const near = (value, wanted, within) =>
  assert.ok(Math.abs(value - wanted) <= within, `${value} is not near ${wanted}`);
const secondsIn = (emulator, state) => emulator.residency().reduce((sum, row) => sum + row[state], 0);

test("a timer's callback runs between statements, but not in a jit function or an empty loop", () => {
  const wait = (mark, body) =>
    boot(`${TIMER}function f(){${mark}add(1);for(var i=0;i<500&&!fired;i++)${body}return i}print(f())`)
      .lines[0];
  assert.ok(Number(wait("", ";")) < 20);
  assert.is(wait("", "{}"), "500");
  assert.is(wait('"jit";', ";"), "500");
});

test("an exception in a timer's callback does not unwind the code that it interrupts", () => {
  const { emulator, lines } = boot(
    'require("timer").add({type:"EXEC",time:0,fn:function(){throw "oops"}});for(var i=0;i<9;i++);print(i)',
  );
  assert.equal(lines, ["Uncaught oops", "9"]);
  assert.is(emulator.uncaught.length, 1);
});

test("there are 16 timer slots, and only idle time frees them", () => {
  const code = `${TIMER}for(var i=0;i<16;i++)timer.remove(add(99));print(add(99));setTimeout(function(){print(add(99))},1)`;
  assert.equal(boot(code).lines, ["-1", "0"]);
});

test("printing blocks once the transmit buffer is full", () => {
  const blocked = (bytes) =>
    Number(
      boot(`var s="x".repeat(${bytes}),t=getTime();Serial1.write(s);t=getTime()-t;print("\\n"+t)`).lines[1],
    );
  assert.ok(blocked(128) < 0.003);
  near(blocked(224), 0.1, 0.003);
});

test("a switch garbles the byte on the wire, unless the port is paused first", () => {
  const pause = "poke32(0x4001100C,peek32(0x4001100C)&~128);while(!(peek32(0x40011000)&64));";
  const resume = "poke32(0x4001100C,peek32(0x4001100C)|128)";
  assert.is(boot(`Serial1.write("abcdefgh");${clock(8, 2)}`).sent, "?bcdefgh");
  const { emulator, sent } = boot(`Serial1.write("abcdefgh");${pause}${clock(8, 2)}${resume}`);
  assert.equal([sent, emulator.garbledBytes], ["abcdefgh", 0]);
});

test("a bus clock that changes garbles everything until the port is set up again", () => {
  assert.is(
    boot(`${clock(8, 4)}Serial1.write("abc");Serial1.flush();Serial1.setup(9600);Serial1.write("def")`).sent,
    "???def",
  );
});

test("the same code takes the same cycles, and twice the time, at half the clock", () => {
  const timed =
    "var t=getTime(),c=peek32(0xE0001004);for(var i=0;i<200;i++);print(peek32(0xE0001004)-c,getTime()-t)";
  const [fast, slow] = [clock(4, 4), clock(8, 2)].map((each) =>
    boot(START_COUNTER + each + timed).lines[0].split(" "),
  );
  near(slow[0] / fast[0], 1, 0.001);
  near(slow[1] / fast[1], 2, 0.001);
});

test("the cycle counter runs only when it is enabled and the core is awake, and it wraps", () => {
  assert.equal(boot("for(var i=0;i<9;i++);print(peek32(0xE0001004))").lines, ["0"]);
  const read = "setTimeout(function(){print(peek32(0xE0001004))},1000)";
  assert.ok(Number(boot(`${START_COUNTER}poke32(0xE0001004,0xFFFFFFF0);${read}`).lines[0]) < 200_000);
});

test("Stop mode needs leave and no hardware timer, and is deaf", () => {
  const tick = "setInterval(function(){},1000);";
  const stopped = (code) => secondsIn(boot(code + tick, { seconds: 5 }).emulator, "stop");
  assert.is(stopped(""), 0);
  assert.is(stopped(`setDeepSleep(1);${TIMER}add(9000);`), 0);
  near(stopped("setDeepSleep(1);"), 4.94, 0.02);
  const { emulator } = boot(`setDeepSleep(1);${tick}`, { seconds: 0.5 });
  emulator.send("\x10print(1)\n");
  assert.is(emulator.run(2), "");
});

test("the console runs commands, over several lines if need be", () => {
  const { emulator } = boot("echo(1)");
  emulator.send("[1,\n2].length\n\x10print(7)\n");
  assert.is(emulator.run(1), "[1,\n2].length\r\n=2\r\n>\r\x1b[J7\r\n>");
});

test("how a run is cut into pieces changes nothing, and the states add up to the time", () => {
  const code = `setDeepSleep(1);setInterval(function(){${clock(8, 2)}print(getTime());${clock(4, 4)}},170)`;
  const whole = boot(code, { seconds: 2.4 });
  fc.assert(
    fc.property(fc.array(fc.double({ min: 0.001, max: 0.3, noNaN: true }), { maxLength: 6 }), (pieces) => {
      const { emulator, sent } = boot(code, { seconds: 0.1 });
      const rest =
        pieces.map((seconds) => emulator.run(seconds)).join("") + emulator.run(2.4 - emulator.seconds);
      assert.is(sent + rest, whole.sent);
      near(emulator.chip.joules, whole.emulator.chip.joules, 1e-9);
      near(
        secondsIn(emulator, "run") + secondsIn(emulator, "sleep") + secondsIn(emulator, "stop"),
        emulator.seconds,
        1e-9,
      );
    }),
    { seed: 4, numRuns: 15 },
  );
});

test("a runaway ends the run, and says where it is", () => {
  for (const loop of ["for(;;){}", "for(;;)try{for(;;);}catch(e){}", '(function(){"jit";for(;;){}})()']) {
    assert.is(boot(`\n${loop}`, { patienceSeconds: 1 }).emulator.stuck.place.line, 2);
  }
});

test("the watchdog restarts a board that hangs, and Storage survives", () => {
  const code = `var S=require("Storage");if(S.read("n"))print("again");else{S.write("n","1");E.enableWatchdog(3,false);for(;;){}}`;
  const { emulator, lines } = boot(code, { seconds: 5, patienceSeconds: 1 });
  assert.equal([lines, emulator.resets], [["again"], 1]);
});

test("what is not modelled is reported with its place", () => {
  const { emulator } = boot(
    '\npeek32(0x40020410);\npoke8(0x40023000,1);require("http").get("x");new OneWire(A1).reset();analogRead(A2)',
  );
  assert.equal(
    [...emulator.notModelled].map(([what, { line }]) => `${line} ${what}`),
    [
      "2 peek32(0x40020410)",
      "3 poke8(0x40023000)",
      "3 http.get()",
      "3 a OneWire device on A1, which has no script",
      "3 the voltage on A2, which has no script and reads 0",
    ],
  );
});

test("a board that is only a description takes its own speeds, at its own price", () => {
  const { emulator } = boot("E.setClock(150);E.setClock(123)", { board: xscale, seconds: 10 });
  assert.match(emulator.uncaught[0].message, "Invalid frequency");
  const [slow, fast] = emulator.residency();
  assert.equal([slow.hz, fast.hz], [150e6, 1000e6]);
  near(emulator.chip.joules, fast.run * 1.6 + slow.run * 0.08 + slow.sleep * 0.04 + 1.2e-6, 1e-9);
});

test("pins, watches and I2C follow the script", () => {
  const inputs = {
    repeat: 4,
    pins: {
      A0: [
        { at: 0, level: 0, ramp: true },
        { at: 2, level: 1 },
      ],
      C13: [
        { at: 0, level: 0 },
        { at: 1.5, level: 1 },
      ],
    },
    i2c: { 72: [{ at: 0, bytes: [1, 2] }] },
  };
  const { lines } = boot(
    `setTime(.02);setWatch(function(e){print("pressed",e.time.toFixed(1))},BTN1,{edge:"rising",repeat:true});
     setTimeout(function(){var t=getTime();print(analogRead(A0).toFixed(1),I2C1.readFrom(72,100)[1],getTime()-t>.009)},1000)`,
    { inputs, seconds: 7 },
  );
  assert.equal(lines, ["0.5 2 true", "pressed 1.5", "pressed 5.5"]);
});

test("the estimate of memory grows with what the program keeps", () => {
  const blocks = (code) => boot(code, { seconds: 5 }).emulator.blocksInUse();
  near(blocks("var a=new Uint8Array(13000)") - blocks(""), 1000, 20);
  near(
    blocks("var f=(function(){var a=new Array(500).fill(.5);return function(){}})()") - blocks(""),
    1000,
    20,
  );
});

test.run();
