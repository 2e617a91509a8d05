/** The 16-bit instructions. Those that compute set the flags, except in an IT block. */
import type { Block, Value } from "../block";
import { SVCALL } from "../nvic";
import { LR, PC, SP } from "../registers";
import { extend, move, Op, operate, reverse, Shift, shiftByConstant, shiftByRegister } from "./alu";
import { hint, writeSpecial } from "./control";
import { type Encoding, signExtend, undefinedInstruction } from "./encoding";
import { load, loadMultiple, store, storeMultiple } from "./transfers";

const PRIMASK = 16;
const FAULTMASK = 19;

function compute(b: Block, op: number, d: number, n: number, value: Value): void {
  operate(b, op, d, b.get(n), { value }, !b.inItBlock);
}

function compare(b: Block, op: number, n: number, value: Value): void {
  operate(b, op, undefined, b.get(n), { value }, true);
}

function onRegisters(bits: string, op: number): Encoding {
  return [`010000 ${bits} mmm ddd`, (b, { m, d }) => compute(b, op, d, d, b.get(m))];
}

function shiftOnRegisters(bits: string, type: number): Encoding {
  return [`010000 ${bits} mmm ddd`, (b, { m, d }) => shiftByRegister(b, type, d, d, m, !b.inItBlock)];
}

function transfer(b: Block, loads: number, t: number, n: number, offset: Value, bytes: 1 | 2 | 4): void {
  (loads ? load : store)(b, t, `${b.get(n)} + ${offset}`, bytes);
}

/** The conditions of the up to four instructions that follow. The mask's lowest set bit ends them. */
function ifThen(b: Block, first: number, mask: number): void {
  b.conditions = [first];
  for (let rest = mask; rest & 7; rest = (rest << 1) & 15) b.conditions.push((first & 14) | (rest >> 3));
}

