import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Core } from "../../host-sim/cortex-m/core";
import { FLASH_START } from "../../host-sim/stm32f4/parts";
import { LR, readApsr, SP } from "../../host-sim/cortex-m/registers";
import { bytesOf, CODE, coreWith, DATA, SEEDED } from "./support";

const test = suite("The core's calls, memory and exceptions");

const returning = (number) => bytesOf(`200${number} 4770 ; movs r0, #number; bx lr`);

const CALLS_ITS_ARGUMENT = `
  b510      ; push {r4, lr}
  4604      ; mov r4, r0
  4788      ; blx r1
  4420      ; add r0, r4
  bd10      ; pop {r4, pc}
`;

/** A main program that keeps r0, r1, s0 and the flags in use, on a stack that is not aligned to 8 bytes. */
const SUMS_SQUARES = `
  b500      ; push {lr}
  2100      ; movs r1, #0
  ee00 1a10 ; vmov s0, r1
  ee00 0a90 ; 1: vmov s1, r0
  eef8 0ae0 ; vcvt.f32.s32 s1, s1
  3801      ; subs r0, #1
  ee00 0aa0 ; vmla.f32 s0, s1, s1
  d1f7      ; bne 1b
  eebd 0ac0 ; vcvt.s32.f32 s0, s0
  ee10 0a10 ; vmov r0, s0
  bd00      ; pop {pc}
`;

function handle(core, exception, priority, action) {
  core.exceptions.vectorTable = 0x20000000;
  core.write(0x20000000 + 4 * exception, core.trap(action));
  core.nvic.priorities[exception] = priority;
  core.nvic.enable(exception, true);
}

test("arguments after the fourth go on the stack, and cycles follow the instructions", () => {
  const core = coreWith(`
    e9dd 1200 ; ldrd r1, r2, [sp]
    fb01 0002 ; mla r0, r1, r2, r0
    4770      ; bx lr
  `);
  assert.is(core.call(CODE, [1, 0, 0, 0, 6, 7]), 43);
  assert.equal([core.instructions, core.cycles], [3, 4.5]);
});

test("a trap may call the code that called it", () => {
  const core = coreWith(CALLS_ITS_ARGUMENT);
  const trap = core.trap((count) => (count ? core.call(CODE, [count - 1, trap]) : 0));
  assert.is(core.call(CODE, [10, trap]), 55);
});

test("what a trap throws passes through, and leaves the core fit for another call", () => {
  const core = coreWith(CALLS_ITS_ARGUMENT);
  const stack = core.r[SP];
  assert.throws(() => core.call(CODE, [1, core.trap(() => JSON.parse("{"))]), /JSON/);
  assert.is(core.r[SP], stack);
  assert.is(core.call(CODE, [1, core.trap(() => 2)]), 3);
});

test("code that is rewritten runs as it now stands, in RAM and in flash at both its addresses", () => {
  const core = new Core({ flash: { start: FLASH_START, bytes: 0x1000 } });
  for (const number of [1, 2, 3, 4, 5, 6, 1]) {
    core.memory.ram.set(returning(number), CODE & 0xffff);
    core.place(FLASH_START + 0x7fe, returning(number));
    assert.equal(
      [CODE, FLASH_START + 0x7fe, 0x7fe].map((address) => core.call(address)),
      [number, number, number],
    );
  }
});

test("a literal beside the code may change too", () => {
  const core = new Core({ flash: { start: FLASH_START, bytes: 0x1000 } });
  for (const start of [CODE, FLASH_START + 0x3fc]) {
    core.place(start, bytesOf("4800 4770 ; ldr r0, [pc, #0]; bx lr"));
    for (const value of [1, 2]) {
      core.place(start + 4, [value, 0, 0, 0]);
      assert.is(core.call(start), value);
    }
  }
});

test("a watch hears of every call, also of a tail call that was translated into its caller", () => {
  const core = new Core({ flash: { start: FLASH_START, bytes: 0x1000 } });
  const listing = `
    b500      ; push {lr}
    f000 f803 ; bl 1f
    f85d eb04 ; ldr.w lr, [sp], #4
    e7ff      ; b 1f
    3001      ; 1: adds r0, #1
    4770      ; bx lr
  `;
  const seen: number[] = [];
  core.place(FLASH_START, bytesOf(listing));
  core.call(FLASH_START, [0]);
  core.watch(FLASH_START + 12, () => seen.push(core.r[0]));
  assert.is(core.call(FLASH_START, [5]), 7);
  assert.equal(seen, [5, 6]);
});

test("the bus sees each access with its size, at the cycle of its instruction", () => {
  const seen: number[][] = [];
  const bus = {
    read: (address, bytes) => (seen.push([address, bytes, core.cycles]), 0x1ff),
    write: (address, bytes, value) => void seen.push([address, bytes, core.cycles, value]),
  };
  const listing = `
    f990 1001 ; ldrsb r1, [r0, #1]
    bf00      ; nop
    8001      ; strh r1, [r0]
    4770      ; bx lr
  `;
  const core = coreWith(listing, { bus, cyclesPerInstruction: 2 });
  core.call(CODE, [0xe0000000]);
  assert.equal(seen, [
    [0xe0000001, 1, 2],
    [0xe0000000, 2, 6, 0xffff],
  ]);
});

