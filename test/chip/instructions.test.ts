import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { readApsr, writeApsr } from "../../host-sim/cortex-m/registers";
import { CODE, coreWith, DATA, RETURN, SEEDED } from "./support";

const test = suite("The core's instructions");

const MIN = -(2 ** 31);
const MAX = 2 ** 31 - 1;
const FLAGS = "NZCVQ";

/** Runs with r0 to r3 and s0 to s3 from `values`. DATA holds the bytes 0x80, 0x81 and so on. */
function run(listing, values, flags = "") {
  const core = coreWith(`${listing} ${RETURN}`);
  core.place(
    DATA,
    Array.from({ length: 32 }, (_, index) => 0x80 + index),
  );
  core.floats.set(values);
  writeApsr(
    core.r,
    [...flags].reduce((word, flag) => word | (1 << (31 - FLAGS.indexOf(flag))), 0),
  );
  core.call(CODE, values);
  const [r0, r1] = core.r;
  const after = [...FLAGS].filter((_, index) => (readApsr(core.r) >>> (31 - index)) & 1).join("");
  return { r0, r1, s0: core.floats[0], flags: after };
}

// prettier-ignore
const EXAMPLES: [string, string, number[], object, string?][] = [
  ["lsls r0, r1", "4088", [1, 32], { r0: 0, flags: "ZC" }],
  ["lsrs r0, r1", "40c8", [-1, 256], { r0: -1, flags: "NC" }, "C"],
  ["asrs r0, r0, #32", "1000", [MIN], { r0: -1, flags: "NC" }],
  ["rrxs r0, r0", "ea5f 0030", [3], { r0: MIN + 1, flags: "NC" }, "C"],
  ["ands r0, r0, #0x80000000", "f010 4000", [-1], { r0: MIN, flags: "NCV" }, "V"],
  ["orn r0, r0, #0xab00ab00", "f060 20ab", [0], { r0: 0x54ff54ff }],
  ["movw r0, #0xbeef; movt r0, #0x7ead", "f64b 60ef f6c7 60ad", [], { r0: 0x7eadbeef }],
  ["bfi r0, r1, #4, #8", "f361 100b", [0xffff, 0x1a5], { r0: 0xfa5f }],
  ["sbfx r0, r0, #4, #4", "f340 1003", [0x9f], { r0: -7 }],
  ["uxtab r0, r0, r1, ror #8", "fa50 f091", [1, 0xff00], { r0: 256 }],
  ["rev r0, r0; rbit r1, r1", "ba00 fa91 f1a1", [0x01020304, 1], { r0: 0x04030201, r1: MIN }],
  ["revsh r0, r0; clz r1, r1", "bac0 fab1 f181", [0x80, 0], { r0: -0x8000, r1: 32 }],
  ["sdiv r0, r0, r1", "fb90 f0f1", [MIN, -1], { r0: MIN }],
  ["udiv r0, r0, r1", "fbb0 f0f1", [7, 0], { r0: 0 }],
  ["mls r0, r1, r2, r0", "fb01 0012", [100, 7, 9], { r0: 37 }],
  ["umaal r0, r1, r2, r3", "fbe2 0163", [-1, -1, -1, -1], { r0: -1, r1: -1 }],
  ["smlatb r0, r1, r2, r0", "fb11 0022", [MAX, 0x20000, 1], { r0: MIN + 1, flags: "Q" }],
  ["smuad r0, r0, r1", "fb20 f001", [0x00020003, 0xffff0005], { r0: 13 }],
  ["smmulr r0, r0, r1", "fb50 f011", [0x40000000, 6], { r0: 2 }],
  ["ssat r0, #8, r0; usat r1, #8, r1", "f300 0007 f381 0108", [-200, 300], { r0: -128, r1: 255, flags: "Q" }],
  ["qsub r0, r0, r1", "fa81 f0a0", [MIN, 1], { r0: MIN, flags: "Q" }],
  ["uadd8 r0, r0, r1; sel r1, r2, r3", "fa80 f041 faa2 f183", [0x01000200, -1, 0x11111111, 0x22222222], { r0: 0x00ff01ff, r1: 0x11221122 }],
  ["pkhbt r0, r0, r1, lsl #16", "eac0 4001", [0x11112222, 0x3333], { r0: 0x33332222 }],
  ["cmp r0, r1; itte lt; addlt r0, r0, r0; movlt r1, #0; movge r1, #9", "4288 bfba 1800 2100 2109", [3, 5], { r0: 6, r1: 0, flags: "N" }],
  ["cmp r0, #0; itt eq; cmpeq r1, #0; moveq r0, #7", "2800 bf04 2900 2007", [0, 1], { r0: 0, flags: "C" }],
  ["cbz r0, 1f; movs r1, #1; 1: cbnz r0, 2f; adds r1, #2; 2:", "b100 2101 b900 3102", [0, 0], { r1: 2 }],
  ["tbb [pc, r0]; .byte 1, 2; adds r1, #1; adds r1, #2", "e8df f000 0201 3101 3102", [1, 0], { r1: 2 }],
  ["ldr r0, [r0, #1]", "f8d0 0001", [DATA], { r0: 0x84838281 | 0 }],
  ["ldrsh r1, [r0], #2", "f930 1b02", [DATA], { r0: DATA + 2, r1: 0x8180 - 0x10000 }],
  ["strb r1, [r0, #1]!; ldrh r1, [r0]", "f800 1f01 8801", [DATA, 0x1234], { r0: DATA + 1, r1: 0x8234 }],
  ["ldrd r0, r1, [r0, #4]", "e9d0 0101", [DATA], { r0: 0x87868584 | 0, r1: 0x8b8a8988 | 0 }],
  ["stmdb r0!, {r2, r3}; ldm r0, {r0, r1}", "e920 000c c803", [DATA + 8, 0, 5, 6], { r0: 5, r1: 6 }],
  ["ldrex r3, [r2]; strex r0, r3, [r2]; strex r1, r3, [r2]", "e852 3f00 e842 3000 e842 3100", [9, 9, DATA], { r0: 0, r1: 1 }],
  ["vdiv.f32 s0, s0, s1", "ee80 0a20", [1, 3], { s0: Math.fround(1 / 3) }],
  ["vmla.f32 s0, s1, s1", "ee00 0aa0", [-(2 ** 24), 4097], { s0: 8192 }],
  ["vfma.f32 s0, s1, s1", "eea0 0aa0", [-(2 ** 24), 4097], { s0: 8193 }],
  ["vsqrt.f32 s0, s0; vmov r0, s0", "eeb1 0ac0 ee10 0a10", [-1], { r0: 0x7fc00000 }],
  ["vcvt.s32.f32 s0, s0; vcvtr.s32.f32 s1, s1; vmov r0, r1, s0, s1", "eebd 0ac0 eefd 0a60 ec51 0a10", [1e20, 2.5], { r0: MAX, r1: 2 }],
  ["vmov s0, r0; vcvt.f32.u32 s0, s0", "ee00 0a10 eeb8 0a40", [-1], { s0: 2 ** 32 }],
  ["vcmp.f32 s0, s1; vmrs APSR_nzcv, fpscr", "eeb4 0a60 eef1 fa10", [NaN, 1], { flags: "CV" }],
  ["vmov.f32 s2, #-0.75; vpush {d1}; vpop {s0, s1}", "eebe 1a08 ed2d 1b02 ecbd 0a02", [], { s0: -0.75 }],
];

