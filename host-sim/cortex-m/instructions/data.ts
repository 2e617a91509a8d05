/** The wide instructions that compute, other than those that multiply. */
import type { Block } from "../block";
import { GE, PC } from "../registers";
import {
  extend,
  move,
  Op,
  type Operand,
  operate,
  reverse,
  rotateRight,
  Shift,
  shiftByConstant,
  shiftByRegister,
} from "./alu";
import { type Encoding, type Fields, undefinedInstruction } from "./encoding";
import { offsetFrom } from "./transfers";

/** ThumbExpandImm: a byte that is repeated, or rotated. */
function expandImmediate(bits: number): Operand {
  if (bits < 0x400)
    return { value: Math.imul(bits & 255, [1, 0x00010001, 0x01000100, 0x01010101][bits >> 8]) };
  const value = (0x80 | (bits & 0x7f)) << (32 - (bits >> 7));
  return { value, carry: value >>> 31 };
}

/** With r15 as its source, ORR is MOV and ORN is MVN. With r15 as its destination, an operation is a test. */
function compute(b: Block, { o, s, n, d }: Fields, operand: Operand): void {
  const { value, carry } = operand;
  if (n === PC && o === Op.ORR) move(b, d, operand, s === 1);
  else if (n === PC && o === Op.ORN) move(b, d, { value: `~${value}`, carry }, s === 1);
  else operate(b, o, d === PC ? undefined : d, b.get(n), operand, s === 1);
}

/** Calls a helper that may set Q or GE. */
export function setWithFlags(b: Block, d: number, helper: string, ...args: (number | string)[]): void {
  b.set(d, `help.${helper}(r, ${args.join(", ")})`);
  b.forgetRegisters();
}

function saturate(b: Block, { u, h, n, i, d, w }: Fields): void {
  const [least, most] = u ? [0, 2 ** w - 1] : [-(2 ** w), 2 ** w - 1];
  if (h && !i) return setWithFlags(b, d, "saturateHalves", b.get(n), least, most);
  setWithFlags(
    b,
    d,
    "saturate",
    shiftByConstant(b, b.get(n), h ? Shift.ASR : Shift.LSL, i).value,
    least,
    most,
  );
}

function insertField(b: Block, { n, i: lowest, d, h: highest }: Fields): void {
  if (highest < lowest) return undefinedInstruction(b);
  const mask = (-1 >>> (31 - highest + lowest)) << lowest;
  b.set(d, `${b.get(d)} & ${~mask}${n === PC ? "" : ` | ${b.get(n)} << ${lowest} & ${mask}`}`);
}

function extractField(b: Block, { u, n, i: lowest, d, w }: Fields): void {
  if (lowest + w > 31) return undefinedInstruction(b);
  b.set(d, `${b.get(n)} << ${31 - lowest - w} ${u ? ">>>" : ">>"} ${31 - w} | 0`);
}

function extendAndAdd(b: Block, { k, u, n, d, r, m }: Fields): void {
  const value = r ? rotateRight(b.get(m), 8 * r) : b.get(m);
  const base = n === PC ? 0 : b.get(n);
  if (k === 3) undefinedInstruction(b);
  else if (k === 1) b.set(d, `help.addBytesToHalves(${base}, ${value}, ${!u})`);
  else b.set(d, `${base} + ${extend(value, k ? 8 : 16, !u)} | 0`);
}

// prettier-ignore
export const DATA: Encoding[] = [
  ["11110 i 0 oooo s nnnn 0 iii dddd iiiiiiii", (b, f) => compute(b, f, expandImmediate(f.i))],
  // PKHBT and PKHTB
  ["1110101 0110 0 nnnn 0 iii dddd ii t 0 mmmm", (b, { n, i, d, t, m }) => {
    const { value } = shiftByConstant(b, b.get(m), t ? Shift.ASR : Shift.LSL, i);
    const kept = t ? ~0xffff : 0xffff;
    b.set(d, `${b.get(n)} & ${kept} | ${value} & ${~kept}`);
  }],
  ["1110101 oooo s nnnn 0 iii dddd ii tt mmmm", (b, f) => compute(b, f, shiftByConstant(b, b.get(f.m), f.t, f.i))],

  // ADDW, SUBW, MOVW and MOVT
  ["11110 i 100000 nnnn 0 iii dddd iiiiiiii", (b, { n, d, i }) => b.set(d, offsetFrom(b, n, i))],
  ["11110 i 101010 nnnn 0 iii dddd iiiiiiii", (b, { n, d, i }) => b.set(d, offsetFrom(b, n, -i))],
  ["11110 i 100100 hhhh 0 iii dddd iiiiiiii", (b, { h, d, i }) => b.set(d, (h << 12) | i)],
  ["11110 i 101100 hhhh 0 iii dddd iiiiiiii", (b, { h, d, i }) => b.set(d, `${b.get(d)} & 65535 | ${((h << 12) | i) << 16}`)],
  ["11110 0 11 u 0 h 0 nnnn 0 iii dddd ii 0 wwwww", saturate],
  ["11110 0 11 u 100 nnnn 0 iii dddd ii 0 wwwww", extractField],
  ["11110 0 110110 nnnn 0 iii dddd ii 0 hhhhh", insertField],

  ["11111010 0 tt s nnnn 1111 dddd 0000 mmmm", (b, { t, s, n, d, m }) => shiftByRegister(b, t, d, n, m, s === 1)],
  ["11111010 0 kk u nnnn 1111 dddd 10 rr mmmm", extendAndAdd],
  ["11111010 1 -11 ---- 1111 ---- 0--- ----", undefinedInstruction],
  ["11111010 1 ooo nnnn 1111 dddd 0 u kk mmmm", (b, { o, n, d, u, k, m }) => setWithFlags(b, d, "parallel", o, u, k, b.get(n), b.get(m))],
  // QADD, QDADD, QSUB and QDSUB
  ["11111010 1000 nnnn 1111 dddd 10 s t mmmm", (b, { n, d, s, t, m }) => setWithFlags(b, d, "addSaturating", b.get(m), b.get(n), s ? -1 : 1, t + 1)],
  ["11111010 1001 ---- 1111 dddd 10 kk mmmm", (b, { d, k, m }) => b.set(d, reverse(k, b.get(m)))],
  ["11111010 1010 nnnn 1111 dddd 1000 mmmm", (b, { n, d, m }) => b.set(d, `help.selectBytes(${b.get(GE)}, ${b.get(n)}, ${b.get(m)})`)],
  ["11111010 1011 ---- 1111 dddd 1000 mmmm", (b, { d, m }) => b.set(d, `Math.clz32(${b.get(m)})`)],
];
