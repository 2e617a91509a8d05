import { suite } from "uvu";
import * as assert from "uvu/assert";
import { wifi } from "../../hal/boards/espruino";
import { onBoard, runOnBoard } from "../../harness/board";
import { compile } from "../thumb/support";
import { boot } from "./support";

const test = suite("machine code under the model");

const SOURCE = `
import type { int } from "${__dirname}/../../hal/int";
let table: int = 0, flag: int = 0, sleptAtTick: int = 0, firmwareTick: int = 0;
const args = new Int32Array(1);
const vectors = new Int32Array(256);
const FLAGS = 0x20000190;
function callExport(index: int, a: int): int { return callC(load32(table + 4 * index), a); }
export function useExports(address: int): void { table = address; }
export function sum(a: int, b: int): int { return a + b; }
export function fill(address: int, byte: int): void { store8(address + 1, byte); }
export function flags(): int { return load16(FLAGS); }
export function callWith(callee: int, number: int): int {
  args[0] = callExport(6, number);
  const result = callC(load32(table + 4 * 13), callee, 0, 0, 0, 1, addressOf(args));
  callExport(1, args[0]);
  return result;
}
export function callAndForgive(callee: int): int {
  callExport(1, callWith(callee, 0));
  const seen = load16(FLAGS);
  store16(FLAGS, 1);
  return seen;
}
export function unlockTwice(): void { const value = callExport(6, 1); callExport(1, value); callExport(1, value); }
export function readNothing(): int { return load32(0x70000000); }
function onTick(): void {
  sleptAtTick = load16((interruptedAt() & ~1) - 2) === 0xbf30 ? 1 : 0;
  store8(flag + 7, 0x40);
  callC(firmwareTick);
}
export function takeTick(float: int): void {
  flag = callExport(0, float);
  store32(flag, 0);
  store32(flag + 4, 0);
  const own = (addressOf(vectors) + 511) & -512;
  for (let at = 0; at < 408; at += 4) store32(own + at, load32(load32(0xe000ed08) + at));
  firmwareTick = load32(own + 60);
  store32(own + 60, addressOf(onTick));
  store32(0xe000ed08, own);
}
export function slept(): boolean { return sleptAtTick !== 0; }`;

/** Each with what it prints, on the model and on the firmware. */
const CASES = [
  ['print(entry("sum","int(int,int)")(40,"2"))', "42"],
  [
    'var bytes=new Uint8Array(32),at=E.getAddressOf(bytes,true);entry("fill","void(int,int)")(at,7);poke8(at+2,[8,9]);print(bytes.slice(0,4).join(),peek16(at+2))',
    "0,7,8,9 2312",
  ],
  ['print(entry("callWith","JsVar(JsVar,int)")(function(n){return "got "+n},5))', "got 5"],
  [
    'try{entry("callWith","JsVar(JsVar,int)")(function(n){throw n},6)}catch(e){print("caught",e)}',
    "caught 6",
  ],
  ['print(entry("callAndForgive","int(JsVar)")(function(){throw 1}))', "33"],
  [
    'entry("callAndForgive","int(JsVar)")(function(){throw "stale"});new Promise(function(a){global.keep=a}).catch(print)',
    "stale",
  ],
  [
    'var flags=entry("flags","int()");(function(){for(var a=flags(),b;!b;)b=flags();print(flags(),a,b)})()',
    "1 257 513",
  ],
  ["setWatch(function(e){print(e.pin)},B12);poke32(0x40013C10,1<<12)", "B12"],
  [
    `var F=.5,slept=entry("slept","bool()");entry("takeTick","void(JsVar)")(F);for(;!F;){}var busy=slept();
     setTimeout(function(){print(F,busy,slept())},600)`,
    "2 false true",
  ],
];

function loaderOf(source) {
  const { bytes, sizeBytes, entries } = compile(source);
  return `var image=E.toFlatString(atob("${Buffer.from(bytes).toString("base64")}"),{data:0,count:${sizeBytes - bytes.length}}),
    offsets=${JSON.stringify(entries)};function entry(name,signature){return E.nativeCall(offsets[name]|1,signature,image)}
    entry("useExports","void(int)")(process.env.EXPTR);`;
}

const loader = loaderOf(SOURCE);

test("it is called, calls back, shares memory, sees the interpreter's flags, and takes an interrupt", () => {
  for (const [code, printed] of CASES) {
    const { lines, emulator } = boot(loader + code);
    assert.equal([lines, emulator.notModelled.size], [[printed], 0], code);
  }
  assert.equal(boot(`${loader}${CASES[2][0]};print(E.getClock().hclk)`, { board: wifi }).lines, [
    "got 5",
    "96000000",
  ]);
});

onBoard(test, "and so it is on the firmware", () => {
  const { output } = runOnBoard(`echo(0);${loader}${CASES.map(([code]) => code).join(";")}`, 3);
  const lines = output
    .replace(/^.*?\[J/s, "")
    .split("\r\n")
    .slice(0, CASES.length);
  // Some print only when the interpreter is idle.
  assert.equal(lines.sort(), CASES.map(([, printed]) => printed).sort());
});

test("what would crash a board ends the run, and no catch hides it", () => {
  const faultOf = (name) => boot(`${loader}try{entry("${name}","int()")()}catch(e){}print("on")`);
  for (const [name, cause] of [
    ["readNothing", "0x70000000"],
    ["unlockTwice", "not locked"],
  ]) {
    const { emulator, lines } = faultOf(name);
    assert.match(emulator.stuck.fault, cause);
    assert.equal(lines, []);
  }
});

test.run();
