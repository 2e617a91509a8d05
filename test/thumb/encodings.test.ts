import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import * as thumb from "../../compiler/thumb/emit/encode";
import { floatImmediate, modifiedImmediate } from "../../compiler/thumb/emit/immediates";
import { CONDITIONS, FIRST_FLOAT, float, floatOfBits, int } from "../../compiler/thumb/ir";
import { folder } from "./support";

const test = suite("Thumb-2 encodings");
const OBJDUMP = "arm-none-eabi-objdump";
const withObjdump = spawnSync(OBJDUMP, ["--version"]).error ? test.skip : test;

const CORE = [0, 3, 6, 7, 8, 12];
const FLOATS = [0, 1, 14, 15];
const pairs = (list) => list.flatMap((a) => list.map((b) => [a, b]));
const triples = (list) => pairs(list).flatMap((pair) => list.map((c) => [...pair, c]));
const s = (index) => FIRST_FLOAT + index;
const encode = (op, target, args, more) => thumb.encode({ op, target, args, ...more });

/** Without what differs between an instruction's short and long forms. */
function plain(text) {
  const [, name, operands] = /^(\S+)\s*([^@;]*)/.exec(text.trim());
  const bare = name
    .replace(/\.[nw]$/, "")
    .replace(/^(add|sub|mov)w$/, "$1")
    .replace(/^(add|sub|and|orr|eor|bic|mul|mov|mvn|lsl|lsr|asr|neg)s$/, "$1");
  return `${bare} ${operands.trim().replace(/, #0\]/, "]")}`.trim();
}

