/**
 * The single-precision FPU (FPv4-SP). It rounds to nearest and keeps subnormals, as after a reset.
 * Half precision, the other rounding modes and the cumulative exception flags are left out.
 */
import type { Block, Value } from "../block";
import { C, FPSCR, N, PC, V, Z } from "../registers";
import { extend } from "./alu";
import { type Encoding, type Fields, undefinedInstruction } from "./encoding";
import { loadWords, offsetFrom, storeWords } from "./transfers";

const SIGN = 1 << 31;
const DEFAULT_NAN = 0x7fc00000;
const REGISTERS = 32;

const bits = (s: number): string => `floatBits[${s}]`;
const number = (s: number): string => `floats[${s}]`;

function setBits(b: Block, s: number, value: Value): void {
  b.emit(`${bits(s)} = ${value};`);
}

/** The host's NaN may have any sign. */
function setNumber(b: Block, s: number, expression: string): void {
  const value = b.name(expression);
  b.emit(`if (${value} === ${value}) ${number(s)} = ${value}; else ${bits(s)} = ${DEFAULT_NAN};`);
}

function arithmetic(
  pattern: string,
  result: (d: string, n: string, m: string, negated: boolean) => string,
): Encoding {
  return [pattern, (b, { d, n, m, o }) => setNumber(b, d, result(number(d), number(n), number(m), o === 1))];
}

function sign(negated: boolean): string {
  return negated ? "-" : "";
}

function compare(b: Block, left: string, right: Value): void {
  b.set(FPSCR, `${b.get(FPSCR)} & 0x0fffffff | help.compareFloats(${left}, ${right})`);
}

function copyFlags(b: Block): void {
  const status = b.get(FPSCR);
  b.setFlag(N, status);
  b.setFlag(Z, `~${status} & ${1 << 30}`);
  b.setFlag(C, `${status} >>> 29 & 1`);
  b.setFlag(V, `${status} << 3`);
}

function moveToOrFromCore(b: Block, toCore: number, t: number, s: number): void {
  if (toCore) b.set(t, bits(s));
  else setBits(b, s, b.get(t));
}

/** A double register is only ever moved, as the two singles that it overlaps. */
function firstSingle({ d, z }: Fields): number {
  return z ? d & ~1 : d;
}

function transferOne(b: Block, fields: Fields): void {
  const { u, l, r, z, i } = fields;
  for (let word = 0; word <= z; word++) {
    const address = offsetFrom(b, r, (u ? 4 * i : -4 * i) + 4 * word);
    b.requireAligned(address);
    if (l) setBits(b, firstSingle(fields) + word, b.load(address, 4));
    else b.store(address, 4, bits(firstSingle(fields) + word));
  }
}

function transferMany(b: Block, fields: Fields): void {
  const { p, u, w, l, r, i: count } = fields;
  const first = firstSingle(fields);
  const direction = { downwards: p === 1, writesBack: w === 1 };
  if (p === u || first + count > REGISTERS) undefinedInstruction(b);
  else if (l) loadWords(b, r, count, direction).forEach((value, index) => setBits(b, first + index, value));
  else
    storeWords(
      b,
      r,
      [...Array(count).keys()].map((index) => bits(first + index)),
      direction,
    );
}

function toInteger(value: string, width: number, signed: boolean): string {
  const [least, most] = signed ? [-(2 ** (width - 1)), 2 ** (width - 1) - 1] : [0, 2 ** width - 1];
  return `Math.max(${least}, Math.min(${value}, ${most})) | 0`;
}

function convertFixed(b: Block, { d, t: toFixed, u, x, i }: Fields): void {
  const width = x ? 32 : 16;
  const scale = 2 ** (width - i);
  const whole = x ? `(${bits(d)} ${u ? ">>>" : "|"} 0)` : extend(bits(d), 16, !u);
  if (toFixed) setBits(b, d, toInteger(`${number(d)} * ${scale}`, width, !u));
  else setNumber(b, d, `${whole} / ${scale}`);
}

