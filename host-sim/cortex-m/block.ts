/**
 * The JavaScript of one block, as it is written. A block has one entry and many exits: it runs on past a
 * branch that is not taken, and follows one that always is.
 */
import { type AccessBytes, type Memory, RAM_START } from "./memory";
import { C, N, PC, V, Z } from "./registers";

/** A signed 32-bit value: a number known now, or an expression that means the same anywhere later in the block. */
export type Value = number | string;

const VIEW_TYPES = { 1: "Uint8", 2: "Uint16", 4: "Int32" };
/** What a block's function may name, beside `core` and `help`. */
const LOCALS = {
  r: "core.r",
  ram: "core.memory.ramView",
  words: "core.memory.ramWords",
  floats: "core.floats",
  floatBits: "core.floatBits",
};

export class Block {
  /** Of the instruction being translated, and of the one to translate after it. */
  address = 0;
  next: number;
  instructions = 0;
  /** Those of the IT block's instructions that are still to come. */
  conditions: number[] = [];
  inItBlock = false;
  /** Nothing after this can run. */
  ended = false;
  /** The core must look for interrupts before it goes on. */
  endsSoon = false;
  readonly addresses: number[] = [];
  readonly halfwords: number[] = [];
  private readonly lines: string[] = [];
  private readonly visited = new Set<number>();
  private values = new Map<number, Value>();
  /** The lines that wrote registers since the last exit. One that is overwritten is dropped. */
  private readonly unseenWrites = new Map<number, number>();
  /** Inside `when`: the registers that its body has set. */
  private setIf?: Set<number>;
  private names = 0;

  constructor(
    private readonly memory: Memory,
    private readonly entry: number,
  ) {
    this.next = entry;
  }

  /** Reads a halfword that the translation then depends on. */
  fetch(address: number): number | undefined {
    const halfword = this.memory.read(address, 2);
    if (halfword === undefined) return undefined;
    this.addresses.push(address);
    this.halfwords.push(halfword);
    return halfword;
  }

  begin(bytes: number): void {
    this.address = this.next;
    this.next += bytes;
    this.visited.add(this.address);
    this.instructions++;
  }

  /** The base of PC-relative addresses. */
  get alignedPc(): number {
    return (this.address + 4) & ~3;
  }

  emit(statement: string): void {
    this.lines.push(statement);
  }

  /** Evaluates an expression here, once. */
  name(expression: Value): Value {
    if (typeof expression === "number" || /^t\d+$/.test(expression)) return expression;
    const name = `t${this.names++}`;
    this.emit(`const ${name} = ${expression};`);
    return name;
  }

  get(register: number): Value {
    if (register === PC) return this.address + 4;
    if (!this.values.has(register)) this.values.set(register, this.name(`r[${register}]`));
    return this.values.get(register)!;
  }

  set(register: number, expression: Value): void {
    if (register === PC) this.exit(`${expression} & -2`);
    else this.write(register, this.name(expression));
  }

  /** Most flags are never read, so `value` is worked out only where it is needed. */
  setFlag(flag: number, value: Value): void {
    this.write(flag, typeof value === "number" ? value : `(${value})`);
  }

  /** After a helper that reads or writes the register file itself. */
  forgetRegisters(): void {
    for (const register of this.values.keys()) this.setIf?.add(register);
    this.values.clear();
    this.unseenWrites.clear();
  }

  condition(code: number): string {
    const zero = (): string => `${this.get(Z)} === 0`;
    const carry = (): string => `${this.get(C)} !== 0`;
    const notLess = (): string => `(${this.get(N)} ^ ${this.get(V)}) >= 0`;
    const test = [
      zero,
      carry,
      () => `${this.get(N)} < 0`,
      () => `${this.get(V)} < 0`,
      () => `${carry()} && !(${zero()})`,
      notLess,
      () => `${notLess()} && !(${zero()})`,
      () => "true",
    ][code >> 1]();
    return code & 1 ? `!(${test})` : test;
  }

  when(test: string, body: () => void): void {
    const [before, outer] = [new Map(this.values), this.setIf];
    const setIf = (this.setIf = new Set());
    this.emit(`if (${test}) {`);
    body();
    this.emit("}");
    for (const register of setIf) {
      if (!this.ended) before.delete(register);
      this.unseenWrites.delete(register);
      outer?.add(register);
    }
    [this.values, this.setIf, this.ended] = [before, outer, false];
  }

