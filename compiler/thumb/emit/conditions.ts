/** Sets the flags for a block's branch, in as few bytes as can be. */
import {
  type Block,
  type Condition,
  exitOf,
  type Instruction,
  int,
  isRegister,
  isSame,
  numberOf,
  type Operand,
  type Operation,
  type Register,
} from "../ir";
import { MIRRORED_FLOAT } from "../optimise/simplify";
import * as thumb from "./encode";
import { code, type Item } from "./items";

/** Their short forms set the flags by their result, as does that of adding a constant. */
const SETS_FLAGS = new Set<Operation>([
  "sub",
  "rsb",
  "mul",
  "and",
  "or",
  "xor",
  "bic",
  "mvn",
  "shl",
  "shr",
  "sar",
]);
/** How a comparison with 0 reads in the flags of an instruction that has just made the value. */
const BY_RESULT: Partial<Record<Condition, Condition>> = { eq: "eq", ne: "ne", lt: "mi", ge: "pl" };

interface Test {
  condition: Condition;
  /** The branch has to compare this register with 0 itself. */
  ifZero?: Register;
}

/** Adds to `body`, which holds the block's other instructions, or changes its last. */
export function addTest(block: Block, body: Item[], liveAfter: Set<Register>, mayUseCbz: boolean): Test {
  const exit = exitOf(block);
  const condition = exit.condition!;
  const [left, right] = exit.args as [Register, Operand];
  if (exit.op === "floatBranch") {
    // In one order, more comparisons are alike, and can be shared.
    const isSwapped = isRegister(right) && right < left;
    const comparison = isSwapped ? thumb.compareFloats(right, left) : thumb.compareFloats(left, right);
    body.push(code(comparison), code(thumb.FLOAT_FLAGS_TO_CORE, "unconditional"));
    return { condition: (isSwapped && MIRRORED_FLOAT[condition]) || condition };
  }
  const maker = block.code.at(-2);
  if (exit.op !== "branch") {
    const op = exit.op === "addOverflows" ? "add" : "sub";
    const isMade =
      maker?.op === op && !maker.shift && maker.args.every((each, index) => isSame(each, exit.args[index]));
    // If the instruction before has changed an argument, it is not the operation that is tested.
    const target = isMade && !exit.args.includes(maker.target!) ? maker.target : undefined;
    if (target !== undefined) body.pop();
    body.push(code(thumb.withFlags(op, target, left, right), "unconditional"));
    return { condition };
  }
  if (exit.shift) {
    body.push(code(thumb.withFlags("sub", undefined, left, right, exit.shift), "unconditional"));
    return { condition };
  }
  const merged = maker?.target === left && !maker.shift && mergedTest(maker, exit, liveAfter.has(left));
  if (merged) {
    body[body.length - 1] = code(merged.halfwords, "unconditional");
    return merged;
  }
  if (mayUseCbz && numberOf(right) === 0 && isEquality(condition) && thumb.areLow(left))
    return { condition, ifZero: left };
  body.push(code(thumb.compare(left, right), "unconditional"));
  return { condition };
}

const isEquality = (condition: Condition): boolean => condition === "eq" || condition === "ne";

/** One instruction in place of `maker`, which makes the value that `branch` tests, and of the comparison. */
function mergedTest(
  maker: Instruction,
  branch: Instruction,
  isValueNeeded: boolean,
): (Test & { halfwords: thumb.Halfwords }) | undefined {
  const condition = branch.condition!;
  const against = numberOf(branch.args[1]);
  const [source, operand] = maker.args as [Register, Operand];
  const constant = numberOf(operand);
  if (maker.op === "and" && against === 0 && isEquality(condition) && !isValueNeeded) {
    const isOneBit = constant !== undefined && constant > 0 && (constant & (constant - 1)) === 0;
    if (!isOneBit || !thumb.areLow(maker.target!, source))
      return { halfwords: thumb.testBits(source, operand), condition };
    const intoSign = thumb.encode({
      op: "shl",
      target: maker.target,
      args: [source, int(Math.clz32(constant))],
    });
    return { halfwords: intoSign, condition: condition === "ne" ? "mi" : "pl" };
  }
  if (!SETS_FLAGS.has(maker.op) && (maker.op !== "add" || constant === undefined)) return undefined;
  const halfwords = thumb.encode(maker);
  if (halfwords.length > 1) return undefined;
  if (against === 0 && BY_RESULT[condition]) return { halfwords, condition: BY_RESULT[condition] };
  // Counting down past 0 borrows.
  const countsDown = maker.op === "add" && constant === -1 && against === -1 && isEquality(condition);
  return countsDown ? { halfwords, condition: condition === "ne" ? "hs" : "lo" } : undefined;
}
