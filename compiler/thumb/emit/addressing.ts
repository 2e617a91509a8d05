/** Lets loads and stores add and scale an index themselves. The FPU's cannot. */
import { countRegisters } from "../flow";
import {
  BASE,
  type Instruction,
  isRegister,
  newRegister,
  numberOf,
  type Operand,
  type Routine,
  targetsOf,
} from "../ir";
import { loopsOf } from "../loops";
import { removeDeadCode } from "../optimise/tidy";
import { floatRegisters } from "./banks";

const LARGEST_SCALE = 3;

export function useIndexedAddresses(routine: Routine): void {
  const { reads } = countRegisters(routine);
  const floats = floatRegisters(routine);
  const looping = new Set(loopsOf(routine).flatMap(({ blocks }) => [...blocks]));
  for (const block of routine.blocks) {
    const { code } = block;
    for (const sum of code.filter(({ op, args }) => op === "add" && args.every(isRegister))) {
      const users = code.filter(({ args }) => args.includes(sum.target!));
      // The start of an array in the image is worth a register only if it can be worked out before a loop.
      const mayMoveStart = users.length === 1 && sum.args.includes(BASE) && looping.has(block);
      const canIndex = (user: Instruction): boolean =>
        (user.op === "load" || user.op === "store") &&
        user.args.lastIndexOf(sum.target!) === 0 &&
        !floats.has(user.target ?? (user.args[2] as number)) &&
        (mayMoveStart || numberOf(user.args[1]) === 0) &&
        makerOf(sum.target!, user, code) === sum;
      if (users.length !== reads[sum.target!] || !users.every(canIndex)) continue;
      for (const user of users) index(routine, code, user, sum);
    }
  }
  removeDeadCode(routine);
}

/** The instruction that gave a register the value that `user` sees, if its own arguments are still as they were. */
function makerOf(register: Operand, user: Instruction, code: Instruction[]): Instruction | undefined {
  const before = code.slice(0, code.indexOf(user));
  const from = before.findLastIndex((each) => targetsOf(each).includes(register as number));
  const isDisturbed =
    from < 0 ||
    before
      .slice(from)
      .flatMap(targetsOf)
      .some((each) => code[from].args.includes(each));
  return isDisturbed ? undefined : code[from];
}

function index(routine: Routine, code: Instruction[], user: Instruction, sum: Instruction): void {
  const scalingOf = (operand: Operand): Instruction | undefined => {
    const maker = makerOf(operand, user, code);
    const isScaling =
      maker?.op === "shl" && isRegister(maker.args[0]) && numberOf(maker.args[1])! <= LARGEST_SCALE;
    return isScaling ? maker : undefined;
  };
  const isSwapped = sum.args[1] === BASE || scalingOf(sum.args[0]);
  const [base, offset] = isSwapped ? sum.args.toReversed() : sum.args;
  const scaling = scalingOf(offset);
  const start = numberOf(user.args[1]) === 0 ? base : newRegister(routine);
  if (start !== base)
    code.splice(code.indexOf(user), 0, { op: "add", target: start as number, args: [base, user.args[1]] });
  user.args = [start, scaling?.args[0] ?? offset, ...user.args.slice(2)];
  user.shift = scaling && { op: "shl", bits: numberOf(scaling.args[1])! };
}
