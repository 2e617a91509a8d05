/** Multiplication and division. */
import type { Block, Value } from "../block";
import { PC } from "../registers";
import { extend, rotateRight } from "./alu";
import { setWithFlags } from "./data";
import type { Encoding, Fields } from "./encoding";

/** r15 stands for none. */
function addend(b: Block, a: number): Value {
  return a === PC ? 0 : b.get(a);
}

function half(value: Value, top: number): string {
  return top ? `(${value} >> 16)` : extend(value, 16, true);
}

function halfProduct(b: Block, { n, m, x, y }: Fields): string {
  return `${half(b.get(n), x)} * ${half(b.get(m), y)}`;
}

/** The sum or the difference of the halves' products. It may need 33 bits. */
function dualProduct(b: Block, { n, m, x }: Fields, sign: string): string {
  const [left, right] = [b.get(n), b.name(rotateRight(b.get(m), 16 * x))];
  return `${half(left, 0)} * ${half(right, 0)} ${sign} ${half(left, 1)} * ${half(right, 1)}`;
}

function accumulate(b: Block, { a, d }: Fields, product: string): void {
  setWithFlags(b, d, "noteOverflow", `${product} + ${addend(b, a)}`);
}

/** Sets a pair of registers to a 64-bit product and some small numbers, whose sum a double holds exactly. */
function setLong(b: Block, { l, h }: Fields, highWords: Value[], lowWords: Value[]): void {
  const low = b.name(lowWords.join(" + "));
  const high = b.name(`${highWords.join(" + ")} + Math.floor(${low} / 4294967296) | 0`);
  b.set(l, `${low} | 0`);
  b.set(h, high);
}

function unsigned(value: Value): string {
  return `(${value} >>> 0)`;
}

function longProduct(b: Block, { n, m, u }: Fields): [high: string, low: string] {
  const operands = `${b.get(n)}, ${b.get(m)}`;
  return [`help.${u ? "unsignedHigh" : "signedHigh"}(${operands})`, unsigned(`Math.imul(${operands})`)];
}

function accumulateLong(b: Block, fields: Fields, high: Value, low: string): void {
  setLong(b, fields, [high, b.get(fields.h)], [low, unsigned(b.get(fields.l))]);
}

// prettier-ignore
export const MULTIPLY: Encoding[] = [
  // MUL, MLA and MLS
  ["111110110 000 nnnn aaaa dddd 000 s mmmm", (b, { n, a, d, s, m }) => b.set(d, `${addend(b, a)} ${s ? "-" : "+"} Math.imul(${b.get(n)}, ${b.get(m)}) | 0`)],
  // SMLAxy, SMLAD, SMLAWy and SMLSD, and their forms that add nothing
  ["111110110 001 nnnn aaaa dddd 00 x y mmmm", (b, f) => accumulate(b, f, halfProduct(b, f))],
  ["111110110 010 nnnn aaaa dddd 000 x mmmm", (b, f) => accumulate(b, f, dualProduct(b, f, "+"))],
  ["111110110 011 nnnn aaaa dddd 000 y mmmm", (b, f) => accumulate(b, f, `Math.floor(${b.get(f.n)} * ${half(b.get(f.m), f.y)} / 65536)`)],
  ["111110110 100 nnnn aaaa dddd 000 x mmmm", (b, f) => accumulate(b, f, dualProduct(b, f, "-"))],
  // SMMUL, SMMLA, SMMLS and USADA8
  ["111110110 101 nnnn aaaa dddd 000 r mmmm", (b, { n, a, d, r, m }) => b.set(d, `help.topWord(${addend(b, a)}, 1, ${b.get(n)}, ${b.get(m)}, ${r})`)],
  ["111110110 110 nnnn aaaa dddd 000 r mmmm", (b, { n, a, d, r, m }) => b.set(d, `help.topWord(${addend(b, a)}, -1, ${b.get(n)}, ${b.get(m)}, ${r})`)],
  ["111110110 111 nnnn aaaa dddd 0000 mmmm", (b, { n, a, d, m }) => b.set(d, `${addend(b, a)} + help.byteDistance(${b.get(n)}, ${b.get(m)}) | 0`)],

  // SDIV and UDIV. Division by zero gives zero, as `| 0` does.
  ["111110111 001 nnnn 1111 dddd 1111 mmmm", (b, { n, d, m }) => b.set(d, `${b.get(n)} / ${b.get(m)} | 0`)],
  ["111110111 011 nnnn 1111 dddd 1111 mmmm", (b, { n, d, m }) => b.set(d, `${unsigned(b.get(n))} / ${unsigned(b.get(m))} | 0`)],

  // SMULL and UMULL, SMLAL and UMLAL, UMAAL
  ["111110111 0u0 nnnn llll hhhh 0000 mmmm", (b, f) => {
    const [high, low] = longProduct(b, f);
    b.set(f.l, `${low} | 0`);
    b.set(f.h, high);
  }],
  ["111110111 1u0 nnnn llll hhhh 0000 mmmm", (b, f) => accumulateLong(b, f, ...longProduct(b, f))],
  ["111110111 110 nnnn llll hhhh 0110 mmmm", (b, f) => {
    const [high, low] = longProduct(b, { ...f, u: 1 });
    setLong(b, f, [high], [low, unsigned(b.get(f.l)), unsigned(b.get(f.h))]);
  }],
  // SMLALxy, SMLALD and SMLSLD
  ["111110111 100 nnnn llll hhhh 10 x y mmmm", (b, f) => accumulateLong(b, f, 0, halfProduct(b, f))],
  ["111110111 10s nnnn llll hhhh 110 x mmmm", (b, f) => accumulateLong(b, f, 0, dualProduct(b, f, f.s ? "-" : "+"))],
];
