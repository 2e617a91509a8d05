/** The halfwords of a handwritten instruction. Unlike compiled code, it says whether it sets the flags. */
import {
  type Condition,
  CONDITIONS,
  FIRST_FLOAT,
  int,
  LINK,
  type Operand,
  type Operation,
  PC,
  type Register,
  STACK,
} from "../ir";
import * as thumb from "./encode";
import { areLow, type Halfwords } from "./encode";

const NAMED_REGISTERS: Record<string, Register> = { ip: 12, sp: STACK, lr: LINK, pc: PC };
const SHIFTS = ["lsl", "lsr", "asr", "ror"];
/** The opcode of the wide form, and that of the short form on two registers. */
const ARITHMETIC: Record<string, [wide: number, short?: number]> = {
  and: [0, 0],
  bic: [1, 14],
  orr: [2, 12],
  orn: [3],
  eor: [4, 1],
  add: [8],
  adc: [10, 5],
  sbc: [11, 6],
  sub: [13],
  rsb: [14],
};
const TESTS: Record<string, [wide: number, short?: number]> = {
  tst: [0, 8],
  teq: [4],
  cmn: [8, 11],
  cmp: [13, 10],
};
const LONG_PRODUCTS: Record<string, Halfwords> = {
  smull: [0xfb80, 0],
  umull: [0xfba0, 0],
  smlal: [0xfbc0, 0],
  umlal: [0xfbe0, 0],
  umaal: [0xfbe0, 0x60],
};
/** Those that compiled code has too, and that never touch the flags. */
const OPERATIONS: Record<string, Operation> = {
  clz: "clz",
  mla: "mla",
  mls: "mls",
  sdiv: "sdiv",
  udiv: "udiv",
  "vadd.f32": "fadd",
  "vsub.f32": "fsub",
  "vmul.f32": "fmul",
  "vdiv.f32": "fdiv",
  "vsqrt.f32": "fsqrt",
  "vcvt.f32.s32": "toFloat",
  "vcvt.f32.u32": "unsignedToFloat",
  "vcvt.s32.f32": "toInt",
};

function need<Value>(value: Value | undefined | false, what: string): Value {
  if (value === undefined || value === false) throw new Error(`it needs ${what}`);
  return value;
}

export function registerOf(text: string): Register {
  const [, bank, number] = /^([rs])(\d|1[0-5])$/.exec(text) ?? [];
  return bank ? Number(number) + (bank === "s" ? FIRST_FLOAT : 0) : need(NAMED_REGISTERS[text], "a register");
}

/** Brackets keep their commas, and a range of registers is spelt out. */
export function splitOperands(text: string): string[] {
  const spelt = text.replace(/([rs])(\d+)-[rs](\d+)/g, (_, bank: string, first: string, last: string) =>
    Array.from(
      { length: Number(last) - Number(first) + 1 },
      (__, index) => bank + (Number(first) + index),
    ).join(),
  );
  return (spelt.match(/(\[.*?\]|\{.*?\}|[^,])+/g) ?? []).map((each) => each.trim());
}

const constantOf = (text: string): number =>
  need(
    /^#-?(0x[\da-f]+|\d+)$/i.test(text) && (text[1] === "-" ? -Number(text.slice(2)) : Number(text.slice(1))),
    "a constant",
  );
const operandOf = (text: string): Operand =>
  text.startsWith("#") ? int(constantOf(text)) : registerOf(text);
const inside = (text: string): string[] => splitOperands(text.slice(1, -1));

/** A wide instruction whose last operand is a constant, or a register with any shift. */
function wide(
  opcode: number,
  setsFlags: boolean,
  d: Register,
  n: Register,
  [last, shift = "lsl #0"]: string[],
): Halfwords {
  let halfwords: Halfwords;
  if (last.startsWith("#"))
    halfwords = need(thumb.modified(opcode, d, n, constantOf(last)), "a simpler constant");
  else {
    const [type, amount] = shift === "rrx" ? ["ror", "#0"] : shift.split(" ");
    need(SHIFTS.includes(type), "a shift");
    halfwords = thumb.shifted(opcode, d, n, registerOf(last), { op: "shl", bits: constantOf(amount) & 31 });
    halfwords[1] |= SHIFTS.indexOf(type) << 4;
  }
  return setsFlags ? thumb.settingFlags(halfwords) : halfwords;
}

