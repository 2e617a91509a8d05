/** Saves instructions within a block, once the registers are real. */
import {
  BASE,
  FIRST_FLOAT,
  type Instruction,
  isCall,
  isRegister,
  numberOf,
  type Operand,
  type Register,
  type Routine,
  STACK,
  targetsOf,
  withTargets,
} from "../ir";

const REACH_BYTES = 1020;

export function tighten({ blocks }: Routine): void {
  for (const block of blocks) {
    const code = (block.code = withoutCopiesBack(block.code));
    for (let index = 0; index + 1 < code.length; index++) {
      const pair = joined(code[index], code[index + 1]);
      if (pair) code.splice(index, 2, pair);
    }
  }
}

/** A value that has just been copied or spilled is still where it came from. */
function withoutCopiesBack(code: Instruction[]): Instruction[] {
  const slotOf = ({ args }: Instruction): string | undefined =>
    args[0] === STACK ? `slot ${numberOf(args[1])}` : undefined;
  let equal: (Register | string)[][] = [];
  return code.filter((instruction) => {
    const { op, target, args } = instruction;
    const to = op === "store" ? slotOf(instruction) : target;
    const from =
      op === "load" ? slotOf(instruction) : op === "store" ? args[2] : op === "copy" ? args[0] : undefined;
    const moved =
      to !== undefined && (isRegister(from as Operand) || typeof from === "string")
        ? [to, from as Register]
        : undefined;
    if (moved && equal.some((pair) => moved.every((each) => pair.includes(each)))) return false;
    const changed: unknown[] = [to, ...targetsOf(instruction)];
    equal =
      isCall(instruction) || op === "push"
        ? []
        : equal.filter((pair) => !pair.some((each) => changed.includes(each)));
    if (moved) equal.push(moved);
    return true;
  });
}

const dataOf = ({ target, args }: Instruction): Register => target ?? (args[2] as Register);

function mayPair(access: Instruction): boolean {
  const { op, args, width, isVolatile, isAligned } = access;
  return (
    (op === "load" || op === "store") &&
    width === 4 &&
    !isVolatile &&
    (isAligned || args[0] === BASE || args[0] === STACK) &&
    numberOf(args[1])! % 4 === 0 &&
    dataOf(access) < FIRST_FLOAT
  );
}

/** Two loads or two stores of neighbouring words are an LDRD or an STRD. */
function joined(first: Instruction, second: Instruction): Instruction | undefined {
  if (!mayPair(first) || !mayPair(second) || first.op !== second.op || first.args[0] !== second.args[0])
    return undefined;
  const offsetOf = ({ args }: Instruction): number => numberOf(args[1])!;
  const [low, high] = [first, second].sort((a, b) => offsetOf(a) - offsetOf(b));
  if (offsetOf(high) !== offsetOf(low) + 4 || Math.abs(offsetOf(low)) > REACH_BYTES) return undefined;
  const [address, data] = [low.args.slice(0, 2), [low, high].map(dataOf)];
  if (first.op === "store") return { op: "storePair", args: [...address, ...data] };
  // The first load must not have changed the address of the second.
  const isIndependent = first.target !== first.args[0] && first.target !== second.target;
  return isIndependent ? { op: "loadPair", ...withTargets(data), args: address } : undefined;
}