for (const [source, listing, values, expected, flags] of EXAMPLES) {
  test(source, () => {
    const result = run(listing, values, flags);
    assert.equal(Object.fromEntries(Object.keys(expected).map((key) => [key, result[key]])), expected);
  });
}

const word = fc.oneof(fc.integer(), fc.constantFrom(0, 1, -1, MIN, MAX));
const unsigned = (value) => BigInt(value >>> 0);
const low = (value) => Number(BigInt.asIntN(32, value));

/** AddWithCarry, as the manual defines it. */
function addWithCarry(a, b, carry) {
  const r0 = low(unsigned(a) + unsigned(b) + BigInt(carry));
  const set = [r0 < 0, r0 === 0, (a >>> 0) + (b >>> 0) + carry >= 2 ** 32, a + b + carry !== r0];
  return { r0, flags: [...FLAGS].filter((_, index) => set[index]).join("") };
}

// prettier-ignore
const SUMS: [string, string, (a, b, carry) => object][] = [
  ["adds r0, r0, r1", "1840", (a, b) => addWithCarry(a, b, 0)],
  ["adcs r0, r1", "4148", (a, b, carry) => addWithCarry(a, b, carry)],
  ["subs r0, r0, r1", "1a40", (a, b) => addWithCarry(a, ~b, 1)],
  ["sbcs.w r0, r0, r1", "eb70 0001", (a, b, carry) => addWithCarry(a, ~b, carry)],
  ["rsbs r0, r0, r1", "ebd0 0001", (a, b) => addWithCarry(~a, b, 1)],
];