// prettier-ignore
const FAULTS: [string, string, number, RegExp][] = [
  ["udf #0", "de00", 0, /undefined instruction.* at 0x20001000/],
  ["nop; ldr r0, [r0]", "bf00 6800", 0x30000000, /a read of 0x30000000.* at 0x20001002/],
  ["str r0, [r0]", "6000", 0x20017ffe, /a write to 0x20017ffe/],
  ["ldrd r0, r1, [r0]", "e9d0 0100", DATA + 2, /must be aligned/],
  ["bx r0", "4700", DATA, /without the Thumb bit/],
  ["bx r0", "4700", 0xfffffff9, /return from an exception/],
  ["push {r0}; bx lr", "b401 4770", 0, /stack pointer moved/],
  ["1: b 1b", "e7fe", 0, /no return after 100000 instructions/],
  ["wfi; bx lr", "bf30 4770", 0, /nothing to wake it/],
];

for (const [source, listing, argument, message] of FAULTS) {
  test(`${source} is a fault: ${message.source}`, () => {
    assert.throws(() => coreWith(listing).call(CODE, [argument], 100_000), message);
  });
}

test("an interrupt after any instruction leaves the program as it was", () => {
  const property = fc.property(fc.integer({ min: 1, max: 9 }), (every) => {
    let polls = 0;
    let served = 0;
    const catchUp = () => (
      core.nvic.current === 0 && ++polls % every === 0 && polls < 500 && core.nvic.pend(16),
      1
    );
    const core = coreWith(SUMS_SQUARES, { singleStep: true, pace: { catchUp, sleep() {} } });
    handle(core, 16, 0, () => {
      served++;
      assert.is(core.r[SP] % 8, 0);
      core.floats.fill(NaN, 0, 16);
      core.exceptions.writeSpecial(0, ~readApsr(core.r));
    });
    assert.is(core.call(CODE, [20]), 2870);
    assert.ok(served > 10);
  });
  fc.assert(property, { ...SEEDED, numRuns: 20 });
});

test("the stacked frame holds the registers and the return address, and grows with the FPU", () => {
  const listing = `
    df00      ; svc #0
    ee00 0a10 ; vmov s0, r0
    df00      ; svc #0
    4770      ; bx lr
  `;
  const core = coreWith(listing);
  const top = core.r[SP];
  const frames: number[][] = [];
  handle(core, 11, 0, () => {
    const frame = core.r[SP];
    frames.push([core.r[LR] >>> 0, top - frame, core.read(frame + 12), core.read(frame + 24) - CODE]);
  });
  core.call(CODE, [0, 1, 2, 3]);
  assert.equal(frames, [
    [0xfffffff9, 32, 3, 2],
    [0xffffffe9, 104, 3, 8],
  ]);
});

test("a more urgent exception nests, and the others wait in order of priority and then of number", () => {
  const core = new Core();
  const order: string[] = [];
  for (const [exception, priority] of [
    [17, 0x20],
    [18, 0x40],
    [19, 0x30],
    [20, 0x30],
    [21, 0x10],
  ])
    handle(core, exception, priority, () => void order.push(`${exception} in ${core.nvic.active.length}`));
  handle(core, 16, 0x20, () => {
    for (const exception of [20, 19, 18, 17, 21]) core.nvic.pend(exception);
    core.serveInterrupts();
    order.push("16 ends");
  });
  core.nvic.pend(16);
  core.serveInterrupts();
  assert.equal(order, ["21 in 2", "16 ends", "17 in 1", "19 in 1", "20 in 1", "18 in 1"]);
});

// prettier-ignore
const MASKS: [string, string, number[]][] = [
  ["cpsid i", "b672", []],
  ["msr basepri, r0", "f380 8811", [16]],
  ["msr basepri, r0; msr basepri_max, r1", "f380 8811 f381 8812", [16]],
  ["msr basepri, r1", "f381 8811", [16, 17]],
];

for (const [source, listing, expected] of MASKS) {
  test(`${source} holds off what it should, until it is lifted`, () => {
    const core = coreWith(`${listing} 4770`);
    const served: number[] = [];
    core.call(CODE, [0x20, 0x30]);
    for (const exception of [16, 17, 18]) {
      handle(core, exception, 0x10 * (exception - 15), () => void served.push(exception));
      core.nvic.pend(exception);
    }
    core.serveInterrupts();
    assert.equal(served, expected);
    core.place(CODE, bytesOf("f380 8811 b662 4770 ; msr basepri, r0; cpsie i; bx lr"));
    core.call(CODE, [0]);
    assert.equal(served, [16, 17, 18]);
  });
}

test("an interrupt ends WFI even while PRIMASK holds off its handler", () => {
  const listing = `
    b672      ; cpsid i
    bf30      ; wfi
    4770      ; bx lr
  `;
  const core = coreWith(listing, { pace: { catchUp: () => Infinity, sleep: () => core.nvic.pend(16) } });
  handle(core, 16, 0, () => assert.unreachable());
  core.call(CODE);
  assert.equal(core.nvic.pending, [16]);
});

test("a request that is still high after its handler comes again, and one that has fallen stays pending", () => {
  const core = new Core();
  let served = 0;
  handle(core, 16, 0, () => core.nvic.setLine(0, ++served < 3));
  core.nvic.setLine(0, true);
  core.serveInterrupts();
  assert.is(served, 3);
  core.nvic.setLine(0, true);
  core.nvic.setLine(0, false);
  core.serveInterrupts();
  assert.is(served, 4);
});

test.run();
