/** Writes arithmetic into a routine. A number of any kind is the list of its words. */
import { type Expression, parseExpressionAt } from "acorn";
import { newBlock, newRoutine, RoutineBuilder } from "../../thumb/builder";
import {
  type Bank,
  BASE,
  type Block,
  type Condition,
  copy,
  type Datum,
  int,
  type Operand,
  type Operation,
  type Register,
  type Routine,
  type Signature,
} from "../../thumb/ir";
import type { Definition, Library } from "./library";

export type Words = readonly Operand[];
/** Ends the present block with a branch. */
export type Test = (next: [yes: Block, no: Block]) => void;
export type Comparison = "<" | "<=" | ">" | ">=" | "===" | "!==";

export const SIGN = 1 << 31;
export const not =
  (test: Test): Test =>
  ([yes, no]) =>
    test([no, yes]);

export abstract class Numbers<Value extends Words> {
  abstract readonly banks: Bank[];
  abstract readonly result: Signature["result"];

  constructor(
    readonly library: Library,
    readonly b: RoutineBuilder,
  ) {}

  abstract constant(value: number): Value;
  abstract add(x: Value, y: Value): Value;
  abstract multiply(x: Value, y: Value): Value;
  abstract divide(x: Value, y: Value): Value;

  /** Every kind has its sign in the top bit of its last word. */
  negate(x: Value): Value {
    return this.withLast(x, this.op("xor", x.at(-1)!, SIGN));
  }

  abs(x: Value): Value {
    return this.withLast(x, this.op("and", x.at(-1)!, ~SIGN));
  }

  subtract(x: Value, y: Value): Value {
    return this.add(x, this.negate(y));
  }

  /** `x`, negated if the top bit of `word` is set. */
  timesSign(x: Value, word: Operand): Value {
    return this.withLast(x, this.b.compute("xor", [x.at(-1)!, this.op("and", word, SIGN)]));
  }

  withLast(x: Value, word: Operand): Value {
    return [...x.slice(0, -1), word] as Words as Value;
  }

  /** A formula with `+ - * /`, which are done in JavaScript's order: ``f.of`1 - ${x} * ${x}` ``. */
  of(text: TemplateStringsArray, ...values: (Value | number)[]): Value {
    const source = text.reduce((all, each, index) => `${all}$${index - 1}${each}`);
    const operations = { "+": this.add, "-": this.subtract, "*": this.multiply, "/": this.divide };
    const evaluate = (node: Expression): Value => {
      if (node.type === "Literal") return this.constant(node.value as number);
      if (node.type === "Identifier") return this.valueOf(values[Number(node.name.slice(1))]);
      if (node.type === "UnaryExpression") return this.negate(evaluate(node.argument));
      if (node.type !== "BinaryExpression") throw new Error(`cannot evaluate ${source}`);
      return operations[node.operator as "+"].call(
        this,
        evaluate(node.left as Expression),
        evaluate(node.right),
      );
    };
    return evaluate(parseExpressionAt(source, 0, { ecmaVersion: 5 }));
  }

  /** By Horner's rule. The first coefficient is the constant one. */
  polynomial(x: Value, coefficients: number[]): Value {
    return coefficients
      .map((each) => this.constant(each))
      .reduceRight((sum, each) => this.add(this.multiply(sum, x), each));
  }

  call<Result extends Words = Value>(definition: Definition, ...args: Words[]): NoInfer<Result> {
    return this.b.call(this.library.get(definition), args.flat()) as Words as Result;
  }

  addressOf(table: Definition<Datum>): Register {
    return this.b.compute("add", [BASE, { value: 0, symbol: this.library.get(table) }]);
  }

  /** On a word and a constant. */
  op(op: Operation, word: Operand, constant: number): Operand {
    return this.b.compute(op, [word, int(constant)]);
  }

  wordIs(word: Operand, condition: Condition, constant: number): Test {
    return (next) => this.b.branch("branch", condition, [word, int(constant)], next);
  }

  when(test: Test, body: () => void, isCold = false): void {
    const [yes, after] = [newBlock({ isCold }), newBlock()];
    test([yes, after]);
    this.b.enter(yes);
    body();
    this.b.enter(after);
  }

  choose<Result extends Words>(test: Test, yes: () => Result, no: () => Result): Result {
    const [starts, after]: [[Block, Block], Block] = [[newBlock(), newBlock()], newBlock()];
    const result: Register[] = [];
    test(starts);
    for (const [side, arm] of [yes, no].entries()) {
      this.b.enter(starts[side]);
      arm().forEach((word, index) => this.b.add(copy((result[index] ??= this.b.variable()), word)));
      this.b.jump(after);
    }
    this.b.enter(after);
    return result as Words as Result;
  }

  /** `value`, or what `change` gives if the test holds. */
  unless<Result extends Words>(value: Result, test: Test, change: () => Result, isCold = false): Result {
    const result = value.map((word) => this.b.compute("copy", [word]));
    this.when(test, () => change().forEach((word, index) => this.b.add(copy(result[index], word))), isCold);
    return result as Words as Result;
  }

  returnIf(test: Test, value: Value | number | (() => Value)): void {
    this.when(test, () => this.give(typeof value === "function" ? value() : this.valueOf(value)));
  }

  give(value: Words): void {
    this.b.close({ op: "return", args: [...value] });
  }

  protected valueOf(value: Value | number): Value {
    return typeof value === "number" ? this.constant(value) : value;
  }
}

/** The kinds that programs have: doubles and floats. */
export abstract class Reals<Value extends Words> extends Numbers<Value> {
  abstract is(x: Value, comparison: Comparison, y: Value | number): Test;
  abstract isNaN(x: Value): Test;
  abstract sqrt(x: Value): Value;
  /** Undefined unless it is a constant. */
  abstract known(x: Value): number | undefined;
}

export type Kind<Writer> = new (library: Library, b: RoutineBuilder) => Writer;
type ValueOf<Writer> = Writer extends Numbers<infer Value> ? Value : never;

/** A pure routine from `count` numbers of one kind. Its body may ask the builder for more parameters. */
export function routineOf<Writer extends Numbers<Words>>(
  kind: Kind<Writer>,
  name: string,
  count: number,
  body: (f: Writer, ...args: ValueOf<Writer>[]) => Words,
  details?: Partial<Routine>,
): Definition {
  return (library) => {
    const b = new RoutineBuilder(newRoutine(name, { goal: "speed", isPure: true, ...details }));
    const f = new kind(library, b);
    const args = Array.from({ length: count }, () => f.banks.map((bank) => b.parameter(bank)));
    const result = body(f, ...(args as Words[] as ValueOf<Writer>[]));
    b.routine.signature.result = ([f.result, "pair", "triple"] as const)[result.length - 1];
    f.give(result);
    return b.routine;
  };
}