for (const [source, listing, expected] of SUMS) {
  test(`${source} gives the manual's result and flags`, () => {
    const property = fc.property(word, word, fc.nat(1), (a, b, carry) => {
      const { r0, flags } = run(listing, [a, b], carry ? "C" : "");
      assert.equal({ r0, flags }, expected(a, b, carry));
    });
    fc.assert(property, SEEDED);
  });
}

// prettier-ignore
const PRODUCTS: [string, string, (a, b, pair) => bigint][] = [
  ["umull r0, r1, r2, r3", "fba2 0103", (a, b) => unsigned(a) * unsigned(b)],
  ["smull r0, r1, r2, r3", "fb82 0103", (a, b) => BigInt(a) * BigInt(b)],
  ["umlal r0, r1, r2, r3", "fbe2 0103", (a, b, pair) => unsigned(a) * unsigned(b) + pair],
  ["smlal r0, r1, r2, r3", "fbc2 0103", (a, b, pair) => BigInt(a) * BigInt(b) + pair],
];

for (const [source, listing, expected] of PRODUCTS) {
  test(`${source} is exact to 64 bits`, () => {
    const property = fc.property(word, word, word, word, (lowWord, highWord, a, b) => {
      const { r0, r1 } = run(listing, [lowWord, highWord, a, b]);
      const product = expected(a, b, (unsigned(highWord) << 32n) + unsigned(lowWord));
      assert.equal([r0, r1], [low(product), low(product >> 32n)]);
    });
    fc.assert(property, SEEDED);
  });
}

test("after a comparison, each condition means what its name says", () => {
  const property = fc.property(word, word, (a, b) => {
    const [x, y] = [a >>> 0, b >>> 0];
    const holds = [a === b, x >= y, ((a - b) | 0) < 0, a - b !== ((a - b) | 0), x > y, a >= b, a > b];
    for (let condition = 0; condition < 14; condition++) {
      // cmp r0, r1; it CONDITION; mov r1, #1; it OPPOSITE; mov r1, #0
      const listing = `4288 bf${condition.toString(16)}8 2101 bf${(condition ^ 1).toString(16)}8 2100`;
      assert.is(run(listing, [a, b]).r1, Number(holds[condition >> 1]) ^ (condition & 1));
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 40 });
});

test("a block gives what its instructions give one at a time", () => {
  // Narrow shifts, sums and logic on r0 to r7, an IT that covers the next, and a branch over the next.
  const computing = fc.nat(0x43ff).map((bits) => bits.toString(16).padStart(4, "0"));
  const guard = fc
    .nat(13)
    .chain((code) => fc.constantFrom("", `bf${code.toString(16)}8`, `d${code.toString(16)}00`));
  const program = fc.array(fc.tuple(guard, computing), { minLength: 10, maxLength: 40 });
  const property = fc.property(program, fc.array(word, { minLength: 4, maxLength: 4 }), (steps, values) => {
    const [whole, stepped] = [false, true].map((singleStep) => {
      const core = coreWith(`${steps.flat().join(" ")} ${RETURN}`, { singleStep });
      core.call(CODE, values);
      return [...core.r.subarray(0, 8), readApsr(core.r), core.instructions];
    });
    assert.equal(whole, stepped);
  });
  fc.assert(property, { ...SEEDED, numRuns: 100 });
});

test.run();
