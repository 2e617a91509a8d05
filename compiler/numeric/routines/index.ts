/** JavaScript's arithmetic and its `Math`, for a front end to write into its routines. An image holds only what it calls. */
import { newBlock, type RoutineBuilder } from "../../thumb/builder";
import { type Block, int, type Operand } from "../../thumb/ir";
import { remainder } from "./arithmetic";
import * as circular from "./circular";
import { commonFunctions } from "./common";
import { floor, fromFloat, fromInt32, fromUint32, round, toFloat, toInt32, trunc } from "./conversions";
import * as exponentials from "./exponentials";
import { type Definition, type Double, double, Library } from "./library";
import { type Comparison, not, type Reals, routineOf, SIGN, type Words } from "./numbers";
import * as powers from "./powers";
import { Doubles, Floats } from "./reals";
import * as single from "./single";

export { type Comparison, type Double, double };

type Functions = Record<string, (f: Reals<Words>, ...args: Words[]) => Words>;

function functionsOf(common: Functions, routines: Record<string, Definition>): Functions {
  const calls = Object.entries(routines).map(([name, each]): [string, Functions[string]] => [
    name,
    (f, ...args) => f.call(each, ...args),
  ]);
  return {
    ...common,
    ...Object.fromEntries(calls),
    ceil: (f, x) => f.negate(f.call(routines.floor, f.negate(x))),
    atan: (f, x) => f.call(routines.atan2, x, f.constant(1)),
  };
}

const { sin, cos, tan, asin, acos, atan2 } = circular;
const ON_DOUBLES: Functions = {
  ...functionsOf(commonFunctions(Doubles, "double"), {
    ...exponentials,
    ...powers,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan2,
    remainder,
    trunc,
    floor,
    round,
  }),
  fround: (f, x) => f.call(fromFloat, f.call(toFloat, x)),
};
/** The others are worked out as doubles. */
const ON_FLOATS: Functions = {
  ...functionsOf(commonFunctions(Floats, "float"), single),
  fround: (_, x) => x,
};

/** Adding 2^52 rounds to a whole number, a tie to the even one, and leaves it in the low word. */
const toClamped = routineOf(Doubles, "double to clamped byte", 1, (f, x) => {
  f.returnIf(not(f.is(x, ">", 0)), [int(0), int(0)]);
  return f.of`${f.unless(x, f.is(x, ">", 255), () => double(255))} + ${2 ** 52}`;
});

/** One for each image. */
export class Maths {
  private readonly library = new Library();

  /** Whether `double` and `float` know the name: an operator's, such as "add" or "remainder", or that of a function of `Math`. */
  static has(name: string): boolean {
    return Object.hasOwn(ON_DOUBLES, name);
  }

  double(b: RoutineBuilder, name: string, ...args: Double[]): Double {
    const f = this.doubles(b);
    if (name === "pow" && f.known(args[1]) === 2) return f.multiply(args[0], args[0]);
    return ON_DOUBLES[name](f, ...args) as Double;
  }

  float(b: RoutineBuilder, name: string, ...args: Operand[]): Operand {
    const f = new Floats(this.library, b);
    if (name === "pow" && f.known([args[1]]) === 2) return f.multiply([args[0]], [args[0]])[0];
    if (name in ON_FLOATS) return ON_FLOATS[name](f, ...args.map((each) => [each]))[0];
    return this.fromDouble(
      b,
      "float",
      this.double(b, name, ...args.map((each) => this.toDouble(b, "float", each))),
    );
  }

  branch(b: RoutineBuilder, comparison: Comparison, x: Double, y: Double, next: [Block, Block]): void {
    this.doubles(b).is(x, comparison, y)(next);
  }

  branchIfTruthy(b: RoutineBuilder, x: Double, next: [Block, Block]): void {
    this.branch(b, ">", this.doubles(b).abs(x), double(0), next);
  }

  toDouble(b: RoutineBuilder, from: "int32" | "uint32" | "float", word: Operand): Double {
    return this.doubles(b).call({ int32: fromInt32, uint32: fromUint32, float: fromFloat }[from], [word]);
  }

  /** An int32 wraps, so it serves for every narrower kind too. A clamped byte is what a Uint8ClampedArray stores. */
  fromDouble(b: RoutineBuilder, to: "int32" | "float" | "clamped", x: Double): Operand {
    return this.doubles(b).call({ int32: toInt32, float: toFloat, clamped: toClamped }[to], x)[0];
  }

  /** It wraps, where the FPU alone would stop at the largest or the least. */
  floatToInt32(b: RoutineBuilder, x: Operand): Operand {
    const f = this.doubles(b);
    const whole = b.compute("toInt", [x]);
    const isAtLimit = f.wordIs(f.op("add", whole, SIGN + 1), "lo", 2);
    return f.unless<Operand[]>(
      [whole],
      isAtLimit,
      () => [this.fromDouble(b, "int32", this.toDouble(b, "float", x))],
      true,
    )[0];
  }

  /** Goes on with x as an int32 if it is one, or is -0, and otherwise to `otherwise`. */
  exactInt32(b: RoutineBuilder, x: Double, otherwise: Block): Operand {
    const whole = this.fromDouble(b, "int32", x);
    const isWhole = newBlock();
    this.branch(b, "===", this.toDouble(b, "int32", whole), x, [isWhole, otherwise]);
    b.enter(isWhole);
    return whole;
  }

  private doubles(b: RoutineBuilder): Doubles {
    return new Doubles(this.library, b);
  }
}
