import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Core } from "../../host-sim/cortex-m/core";
import { bitsOf, compile, floatOf, load } from "./support";

const test = suite("Machine code and the world outside");
const TABLE = 0x20008000;
const VECTOR = 16 + 26;

function onBus(source, reads = () => 0) {
  const seen = [];
  const bus = {
    read: (address, bytes) => (seen.push(`read ${address.toString(16)}/${bytes}`), reads(address)),
    write: (address, bytes, value) => seen.push(`write ${address.toString(16)}/${bytes} ${value}`),
  };
  return { seen, ...load(compile(source), { core: new Core({ bus }) }) };
}

function asHandler({ core, entryOf }, name) {
  core.exceptions.vectorTable = TABLE;
  core.write(TABLE + 4 * VECTOR, entryOf(name));
  core.nvic.enable(VECTOR, true);
  return () => core.nvic.pend(VECTOR);
}

test("every access to a peripheral happens, once, at its width and in order", () => {
  const { call, seen } = onBus(`
    const TIMER = 0x40014800;
    export function main(far: int): void {
      load32(TIMER + 0x24);
      load32(TIMER + 0x24);
      store32(TIMER + 0x10, 0);
      store32(TIMER + 0x10, 0);
      store16(TIMER + 0x7e, load8(TIMER + 0x21));
      store8(far - 300, load16(far + 5000));
    }`);
  call("main", 0x40020000);
  assert.equal(seen, [
    "read 40014824/4",
    "read 40014824/4",
    "write 40014810/4 0",
    "write 40014810/4 0",
    "read 40014821/1",
    "write 4001487e/2 0",
    "read 40021388/2",
    "write 4001fed4/1 0",
  ]);
});

test("a variable is stored before an intrinsic, and read anew after it and in each turn of a loop", () => {
  const source = `
    export let flag: int = 0;
    export function main(): int {
      flag = 1;
      let turns = 0;
      while (flag < 5) turns += load32(0x40000000);
      return turns;
    }`;
  const machine = onBus(source, () => {
    machine.core.write(machine.addressOf("flag"), machine.core.read(machine.addressOf("flag")) + 1);
    return 10;
  });
  assert.is(machine.call("main"), 40);
});

test("a loop with nothing in it sees what an interrupt writes", () => {
  const machine = load(
    compile(`
      let isDone = false;
      export function onInterrupt(): void { isDone = true; }
      export function main(pend: int): int {
        const mask = maskInterrupts();
        callC(pend);
        restoreInterrupts(mask);
        while (!isDone);
        return 7;
      }`),
  );
  assert.is(machine.call("main", machine.core.trap(asHandler(machine, "onInterrupt"))), 7);
});

test("C gets six arguments and an aligned stack at any depth, and may spoil what the AAPCS lets it", () => {
  const machine = load(
    compile(`
      function inner(to: int, a: int): int { return callC(to, a, 2, 3, 4, 5, a + 5) + callC(to, 0, 0, 0, 0, 0, 0); }
      function outer(to: int, a: int, x: number): number { return x * inner(to, a) + x * inner(to, a + 1); }
      export function main(to: int, x: number): number { return outer(to, 1, x) + outer(to, 10, x) + x; }`),
  );
  const { core } = machine;
  const sum = core.trap((...values) => {
    assert.is(core.r[13] % 8, 0);
    core.floats.fill(NaN, 0, 16);
    return values[0] + values[1] + values[2] + values[3] + core.read(core.r[13]) + core.read(core.r[13] + 4);
  });
  assert.is(floatOf(machine.call("main", sum, bitsOf(0.5))), 0.5 * (21 + 23 + 39 + 41) + 0.5);
});

test("addressOf gives C an array to fill, and a function to call back while it is itself being called", () => {
  const { core, call } = load(
    compile(`
      const bytes = new Uint8Array(4);
      let total: int = 0;
      function add(value: int): int { return (total += value); }
      export function main(to: int): int {
        bytes[1] = 1;
        callC(to, addressOf(bytes), addressOf(add));
        return bytes[1] + total;
      }`),
  );
  const fill = core.trap((address, add) => {
    core.r[7] = 0;
    core.write(address + 1, core.call(add, [core.read(address + 1, 1)]) + core.call(add, [20]), 1);
  });
  // A real C function would put r7 back.
  const keeping = core.trap((address, add) => {
    const base = core.r[7];
    core.call(fill, [address, add]);
    core.r[7] = base;
  });
  assert.is(call("main", keeping), 22 + 21);
});

test("an entry takes and gives arrays by their addresses", () => {
  const { core, call } = load(
    compile(`
      const own = new Int32Array([5, 6]);
      export function second(table: Float32Array): int { return table[1] | 0; }
      export function table(): Int32Array { return own; }`),
  );
  core.write(TABLE + 4, bitsOf(9.5));
  assert.is(call("second", TABLE), 9);
  assert.is(core.read(call("table") + 4), 6);
});

test("a handler knows where it interrupted, whatever it has pushed", () => {
  const machine = load(
    compile(`
      export let at: int = 0;
      export function onInterrupt(): void { at = interruptedAt() + callC(load32(${TABLE}), 1, 2, 3, 4, 5, 6); }`),
  );
  const { core } = machine;
  core.write(
    TABLE,
    core.trap(() => 0),
  );
  asHandler(machine, "onInterrupt")();
  core.serveInterrupts();
  const stackedReturn = core.read(core.r[13] - 8);
  assert.ok(stackedReturn);
  assert.is(core.read(machine.addressOf("at")), stackedReturn);
});

test("masks nest, and in a handler they leave the highest priorities alone", () => {
  const machine = load(
    compile(`
      export function main(): void {
        const outer = maskInterrupts();
        const inner = maskInterrupts();
        restoreInterrupts(inner);
        callC(load32(${TABLE}));
        restoreInterrupts(outer);
        callC(load32(${TABLE}));
      }`),
  );
  const { core } = machine;
  const seen = [];
  core.write(
    TABLE,
    core.trap(() => void seen.push([Number(core.exceptions.primask), core.exceptions.basepri])),
  );
  machine.call("main");
  asHandler(machine, "main")();
  core.serveInterrupts();
  assert.equal(seen, [
    [1, 0],
    [0, 0],
    [0, 0x20],
    [0, 0],
  ]);
});

test("a float that is only moved, or a path with none, leaves the FPU alone", () => {
  const { core, call } = load(
    compile(`
      export let latest: number = 1.5;
      export let kept: number = 0;
      export function keep(): void { kept = latest; }
      export function main(isRare: boolean): void {
        if (isRare) latest = latest * callC(load32(${TABLE})) + kept;
      }`),
  );
  core.floats.fill(77);
  call("keep");
  call("main", 0);
  assert.ok(core.floats.every((each) => each === 77));
});

test.run();