// prettier-ignore
const ENCODINGS: Encoding[] = [
  // VMLA and VMLS, VNMLS and VNMLA, VMUL and VNMUL, VADD and VSUB, VDIV, VFNMS and VFNMA, VFMA and VFMS
  arithmetic("11101110 0D00 nnnn dddd 1010 NoM0 mmmm", (d, n, m, o) => `${d} + ${sign(o)}Math.fround(${n} * ${m})`),
  arithmetic("11101110 0D01 nnnn dddd 1010 NoM0 mmmm", (d, n, m, o) => `-${d} + ${sign(o)}Math.fround(${n} * ${m})`),
  arithmetic("11101110 0D10 nnnn dddd 1010 NoM0 mmmm", (_, n, m, o) => `${sign(o)}${n} * ${m}`),
  arithmetic("11101110 0D11 nnnn dddd 1010 NoM0 mmmm", (_, n, m, o) => `${n} + ${sign(o)}${m}`),
  arithmetic("11101110 1D00 nnnn dddd 1010 N0M0 mmmm", (_, n, m) => `${n} / ${m}`),
  arithmetic("11101110 1D01 nnnn dddd 1010 NoM0 mmmm", (d, n, m, o) => `help.fusedSum(-${d}, ${sign(o)}${n} * ${m})`),
  arithmetic("11101110 1D10 nnnn dddd 1010 NoM0 mmmm", (d, n, m, o) => `help.fusedSum(${d}, ${sign(o)}${n} * ${m})`),

  // VMOV of a constant and of a register, VABS, VNEG, VSQRT, VCMP
  ["11101110 1D11 seii dddd 1010 0000 iiii", (b, { d, s, e, i }) => setBits(b, d, (s << 31) | (e ? 0x3e000000 : 0x40000000) | (i << 19))],
  ["11101110 1D11 0000 dddd 1010 01M0 mmmm", (b, { d, m }) => setBits(b, d, bits(m))],
  ["11101110 1D11 0000 dddd 1010 11M0 mmmm", (b, { d, m }) => setBits(b, d, `${bits(m)} & ${~SIGN}`)],
  ["11101110 1D11 0001 dddd 1010 01M0 mmmm", (b, { d, m }) => setBits(b, d, `${bits(m)} ^ ${SIGN}`)],
  ["11101110 1D11 0001 dddd 1010 11M0 mmmm", (b, { d, m }) => setNumber(b, d, `Math.sqrt(${number(m)})`)],
  ["11101110 1D11 010z dddd 1010 -1M0 mmmm", (b, { d, z, m }) => compare(b, number(d), z ? 0 : number(m))],

  // VCVT: from a whole number, to one, and with fixed point
  ["11101110 1D11 1000 dddd 1010 s1M0 mmmm", (b, { d, s, m }) => setNumber(b, d, s ? bits(m) : `${bits(m)} >>> 0`)],
  ["11101110 1D11 110s dddd 1010 z1M0 mmmm", (b, { d, s, z, m }) => setBits(b, d, toInteger(z ? number(m) : `help.roundToEven(${number(m)})`, 32, s === 1))],
  ["11101110 1D11 1t1u dddd 1010 x1I0 iiii", convertFixed],

  // VMOV to and from the core's registers, VMSR and VMRS
  ["11101110 000l nnnn tttt 1010 N001 0000", (b, { l, n, t }) => moveToOrFromCore(b, l, t, n)],
  ["11101110 00hl nnnn tttt 1011 0001 0000", (b, { h, l, n, t }) => moveToOrFromCore(b, l, t, 2 * n + h)],
  ["11101100 010l vvvv tttt 101- 00M1 mmmm", (b, { l, v, t, m }) => [t, v].forEach((register, index) => moveToOrFromCore(b, l, register, m + index))],
  ["11101110 1110 0001 tttt 1010 0001 0000", (b, { t }) => b.set(FPSCR, b.get(t))],
  ["11101110 1111 0001 tttt 1010 0001 0000", (b, { t }) => (t === PC ? copyFlags(b) : b.set(t, b.get(FPSCR)))],

  ["11101101 uD0l rrrr dddd 101z iiiiiiii", transferOne],
  ["1110110p uDwl rrrr dddd 101z iiiiiiii", transferMany],
];

/** A capital letter in a pattern is the lowest bit of the field with that letter. */
export const FLOAT: Encoding[] = ENCODINGS.map(([pattern, translate]) => [
  pattern,
  (b, fields) => {
    for (const low of "DNMI") {
      const letter = low.toLowerCase();
      if (low in fields) fields[letter] = 2 * fields[letter] + fields[low];
    }
    b.emit("core.exceptions.floatsInUse = true;");
    translate(b, fields);
  },
]);
