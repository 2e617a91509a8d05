/* Quick ways past the mends that take the interpreter a hundred thousand cycles, for the usual operands. */
import { newBlock } from "../../thumb/builder";
import { type Block, int, type Operand } from "../../thumb/ir";
import type { Node } from "../graph/graph";
import { hasNumbers, numbersOf, soleValue } from "../infer/type";
import { holesOf, mayHaveShortcut } from "../islands";
import { double } from "../routines";
import { convert, toDouble } from "./convert";
import { Tag, type Value } from "./forms";
import type { FunctionWriter } from "./function";
import { borrow, callOut } from "./operands";

/** With more, or with so many units of the last digit, the product may be too coarse to round by. */
const MOST_DIGITS = 6;
const MOST_UNITS = 1e9;

/** Gives the result's block, locked, or leaves for the island. */
type Shortcut = (island: Block) => Operand;

export function shortcutFor(b: FunctionWriter, node: Node): Shortcut | undefined {
  const { accessors, defined, replaced } = b.image.world.premises.names;
  if (!mayHaveShortcut(node)) return undefined;
  const [{ op, name }, self, first] = node.args;
  const isAtHand = (value: Node): boolean =>
    holesOf(b.instance.graph, node).some(([, hole]) => hole === value);
  if (name === "$isList")
    return (island) => (requireList(b, node, first, island), b.runtime("newBoolean", int(1)));
  if (name === "$keysIn") {
    const areListsPlain =
      accessors.size === 0 && ![...replaced].some((path) => path.startsWith("prototype."));
    return areListsPlain && isAtHand(first) ? (island) => keysOfList(b, node, first, island) : undefined;
  }
  if (op !== "getField" || defined.has(name) || !isAtHand(self) || !hasNumbers(b.instance.typeOf(self)))
    return undefined;
  if (name === "toString" && !first) return (island) => wholeText(b, b.valueFor(self), island);
  const digits = first ? soleValue(b.instance.typeOf(first))?.value : 0;
  return name === "toFixed" && typeof digits === "number" && digits >>> 0 === digits && digits <= MOST_DIGITS
    ? (island) => fixedText(b, b.valueFor(self), digits, island)
    : undefined;
}

function requireList(b: FunctionWriter, node: Node, list: Node, island: Block): void {
  b.leaveIf("lt", b.runtime("storedLength", borrow(b, node, b.valueFor(list))), int(0), island);
}

/** For `for…in`. A list inherits no keys. */
function keysOfList(b: FunctionWriter, node: Node, list: Node, island: Block): Operand {
  requireList(b, node, list, island);
  return callOut(b, node, b.image.constant(b, "Object.keys"), int(0), [list]);
}

function wholeText(b: FunctionWriter, value: Value, island: Block): Operand {
  const [word, tag] = convert(b, value, "tagged");
  b.leaveIf("ne", tag, int(Tag.INT), island);
  return b.runtime("textOf", word);
}

/** As `$_toFixed` does. A product that is half way may have been rounded to there, so that is for the island. */
function fixedText(b: FunctionWriter, value: Value, digits: number, island: Block): Operand {
  const { maths } = b.image;
  if (value.form === "tagged")
    b.leaveIf("lo", b.compute("sub", [value.words[1], int(1)]), int(Tag.HANDLE), island);
  const requireBelow = (x: Operand[], bound: number): void => {
    const onward = newBlock();
    maths.branch(b, "<", x, double(bound), [onward, island]);
    b.enter(onward);
  };
  const number = toDouble(b, { ...value, type: numbersOf(value.type) });
  const scaled = maths.double(b, "abs", maths.double(b, "multiply", number, double(10 ** digits)));
  requireBelow(scaled, MOST_UNITS);
  const units = maths.double(b, "round", scaled);
  requireBelow(maths.double(b, "subtract", units, scaled), 0.5);
  const isNegative = b.truthOf((sides) => maths.branch(b, "<", number, double(0), sides));
  return b.runtime("fixedText", maths.fromDouble(b, "int32", units), int(digits), isNegative);
}
