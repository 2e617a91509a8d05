/** Loads and stores, and their wide encodings. */
import type { Block, Value } from "../block";
import type { AccessBytes } from "../memory";
import { PC, SP } from "../registers";
import { extend } from "./alu";
import { type Encoding, type Fields, undefinedInstruction } from "./encoding";

interface Direction {
  /** Decrement before, and not increment after. */
  downwards: boolean;
  writesBack: boolean;
}

export function load(b: Block, t: number, address: Value, bytes: AccessBytes, signed = false): void {
  // A narrower load into the program counter is a hint to preload.
  if (t === PC && bytes < 4) return;
  const value = b.load(address, bytes);
  setLoaded(b, t, signed ? extend(value, 8 * bytes, true) : value);
}

export function store(b: Block, t: number, address: Value, bytes: AccessBytes): void {
  b.store(address, bytes, b.get(t));
}

export function loadMultiple(b: Block, n: number, list: number, direction: Direction): void {
  const registers = registersIn(list);
  loadWords(b, n, registers.length, direction).forEach((value, index) =>
    setLoaded(b, registers[index], value),
  );
}

export function storeMultiple(b: Block, n: number, list: number, direction: Direction): void {
  const values = registersIn(list).map((register) => b.get(register));
  storeWords(b, n, values, direction);
}

export function loadWords(b: Block, n: number, count: number, direction: Direction): Value[] {
  const start = span(b, n, count, direction);
  const first = n === SP ? b.stackIndex(start, count) : undefined;
  return Array.from({ length: count }, (_, index) =>
    first === undefined ? b.load(`${start} + ${4 * index}`, 4) : b.name(`words[${first} + ${index}]`),
  );
}

export function storeWords(b: Block, n: number, values: Value[], direction: Direction): void {
  const start = span(b, n, values.length, direction);
  const first = n === SP ? b.stackIndex(start, values.length) : undefined;
  values.forEach((value, index) => {
    if (first === undefined) b.store(`${start} + ${4 * index}`, 4, value);
    else b.emit(`words[${first} + ${index}] = ${value};`);
  });
}

/** The address `offset` from a base register, which may be the program counter. */
export function offsetFrom(b: Block, n: number, offset: number): Value {
  return n === PC ? b.alignedPc + offset : b.name(`${b.get(n)} + ${offset} | 0`);
}

/** Returns the lowest address. */
function span(b: Block, n: number, count: number, { downwards, writesBack }: Direction): Value {
  const base = b.get(n);
  const moved = offsetFrom(b, n, downwards ? -4 * count : 4 * count);
  if (n !== SP) b.requireAligned(base);
  if (writesBack) b.set(n, moved);
  return downwards ? moved : base;
}

function setLoaded(b: Block, t: number, value: Value): void {
  if (t === PC) b.branchExchange(value);
  else b.set(t, value);
}

function registersIn(list: number): number[] {
  return [...Array(16).keys()].filter((register) => (list >> register) & 1);
}

/** `p` adds the offset before the access, `u` adds and does not subtract, and `w` keeps the sum. */
function indexed(b: Block, { p, u, w, n }: Fields, offset: number): Value {
  const [base, moved] = [b.get(n), offsetFrom(b, n, u ? offset : -offset)];
  if (w) b.set(n, moved);
  return p ? moved : base;
}

function single(b: Block, { s, z, l, t }: Fields, address: Value): void {
  if (z === 3 || (s && (!l || z === 2))) undefinedInstruction(b);
  else if (l) load(b, t, address, (1 << z) as AccessBytes, s === 1);
  else store(b, t, address, (1 << z) as AccessBytes);
}

function dual(b: Block, fields: Fields): void {
  const { l, t, v, i } = fields;
  const address = indexed(b, fields, 4 * i);
  b.requireAligned(address);
  (l ? load : store)(b, t, address, 4);
  (l ? load : store)(b, v, typeof address === "number" ? address + 4 : `${address} + 4`, 4);
}

function loadExclusive(b: Block, t: number, address: Value, bytes: AccessBytes): void {
  b.requireAligned(address, bytes);
  load(b, t, address, bytes);
  b.emit("core.exclusive = true;");
}

function storeExclusive(b: Block, d: number, t: number, address: Value, bytes: AccessBytes): void {
  b.requireAligned(address, bytes);
  b.when("core.exclusive", () => store(b, t, address, bytes));
  b.set(d, "core.exclusive ? 0 : 1");
  b.emit("core.exclusive = false;");
}

function multiple(b: Block, { w, l, n, r }: Fields, downwards: boolean): void {
  (l ? loadMultiple : storeMultiple)(b, n, r, { downwards, writesBack: w === 1 });
}

// prettier-ignore
export const TRANSFERS: Encoding[] = [
  ["1111100 s u zz l 1111 tttt iiiiiiiiiiii", (b, f) => single(b, f, offsetFrom(b, PC, f.u ? f.i : -f.i))],
  ["1111100 s 1 zz l nnnn tttt iiiiiiiiiiii", (b, f) => single(b, f, `${b.get(f.n)} + ${f.i}`)],
  ["1111100 s 0 zz l nnnn tttt 1 p u w iiiiiiii", (b, f) => single(b, f, indexed(b, f, f.i))],
  ["1111100 s 0 zz l nnnn tttt 000000 ii mmmm", (b, f) => single(b, f, `${b.get(f.n)} + (${b.get(f.m)} << ${f.i})`)],

  ["1110100 010 w l nnnn rrrrrrrrrrrrrrrr", (b, f) => multiple(b, f, false)],
  ["1110100 100 w l nnnn rrrrrrrrrrrrrrrr", (b, f) => multiple(b, f, true)],

  ["111010000100 nnnn tttt dddd iiiiiiii", (b, { n, t, d, i }) => storeExclusive(b, d, t, offsetFrom(b, n, 4 * i), 4)],
  ["111010000101 nnnn tttt 1111 iiiiiiii", (b, { n, t, i }) => loadExclusive(b, t, offsetFrom(b, n, 4 * i), 4)],
  ["111010001100 nnnn tttt 1111 010 h dddd", (b, { n, t, h, d }) => storeExclusive(b, d, t, b.get(n), h ? 2 : 1)],
  ["111010001101 nnnn tttt 1111 010 h 1111", (b, { n, t, h }) => loadExclusive(b, t, b.get(n), h ? 2 : 1)],
  // TBB and TBH
  ["111010001101 nnnn 1111 0000 000 h mmmm", (b, { n, h, m }) => {
    const halfwords = b.load(`${b.get(n)} + (${b.get(m)} << ${h})`, h ? 2 : 1);
    b.exit(`${b.address + 4} + (${halfwords} << 1) | 0`);
  }],
  ["1110100 0-10- ---- ---- ---- --------", undefinedInstruction],
  ["1110100 p u 1 w l nnnn tttt vvvv iiiiiiii", dual],
];