/** Each case is the halfwords, and then the texts that would be right for them. */
function check(cases) {
  const file = join(folder, "code.bin");
  writeFileSync(file, Uint16Array.from(cases.flatMap(([halfwords]) => halfwords)));
  const { stdout } = spawnSync(OBJDUMP, ["-Dz", "-bbinary", "-marm", "-Mforce-thumb,reg-names-std", file], {
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  const lines = [...stdout.matchAll(/^ *([0-9a-f]+):\t[^\t]+\t(.*)$/gm)];
  assert.is(lines.length, cases.length);
  for (const [index, [, ...right]] of cases.entries()) {
    const [, address, text] = lines[index];
    const expected = right.map((each) =>
      typeof each === "function" ? each(parseInt(address, 16) + 4) : each,
    );
    assert.ok(expected.includes(plain(text)), `${text} is not ${expected[0]}`);
  }
}

withObjdump("arithmetic between registers", () => {
  const names = {
    add: "add",
    sub: "sub",
    mul: "mul",
    and: "and",
    or: "orr",
    xor: "eor",
    bic: "bic",
    shl: "lsl",
    shr: "lsr",
    sar: "asr",
    sdiv: "sdiv",
    udiv: "udiv",
  };
  const commutes = (op) => ["add", "mul", "and", "or", "xor"].includes(op);
  check([
    ...Object.entries(names).flatMap(([op, name]) =>
      triples(CORE).map(([d, n, m]) => [
        encode(op, d, [n, m]),
        `${name} r${d}, r${n}, r${m}`,
        d === n && `${name} r${d}, r${m}`,
        ...(commutes(op) && d === m ? [`${name} r${d}, r${n}`, `${name} r${d}, r${m}, r${n}`] : []),
      ]),
    ),
    ...pairs(CORE).flatMap(([d, n]) => [
      [encode("copy", d, [n]), `mov r${d}, r${n}`, d === 8 && n === 8 && "nop"],
      [encode("mvn", d, [n]), `mvn r${d}, r${n}`],
      [encode("clz", d, [n]), `clz r${d}, r${n}`],
      [encode("mla", d, [n, 1, 9]), `mla r${d}, r${n}, r1, r9`],
      [encode("mls", d, [n, 9, 1]), `mls r${d}, r${n}, r9, r1`],
      [encode("sub", d, [n, 2], { shift: { op: "sar", bits: 29 } }), `sub r${d}, r${n}, r2, asr #29`],
      [encode("ubfx", d, [n, int(5), int(11)]), `ubfx r${d}, r${n}, #5, #11`],
      [encode("ubfx", d, [n, int(0), int(16)]), `ubfx r${d}, r${n}, #0, #16`, `uxth r${d}, r${n}`],
      [encode("shr", d, [n, int(31)]), `lsr r${d}, r${n}, #31`, `mov r${d}, r${n}, lsr #31`],
      [thumb.compare(d, n), `cmp r${d}, r${n}`],
      [thumb.testBits(d, n), `tst r${d}, r${n}`],
    ]),
  ]);
});

withObjdump("constants inside instructions", () => {
  const rotated = Array.from({ length: 25 }, (_, shift) => (0xa5 << shift) >>> 0);
  const modified = [0, 7, 8, 255, 0x00ab00ab, 0xab00ab00, 0xabababab, ...rotated];
  const adding = (d, n, value) => {
    const [name, size] = value < 0 ? ["sub", -value] : ["add", value];
    return [
      encode("add", d, [n, int(value)]),
      `${name} r${d}, r${n}, #${size}`,
      d === n && `${name} r${d}, #${size}`,
    ];
  };
  check([
    ...CORE.flatMap((d) =>
      [...modified, 0x1234, 0xffff].map((value) => [
        thumb.moveConstant(d, value | 0),
        `mov r${d}, #${value}`,
      ]),
    ),
    ...CORE.map((d) => [thumb.moveConstant(d, -200), `mvn r${d}, #199`]),
    ...CORE.map((d) => [thumb.moveTop(d, 0xfedc), `movt r${d}, #${0xfedc}`]),
    ...CORE.flatMap((n) => modified.map((value) => [thumb.compare(n, int(value)), `cmp r${n}, #${value}`])),
    ...CORE.map((n) => [thumb.compare(n, int(-9)), `cmn r${n}, #9`]),
    ...["and", "bic", "orn", "rsb"].flatMap((op) =>
      modified.map((value) => [encode(op, 8, [1, int(value)]), `${op} r8, r1, #${value}`]),
    ),
    ...pairs(CORE).flatMap(([d, n]) =>
      [7, 8, 255, 256, 4095, 0x10000].flatMap((value) => [adding(d, n, value), adding(d, n, -value)]),
    ),
  ]);
});

withObjdump("loads and stores", () => {
  const forms = [1, 2, 4].flatMap((width) =>
    [true, false].map((isLoad) => [
      isLoad,
      width,
      (isLoad ? "ldr" : "str") + { 1: "b", 2: "h", 4: "" }[width],
    ]),
  );
  const at = (base, offset) => (offset ? `[${base}, #${offset}]` : `[${base}]`);
  check([
    ...forms.flatMap(([isLoad, width, name]) =>
      pairs(CORE).flatMap(([t, n]) => [
        ...[0, 1, 31 * width, 32 * width, 4095, -255].map((offset) => [
          thumb.access(isLoad, width, t, n, int(offset)),
          `${name} r${t}, ${at(`r${n}`, offset)}`,
        ]),
        [thumb.access(isLoad, width, t, n, 2), `${name} r${t}, [r${n}, r2]`],
      ]),
    ),
    ...CORE.flatMap((t) =>
      [4, 1020, 1024].map((offset) => [
        thumb.access(true, 4, t, 13, int(offset)),
        `ldr r${t}, [sp, #${offset}]`,
      ]),
    ),
    ...FLOATS.flatMap((t) =>
      [0, 1020, -1020].map((offset) => [
        thumb.access(t % 2 === 0, 4, s(t), 7, int(offset)),
        `${t % 2 ? "vstr" : "vldr"} s${t}, ${at("r7", offset)}`,
      ]),
    ),
  ]);
});

withObjdump("floats", () => {
  const unary = {
    copy: "vmov.f32",
    fabs: "vabs.f32",
    fneg: "vneg.f32",
    fsqrt: "vsqrt.f32",
    toInt: "vcvt.s32.f32",
    toFloat: "vcvt.f32.s32",
    unsignedToFloat: "vcvt.f32.u32",
  };
  check([
    ...["add", "sub", "mul", "div", "mla", "mls"].flatMap((name) =>
      triples(FLOATS).map(([d, n, m]) => [
        encode(`f${name}`, s(d), [s(n), s(m)]),
        `v${name}.f32 s${d}, s${n}, s${m}`,
      ]),
    ),
    ...Object.entries(unary).flatMap(([op, name]) =>
      pairs(FLOATS).map(([d, m]) => [encode(op, s(d), [s(m)]), `${name} s${d}, s${m}`]),
    ),
    ...FLOATS.flatMap((each) => [
      [encode("copy", s(each), [12]), `vmov s${each}, r12`],
      [encode("copy", 12, [s(each)]), `vmov r12, s${each}`],
      [thumb.compareFloats(s(each), s(3)), `vcmp.f32 s${each}, s3`],
      [thumb.compareFloats(s(each), int(0)), `vcmp.f32 s${each}, #0.0`],
      [thumb.moveConstant(s(each), float(1).value), `vmov.f32 s${each}, #112`],
    ]),
    [thumb.FLOAT_FLAGS_TO_CORE, "vmrs APSR_nzcv, fpscr"],
  ]);
});

withObjdump("branches, the stack and the special registers", () => {
  const to = (start, distance) => (pc) => `${start}0x${((pc + distance) >>> 0).toString(16)}`;
  const nameOf = (condition) => ({ hs: "cs", lo: "cc" })[condition] ?? condition;
  check([
    ...CONDITIONS.flatMap((condition) => [
      ...[-256, 254].map((distance) => [
        thumb.shortBranch(distance, condition),
        to(`b${nameOf(condition)} `, distance),
      ]),
      ...[-65536, 256, 40002].map((distance) => [
        thumb.longBranch(distance, condition),
        to(`b${nameOf(condition)} `, distance),
      ]),
    ]),
    ...[-2048, 2046].map((distance) => [thumb.shortBranch(distance), to("b ", distance)]),
    ...[-65536, -2, 4096, 65534].flatMap((distance) => [
      [thumb.longBranch(distance), to("b ", distance)],
      [thumb.longBranch(distance, "link"), to("bl ", distance)],
    ]),
    ...[0, 64, 126].flatMap((distance) => [
      [thumb.branchOnZero(distance, "eq", 5), to("cbz r5, ", distance)],
      [thumb.branchOnZero(distance, "ne", 0), to("cbnz r0, ", distance)],
    ]),
    [thumb.pushWithLink([0, 7]), "push {r0, r7, lr}"],
    [thumb.pushWithLink([4, 12]), "stmdb sp!, {r4, r12, lr}"],
    [thumb.popAndReturn([]), "pop {pc}"],
    [thumb.popAndReturn([8]), "ldmia sp!, {r8, pc}"],
    [thumb.moveStack(-508), "sub sp, #508"],
    [thumb.moveStack(512), "add sp, sp, #512"],
    [thumb.RETURN, "bx lr"],
    [thumb.callRegister(12), "blx r12"],
    [thumb.shortLiteral(6, 1020), "ldr r6, [pc, #1020]"],
    [thumb.longLiteral(9, 4092), "ldr r9, [pc, #4092]"],
    [thumb.longLiteral(1, -4092), "ldr r1, [pc, #-4092]"],
    [thumb.shortAddress(7, 1020), "add r7, pc, #1020"],
    [thumb.longAddress(7, 4092), "add r7, pc, #4092"],
    [thumb.addProgramCounter(7), "add r7, pc"],
    [thumb.readSpecial(8, 16), "mrs r8, PRIMASK"],
    [thumb.writeSpecial(18, 1), "msr BASEPRI_MAX, r1"],
    [thumb.DISABLE_INTERRUPTS, "cpsid i"],
    [thumb.DATA_BARRIER, "dsb sy"],
    [thumb.INSTRUCTION_BARRIER, "isb sy"],
    [thumb.ifThen("lt", 2, 2), "ittee lt"],
  ]);
});

test("a constant is taken as an immediate just when one expands to it", () => {
  const expand = (bits) => {
    const byte = bits & 0xff;
    const [rotation, pattern] = [bits >> 7, 0x80 | byte];
    return (
      (bits < 0x400
        ? byte * [1, 0x00010001, 0x01000100, 0x01010101][bits >> 8]
        : pattern << (32 - rotation)) | 0
    );
  };
  const all = new Set(Array.from({ length: 4096 }, (_, bits) => expand(bits)));
  for (const value of [...all].flatMap((each) => [each, each + 1, each ^ 0x100, ~each])) {
    const bits = modifiedImmediate(value);
    assert.is(bits === undefined ? undefined : expand(bits), all.has(value | 0) ? value | 0 : undefined);
  }
  const fitting = Array.from({ length: 0x10000 }, (_, high) => high << 16).filter(
    (bits) => floatImmediate(bits) !== undefined,
  );
  assert.is(new Set(fitting.map(floatImmediate)).size, 256);
  assert.ok(fitting.map(floatOfBits).every((each) => Math.abs(each) >= 0.125 && Math.abs(each) <= 31));
});

test.run();
