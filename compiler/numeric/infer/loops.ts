/* How many turns a loop can take, and so how far what it adds up can get. */
import { type Loop, type Node, originOf } from "../graph/graph";
import type { Instance } from "./instance";
import { hasWholes, isWithin, MINUS_ZERO, NAN, REAL, type Type, wholes } from "./type";

type Range = [least: number, most: number];

const UNBOUNDED: Range = [-Infinity, Infinity];

/** A dozen of these add up with no rounding. */
const isSafe = (type: Type): boolean => hasWholes(type) && isWithin(type, -(2 ** 49), 2 ** 49, MINUS_ZERO);
/** The range of a type bounds only what stems from whole numbers alone, so its fractions do not matter to a sum's. */
const isAddend = (type: Type): boolean => isWithin(type, -(2 ** 49), 2 ** 49, MINUS_ZERO | NAN | REAL);
const rangeOf = (type: Type): Range => (hasWholes(type) ? [type.min, type.max] : [0, 0]);
const hull = (ranges: Range[]): Range => [
  Math.min(...ranges.map(([least]) => least)),
  Math.max(...ranges.map(([, most]) => most)),
];
const sum = (a: Range, b: Range): Range => [a[0] + b[0], a[1] + b[1]];

/** What a node may be, less what `phi` was at the start of the turn. `depth` counts the nodes on the way. */
function changeOf(instance: Instance, node: Node, phi: Node, depth = 0): Range {
  const { op, name, args, block } = originOf(node);
  const from = (operand: Node): Range => changeOf(instance, operand, phi, depth + 1);
  if (originOf(node) === phi) return [0, 0];
  // What was there before the turn began cannot come from `phi`, and a long way round is not worth following.
  if (originOf(node).id < phi.id || (op === "phi" && block === phi.block) || depth > 12) return UNBOUNDED;
  if (op === "unary" && name === "+") return from(args[0]);
  if (op === "phi")
    return block.loop?.head === block
      ? sum(from(args[0]), driftOf(instance, originOf(node)))
      : hull(args.map(from));
  if (op !== "binary" || (name !== "+" && name !== "-")) return UNBOUNDED;
  const [left, right] = args.map((arg) => instance.typeOf(arg));
  const [least, most] = rangeOf(right);
  const viaLeft = isAddend(right)
    ? sum(from(args[0]), name === "+" ? [least, most] : [-most, -least])
    : UNBOUNDED;
  return viaLeft[0] === -Infinity && name === "+" && isAddend(left)
    ? sum(from(args[1]), rangeOf(left))
    : viaLeft;
}

const stepOf = (instance: Instance, phi: Node): Range =>
  hull(phi.args.slice(1).map((arg) => changeOf(instance, arg, phi)));

/** How far a variable can be from its first value, at its loop's head. */
function driftOf(instance: Instance, phi: Node): Range {
  const [least, most] = stepOf(instance, phi);
  const turns = turnsOf(instance, phi.block.loop!) - 1;
  return [least < 0 ? least * turns : 0, most > 0 ? most * turns : 0];
}

/** How often the head can be passed: a counter that moves one way in every turn has only so much room. */
export function turnsOf(instance: Instance, { head }: Loop): number {
  const turnsBy = (phi: Node): number => {
    const type = instance.typeOf(phi);
    const [least, most] = isSafe(type) ? stepOf(instance, phi) : UNBOUNDED;
    return least >= 1 || most <= -1
      ? 1 + Math.floor((type.max - type.min) / Math.max(least, -most))
      : Infinity;
  };
  return head.from.length === 1 ? 1 : Math.min(...head.phis.map(turnsBy));
}

/** The type of a variable at its loop's head, narrowed if the loop only adds whole numbers to it. */
export function boundedSum(instance: Instance, phi: Node): Type {
  const [type, first] = [phi, phi.args[0]].map((node) => instance.typeOf(node));
  if (
    !hasWholes(first) ||
    !isAddend(first) ||
    type.values ||
    !isWithin(type, -Infinity, Infinity, MINUS_ZERO | NAN | REAL)
  )
    return type;
  const [least, most] = sum([first.min, first.max], driftOf(instance, phi));
  // Beyond this, a sum may be rounded.
  const isExact = Math.max(-least, most) < 2 ** 49;
  return isExact ? wholes(Math.max(type.min, least), Math.min(type.max, most), type.bits) : type;
}