const short = (opcode: number, d: Register, m: Register): Halfwords => [
  0x4000 | (opcode << 6) | (m << 3) | d,
];

/** A short form sets the flags, except after an IT. */
function computation(
  name: string,
  setsFlags: boolean,
  operands: string[],
  isGoverned: boolean,
): Halfwords | undefined {
  const mayBeShort = setsFlags !== isGoverned;
  const d = registerOf(operands[0]);
  if (name === "rrx") return wide(2, setsFlags, d, PC, [operands[1], "rrx"]);
  if (name === "neg") return computation("rsb", setsFlags, [...operands, "#0"], isGoverned);
  if (name === "mov" || name === "mvn") {
    const source = operandOf(operands[1]);
    const isPlain = name === "mov" && operands.length === 2;
    if (isPlain && typeof source === "number" && !setsFlags) return thumb.move(d, source);
    if (isPlain && typeof source === "number" && mayBeShort && areLow(d, source)) return [(source << 3) | d];
    if (isPlain && typeof source === "object" && mayBeShort && areLow(d) && source.value >>> 8 === 0)
      return thumb.moveConstant(d, source.value);
    return wide(name === "mov" ? 2 : 3, setsFlags, d, PC, operands.slice(1));
  }
  const [first, ...rest] = operands.length === 2 ? operands : operands.slice(1);
  const [n, m] = [registerOf(first), operandOf(rest[0])];
  const type = SHIFTS.indexOf(name);
  const isShort = mayBeShort && rest.length === 1 && areLow(d, n) && (typeof m === "object" || areLow(m));
  if (type >= 0 && typeof m === "object")
    return isShort && name !== "ror"
      ? [(type << 11) | ((m.value & 31) << 6) | (n << 3) | d]
      : wide(2, setsFlags, d, PC, [first, `${name} ${rest[0]}`]);
  if (type >= 0 && typeof m === "number")
    return isShort && d === n
      ? short([2, 3, 4, 7][type], d, m)
      : [0xfa00 | (type << 5) | (Number(setsFlags) << 4) | n, 0xf000 | (d << 8) | m];
  if (!(name in ARITHMETIC)) return undefined;
  const [opcode, shortOpcode] = ARITHMETIC[name];
  if (typeof m === "number") {
    if (isShort && (name === "add" || name === "sub"))
      return thumb.encode({ op: name, target: d, args: [n, m] });
    if (isShort && d === n && shortOpcode !== undefined) return short(shortOpcode, d, m);
    if (name === "add" && !setsFlags && d === n && rest.length === 1)
      return [0x4400 | ((d >> 3) << 7) | (m << 3) | (d & 7)];
  } else if (name === "add" || name === "sub") {
    const value = name === "add" ? m.value : -m.value;
    if (d === STACK && n === STACK) return thumb.moveStack(value);
    const plain = m.value > 0 && m.value < 4096 ? thumb.addConstant(d, n, value) : [];
    if (plain.length === 1 ? mayBeShort : plain.length && !setsFlags) return plain;
  } else if (name === "rsb" && isShort && m.value === 0) return short(9, d, n);
  return wide(opcode, setsFlags, d, n, rest);
}

function transfer(mnemonic: string, operands: string[]): Halfwords | undefined {
  const [, direction, suffix] = /^v?(ld|st)r(d|s?[bh]|)$/.exec(mnemonic) ?? [];
  if (!direction) return undefined;
  const isLoad = direction === "ld";
  const [start, offset = "#0", scale = "lsl #0"] = inside(
    need(/^\[.*\]$/.test(operands.at(-1)!) && operands.at(-1), "an address"),
  );
  const data = operands.slice(0, -1).map(registerOf);
  if (suffix === "d") return thumb.accessPair(isLoad, data, registerOf(start), constantOf(offset));
  const width = suffix.endsWith("b") ? 1 : suffix.endsWith("h") ? 2 : 4;
  const options = { isSigned: suffix.startsWith("s"), scale: constantOf(scale.slice(4)) };
  return thumb.access(isLoad, width, data[0], registerOf(start), operandOf(offset), options);
}

