/** The shifter and the adder, which the narrow and the wide encodings share. */
import type { Block, Value } from "../block";
import { C, N, V, Z } from "../registers";
import { undefinedInstruction } from "./encoding";

/** Numbered as the wide encodings number them. */
export const Op = { AND: 0, BIC: 1, ORR: 2, ORN: 3, EOR: 4, ADD: 8, ADC: 10, SBC: 11, SUB: 13, RSB: 14 };
export const Shift = { LSL: 0, LSR: 1, ASR: 2, ROR: 3 };

const LOGIC = ["&", "& ~", "|", "| ~", "^"];

/** A second operand, with the carry that leaves the shifter if it changes. */
export interface Operand {
  value: Value;
  carry?: Value;
}

/** Without a destination it only sets the flags. */
export function operate(
  block: Block,
  op: number,
  destination: number | undefined,
  left: Value,
  right: Operand,
  setsFlags: boolean,
): void {
  if (!Object.values(Op).includes(op)) return undefinedInstruction(block);
  if (op < Op.ADD)
    return move(block, destination, { ...right, value: `${left} ${LOGIC[op]} ${right.value}` }, setsFlags);
  const [a, b] = op === Op.RSB ? [right.value, left] : [left, right.value];
  const result =
    op <= Op.ADC
      ? add(block, a, b, op === Op.ADC, setsFlags)
      : subtract(block, a, b, op === Op.SBC, setsFlags);
  move(block, destination, { value: result }, setsFlags);
}

export function move(
  block: Block,
  destination: number | undefined,
  operand: Operand,
  setsFlags: boolean,
): void {
  const result = block.name(operand.value);
  if (setsFlags) {
    block.setFlag(N, result);
    block.setFlag(Z, result);
    if (operand.carry !== undefined) block.setFlag(C, operand.carry);
  }
  if (destination !== undefined) block.set(destination, result);
}

/** An amount of 0 means 32 for LSR and ASR, and a rotation through the carry for ROR. */
export function shiftByConstant(block: Block, value: Value, type: number, amount: number): Operand {
  const shifted = (expression: Value, lastBitOut: number): Operand => ({
    value: block.name(expression),
    carry: `${value} >>> ${lastBitOut} & 1`,
  });
  if (type === Shift.LSL) return amount ? shifted(`${value} << ${amount}`, 32 - amount) : { value };
  if (type === Shift.LSR) return amount ? shifted(`${value} >>> ${amount} | 0`, amount - 1) : shifted(0, 31);
  if (type === Shift.ASR) return shifted(`${value} >> ${amount || 31}`, (amount || 32) - 1);
  if (amount) return shifted(rotateRight(value, amount), amount - 1);
  return shifted(`${block.get(C)} << 31 | ${value} >>> 1`, 0);
}

export function shiftByRegister(
  block: Block,
  type: number,
  d: number,
  n: number,
  m: number,
  setsFlags: boolean,
): void {
  const [value, amount] = [block.get(n), block.name(`${block.get(m)} & 255`)];
  const result = [
    `${amount} < 32 ? ${value} << ${amount} : 0`,
    `${amount} < 32 ? ${value} >>> ${amount} | 0 : 0`,
    `${value} >> (${amount} < 32 ? ${amount} : 31)`,
    rotateRight(value, amount),
  ][type];
  const carry = setsFlags
    ? `${amount} ? help.shiftCarry(${type}, ${value}, ${amount}) : ${block.get(C)}`
    : undefined;
  move(block, d, { value: result, carry }, setsFlags);
}

export function rotateRight(value: Value, amount: Value): string {
  return `(${value} >>> ${amount} | ${value} << (32 - ${amount}))`;
}

export function extend(value: Value, bits: number, signed: boolean): string {
  return signed ? `(${value} << ${32 - bits} >> ${32 - bits})` : `(${value} & ${2 ** bits - 1})`;
}

/** REV, REV16, RBIT and REVSH, as the encodings number them. */
export function reverse(kind: number, value: Value): string {
  return `help.${["reverseBytes", "reverseInHalves", "reverseBits", "reverseSignedHalf"][kind]}(${value})`;
}

function add(block: Block, a: Value, b: Value, withCarry: boolean, setsFlags: boolean): Value {
  const result = block.name(`${a} + ${b}${withCarry ? ` + ${block.get(C)}` : ""} | 0`);
  if (setsFlags) {
    block.setFlag(C, `(${a} & ${b} | (${a} | ${b}) & ~${result}) >>> 31`);
    block.setFlag(V, `(${a} ^ ${result}) & (${b} ^ ${result})`);
  }
  return result;
}

function subtract(block: Block, a: Value, b: Value, withCarry: boolean, setsFlags: boolean): Value {
  if (withCarry) return add(block, a, block.name(`~${b}`), true, setsFlags);
  const result = b === 0 ? a : block.name(`${a} - ${b} | 0`);
  if (setsFlags) {
    block.setFlag(C, b === 0 ? 1 : `(${a} & ~${b} | (${a} | ~${b}) & ~${result}) >>> 31`);
    block.setFlag(V, b === 0 ? 0 : `(${a} ^ ${b}) & (${a} ^ ${result})`);
  }
  return result;
}