  /** Goes on at a known address. */
  branch(target: number): void {
    if (this.setIf || this.visited.has(target) || this.memory.read(target, 2) === undefined)
      this.exit(target);
    else this.next = target;
  }

  /** Goes on at an address whose Thumb bit must be set. If it is not, the core finds an odd address. */
  branchExchange(target: Value): void {
    if (typeof target === "number" && target & 1) this.branch(target ^ 1);
    else this.exit(`${target} ^ 1`);
  }

  exit(target: Value): void {
    const spend = `core.budget -= ${this.instructions}`;
    this.emit(target === this.entry ? `if ((${spend}) > 0) continue;` : `${spend};`);
    this.emit(`return ${target};`);
    this.unseenWrites.clear();
    this.ended = true;
  }

  fault(reason: string): void {
    this.emit(`core.fault(${JSON.stringify(reason)}, ${this.address});`);
    this.exit(this.address);
  }

  /** Bytes and halfwords come unsigned. */
  load(address: Value, bytes: AccessBytes): Value {
    if (typeof address === "number" && bytes === 4 && this.isConstant(address))
      return this.fetch(address)! | (this.fetch(address + 2)! << 16);
    const [offset, inRam] = this.ramOffset(address, bytes);
    const fromRam = `ram.get${VIEW_TYPES[bytes]}(${offset}${bytes > 1 ? ", true" : ""})`;
    return this.name(
      `${inRam} ? ${fromRam} : core.load(${offset} ^ ${RAM_START}, ${bytes}, ${this.site}) | 0`,
    );
  }

  store(address: Value, bytes: AccessBytes, value: Value): void {
    const [offset, inRam] = this.ramOffset(address, bytes);
    this.emit(`if (${inRam}) ram.set${VIEW_TYPES[bytes]}(${offset}, ${value}${bytes > 1 ? ", true" : ""});`);
    this.emit(`else core.store(${offset} ^ ${RAM_START}, ${bytes}, ${value}, ${this.site});`);
  }

  /** The index in `words` of a stretch of the stack, which one test covers. */
  stackIndex(address: Value, count: number): Value {
    const [offset, inRam] = this.ramOffset(address, 4 * count);
    this.emit(`if (!(${inRam}) || ${offset} & 3) core.fault("the stack has left RAM", ${this.address});`);
    return this.name(`${offset} >> 2`);
  }

  requireAligned(address: Value, bytes = 4): void {
    this.emit(
      `if (${address} & ${bytes - 1}) core.fault("an access that must be aligned is not", ${this.address});`,
    );
  }

  /** The body of a function of `help` that returns the block's function. */
  finish(): string {
    if (!this.ended) this.exit(this.next);
    const body = this.lines.join("\n");
    const locals = Object.entries(LOCALS)
      .filter(([name]) => body.includes(`${name}[`) || body.includes(`${name}.`))
      .map(([name, value]) => `const ${name} = ${value};`);
    const name = `at_${this.entry.toString(16)}`;
    return `"use strict"; return (function ${name}(core) { ${locals.join(" ")} for (;;) {\n${body}\n} });`;
  }

  private write(register: number, value: Value): void {
    const overwritten = this.unseenWrites.get(register);
    if (overwritten !== undefined && !this.setIf) this.lines[overwritten] = "";
    this.unseenWrites.set(register, this.lines.length);
    this.emit(`r[${register}] = ${value};`);
    this.values.set(register, value);
    this.setIf?.add(register);
  }

  /** A literal in flash is as fixed as the code beside it. In RAM it may be a variable. */
  private isConstant(address: number): boolean {
    return (
      Math.abs(address - this.address) < 4096 &&
      this.memory.isFlash(address) &&
      this.memory.isFlash(address + 3)
    );
  }

  private ramOffset(address: Value, bytes: number): [offset: Value, inRam: string] {
    const offset = this.name(`(${address}) ^ ${RAM_START}`);
    return [offset, `${offset} >>> 0 <= ${this.memory.ram.length - bytes}`];
  }

  private get site(): string {
    return `${this.address}, ${this.instructions}`;
  }
}