function ifThen(pattern: string, condition: Condition): Halfwords {
  const code = CONDITIONS.indexOf(condition);
  const bits = [...pattern].map((each, index) => ((code & 1) ^ Number(each === "e")) << (3 - index));
  return [bits.reduce((all, each) => all | each, 0xbf00 | (code << 4) | (8 >> pattern.length))];
}

export function encodeLine(mnemonic: string, operands: string[], isGoverned: boolean): Halfwords {
  const registers = (): Register[] => operands.filter((each) => !each.startsWith("#")).map(registerOf);
  if (/^it[te]{0,3}$/.test(mnemonic)) return ifThen(mnemonic.slice(2), operands[0] as Condition);
  if (mnemonic in OPERATIONS)
    return thumb.encode({ op: OPERATIONS[mnemonic], target: registers()[0], args: registers().slice(1) });
  if (mnemonic in LONG_PRODUCTS) {
    const [[first, second], [low, high, n, m]] = [LONG_PRODUCTS[mnemonic], registers()];
    return [first | n, second | (low << 12) | (high << 8) | m];
  }
  if (mnemonic in TESTS) {
    const [[opcode, shortOpcode], n, m] = [TESTS[mnemonic], registerOf(operands[0]), operandOf(operands[1])];
    if (mnemonic === "cmp" && operands.length === 2) return thumb.compare(n, m);
    const isShort = shortOpcode && operands.length === 2 && typeof m === "number" && areLow(n, m);
    return isShort ? short(shortOpcode, n, m) : wide(opcode, true, PC, n, operands.slice(1));
  }
  switch (mnemonic) {
    case "push":
    case "vpush":
      return thumb.push(inside(operands[0]).map(registerOf));
    case "pop":
    case "vpop":
      return thumb.pop(inside(operands[0]).map(registerOf));
    case "ldm":
    case "stm": {
      const first = (mnemonic === "ldm" ? 0xe890 : 0xe880) | (operands[0].endsWith("!") ? 0x20 : 0);
      return [
        first | registerOf(operands[0].replace("!", "")),
        thumb.maskOf(inside(operands[1]).map(registerOf)),
      ];
    }
    case "bx":
      return [0x4700 | (registers()[0] << 3)];
    case "blx":
      return thumb.callRegister(registers()[0]);
    case "movw":
      return thumb.moveWide(registers()[0], constantOf(operands[1]));
    case "movt":
      return thumb.moveTop(registers()[0], constantOf(operands[1]));
    case "vmov":
      return thumb.move(registers()[0], need(operands.length === 2 && registers()[1], "two registers"));
    case "vcvt.u32.f32":
      return thumb.vfp([0xeebc, 0x0ac0], registers()[0], undefined, registers()[1]);
    case "mul":
      return thumb.encode({ op: "mla", target: registers()[0], args: [...registers().slice(-2), PC] });
    case "ubfx":
    case "sbfx":
    case "bfi": {
      const [[d, n], [lowest, bits]] = [registers(), operands.slice(2).map(constantOf)];
      const first = { ubfx: 0xf3c0, sbfx: 0xf340, bfi: 0xf360 }[mnemonic];
      return [
        first | n,
        ((lowest >> 2) << 12) |
          (d << 8) |
          ((lowest & 3) << 6) |
          (bits - 1 + (mnemonic === "bfi" ? lowest : 0)),
      ];
    }
  }
  const [, name, flags] = /^(...)(s?)$/.exec(mnemonic) ?? [];
  return need(
    transfer(mnemonic, operands) ?? (name ? computation(name, !!flags, operands, isGoverned) : undefined),
    "a known mnemonic",
  );
}
