/** The operations on doubles, which are calls, and on floats, which the FPU does. */
import {
  type Bank,
  type Condition,
  float,
  floatOfBits,
  numberOf,
  type Operand,
  type Operation,
} from "../../thumb/ir";
import * as arithmetic from "./arithmetic";
import { fromInt32 } from "./conversions";
import { type Double, double, numberOfWords } from "./library";
import { type Comparison, Reals, type Test } from "./numbers";

export type Float = readonly [Operand];

/** What each asks of the result of `compare`. */
const OUTCOMES: Record<Comparison, [Condition, number]> = {
  "<": ["lt", 0],
  "<=": ["le", 0],
  ">": ["eq", 1],
  ">=": ["ls", 1],
  "===": ["eq", 0],
  "!==": ["ne", 0],
};
const FLOAT_CONDITIONS: Record<Comparison, Condition> = {
  "<": "mi",
  "<=": "ls",
  ">": "gt",
  ">=": "ge",
  "===": "eq",
  "!==": "ne",
};

export class Doubles extends Reals<Double> {
  readonly banks: Bank[] = ["core", "core"];
  readonly result = "pair";

  constant(value: number): Double {
    return double(value);
  }

  known([low, high]: Double): number | undefined {
    const words = [numberOf(low), numberOf(high)];
    return words.includes(undefined) ? undefined : numberOfWords(words[0]!, words[1]!);
  }

  add(x: Double, y: Double): Double {
    return this.call(arithmetic.add, x, y);
  }

  multiply(x: Double, y: Double): Double {
    return this.call(arithmetic.multiply, x, y);
  }

  divide(x: Double, y: Double): Double {
    const power = Math.round(Math.log2(Math.abs(this.known(y) ?? NaN)));
    const hasExactReciprocal =
      Math.abs(power) < 1000 &&
      Math.abs(this.known(y)!) === Number(1n << BigInt(Math.abs(power))) ** Math.sign(power);
    return hasExactReciprocal
      ? this.multiply(x, double(1 / this.known(y)!))
      : this.call(arithmetic.divide, x, y);
  }

  sqrt(x: Double): Double {
    return this.call(arithmetic.squareRoot, x);
  }

  fromInt(word: Operand): Double {
    return this.call(fromInt32, [word]);
  }

  is(x: Double, comparison: Comparison, y: Double | number): Test {
    return (next) =>
      this.wordIs(this.call(arithmetic.compare, x, this.valueOf(y))[0], ...OUTCOMES[comparison])(next);
  }

  isNaN(x: Double): Test {
    return this.is(x, "!==", x);
  }
}

export class Floats extends Reals<Float> {
  readonly banks: Bank[] = ["float"];
  readonly result = "float";

  constant(value: number): Float {
    return [float(value)];
  }

  known([x]: Float): number | undefined {
    return numberOf(x) === undefined ? undefined : floatOfBits(numberOf(x)!);
  }

  add(x: Float, y: Float): Float {
    return this.fpu("fadd", x, y);
  }

  override subtract(x: Float, y: Float): Float {
    return this.fpu("fsub", x, y);
  }

  multiply(x: Float, y: Float): Float {
    return this.fpu("fmul", x, y);
  }

  divide(x: Float, y: Float): Float {
    return this.fpu("fdiv", x, y);
  }

  override negate(x: Float): Float {
    return this.fpu("fneg", x);
  }

  override abs(x: Float): Float {
    return this.fpu("fabs", x);
  }

  sqrt(x: Float): Float {
    return this.fpu("fsqrt", x);
  }

  is(x: Float, comparison: Comparison, y: Float | number): Test {
    return (next) =>
      this.b.branch("floatBranch", FLOAT_CONDITIONS[comparison], [...x, ...this.valueOf(y)], next);
  }

  isNaN(x: Float): Test {
    return this.is(x, "!==", x);
  }

  fpu(op: Operation, ...args: Float[]): Float {
    return [this.b.compute(op, args.flat())];
  }
}