// prettier-ignore
export const NARROW: Encoding[] = [
  ["000110 s mmm nnn ddd", (b, { s, m, n, d }) => compute(b, s ? Op.SUB : Op.ADD, d, n, b.get(m))],
  ["000111 s iii nnn ddd", (b, { s, i, n, d }) => compute(b, s ? Op.SUB : Op.ADD, d, n, i)],
  ["000 tt iiiii mmm ddd", (b, { t, i, m, d }) => move(b, d, shiftByConstant(b, b.get(m), t, i), !b.inItBlock)],
  ["00100 ddd iiiiiiii", (b, { d, i }) => move(b, d, { value: i }, !b.inItBlock)],
  ["00101 nnn iiiiiiii", (b, { n, i }) => compare(b, Op.SUB, n, i)],
  ["0011 s ddd iiiiiiii", (b, { s, d, i }) => compute(b, s ? Op.SUB : Op.ADD, d, d, i)],

  onRegisters("0000", Op.AND),
  onRegisters("0001", Op.EOR),
  shiftOnRegisters("0010", Shift.LSL),
  shiftOnRegisters("0011", Shift.LSR),
  shiftOnRegisters("0100", Shift.ASR),
  onRegisters("0101", Op.ADC),
  onRegisters("0110", Op.SBC),
  shiftOnRegisters("0111", Shift.ROR),
  ["010000 1000 mmm nnn", (b, { m, n }) => compare(b, Op.AND, n, b.get(m))],
  ["010000 1001 nnn ddd", (b, { n, d }) => compute(b, Op.RSB, d, n, 0)],
  ["010000 101a mmm nnn", (b, { a, m, n }) => compare(b, a ? Op.ADD : Op.SUB, n, b.get(m))],
  onRegisters("1100", Op.ORR),
  ["010000 1101 mmm ddd", (b, { m, d }) => move(b, d, { value: `Math.imul(${b.get(d)}, ${b.get(m)})` }, !b.inItBlock)],
  onRegisters("1110", Op.BIC),
  ["010000 1111 mmm ddd", (b, { m, d }) => move(b, d, { value: `~${b.get(m)}` }, !b.inItBlock)],

  ["01000100 d mmmm ddd", (b, { m, d }) => operate(b, Op.ADD, d, b.get(d), { value: b.get(m) }, false)],
  ["01000101 n mmmm nnn", (b, { m, n }) => compare(b, Op.SUB, n, b.get(m))],
  ["01000110 d mmmm ddd", (b, { m, d }) => b.set(d, b.get(m))],
  ["01000111 l mmmm 000", (b, { l, m }) => {
    const target = b.get(m);
    if (l) b.set(LR, b.next | 1);
    b.branchExchange(target);
  }],

  ["01001 ttt iiiiiiii", (b, { t, i }) => load(b, t, b.alignedPc + 4 * i, 4)],
  ["0101 h 11 mmm nnn ttt", (b, { h, m, n, t }) => load(b, t, `${b.get(n)} + ${b.get(m)}`, h ? 2 : 1, true)],
  ["0101 l ss mmm nnn ttt", (b, { l, s, m, n, t }) => transfer(b, l, t, n, b.get(m), ([4, 2, 1] as const)[s])],
  ["0110 l iiiii nnn ttt", (b, { l, i, n, t }) => transfer(b, l, t, n, 4 * i, 4)],
  ["0111 l iiiii nnn ttt", (b, { l, i, n, t }) => transfer(b, l, t, n, i, 1)],
  ["1000 l iiiii nnn ttt", (b, { l, i, n, t }) => transfer(b, l, t, n, 2 * i, 2)],
  ["1001 l ttt iiiiiiii", (b, { l, t, i }) => transfer(b, l, t, SP, 4 * i, 4)],
  ["10100 ddd iiiiiiii", (b, { d, i }) => b.set(d, b.alignedPc + 4 * i)],
  ["10101 ddd iiiiiiii", (b, { d, i }) => b.set(d, `${b.get(SP)} + ${4 * i} | 0`)],

  ["10110000 s iiiiiii", (b, { s, i }) => b.set(SP, `${b.get(SP)} + ${s ? -4 * i : 4 * i} | 0`)],
  ["1011 z 0 i 1 iiiii nnn", (b, { z, i, n }) => b.when(`${b.get(n)} ${z ? "!==" : "==="} 0`, () => b.branch(b.address + 4 + 2 * i))],
  ["10110010 u y mmm ddd", (b, { u, y, m, d }) => b.set(d, extend(b.get(m), y ? 8 : 16, !u))],
  ["1011010 l rrrrrrrr", (b, { l, r }) => storeMultiple(b, SP, r | (l << LR), { downwards: true, writesBack: true })],
  ["1011110 p rrrrrrrr", (b, { p, r }) => loadMultiple(b, SP, r | (p << PC), { downwards: false, writesBack: true })],
  ["10110110 011 m 00 i f", (b, { m, i, f }) => {
    if (i) writeSpecial(b, PRIMASK, m);
    if (f) writeSpecial(b, FAULTMASK, m);
  }],
  ["10111010 10 ------", undefinedInstruction],
  ["10111010 kk mmm ddd", (b, { k, m, d }) => b.set(d, reverse(k, b.get(m)))],
  ["10111110 --------", (b) => b.fault("a breakpoint")],
  ["10111111 hhhh 0000", (b, { h }) => hint(b, h)],
  ["10111111 cccc mmmm", (b, { c, m }) => ifThen(b, c, m)],

  ["11000 nnn rrrrrrrr", (b, { n, r }) => storeMultiple(b, n, r, { downwards: false, writesBack: true })],
  ["11001 nnn rrrrrrrr", (b, { n, r }) => loadMultiple(b, n, r, { downwards: false, writesBack: !((r >> n) & 1) })],
  ["11011110 --------", undefinedInstruction],
  ["11011111 --------", (b) => {
    b.emit(`core.nvic.pend(${SVCALL});`);
    b.endsSoon = true;
  }],
  ["1101 cccc iiiiiiii", (b, { c, i }) => b.when(b.condition(c), () => b.branch(b.address + 4 + 2 * signExtend(i, 8)))],
  ["11100 iiiiiiiiiii", (b, { i }) => b.branch(b.address + 4 + 2 * signExtend(i, 11))],
];
