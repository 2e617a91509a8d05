/** Joins an instruction with the one that feeds it, where the core does both at once. */
import { countRegisters } from "../flow";
import {
  copy,
  type Instruction,
  int,
  isRegister,
  newRegister,
  numberOf,
  type Operand,
  type Operation,
  type Routine,
  type Shift,
  targetsOf,
} from "../ir";
import { COMMUTATIVE } from "../optimise/simplify";
import { lowMaskBits } from "./immediates";

const TAKES_SHIFT = new Set<Operation>(["add", "sub", "and", "or", "xor"]);
const isShift = (op: Operation): op is Shift => op === "shl" || op === "shr" || op === "sar";

export function combine(routine: Routine): void {
  const { reads, writes } = countRegisters(routine);
  for (const { code } of routine.blocks) {
    for (let index = code.length; index--;) {
      const user = code[index];
      /** The instruction that computes an operand for this use alone, if it could as well run here. */
      const feederOf = (operand: Operand): Instruction | undefined => {
        if (!isRegister(operand) || reads[operand] !== 1 || writes[operand] !== 1) return undefined;
        const from = code.findIndex(({ target }) => target === operand);
        if (from < 0 || from > index || code[from].shift) return undefined;
        const isDisturbed = code
          .slice(from, index)
          .some((each) => each.callee || targetsOf(each).some((target) => code[from].args.includes(target)));
        return isDisturbed ? undefined : code[from];
      };
      if (user.shift) continue;
      const orders = COMMUTATIVE.has(user.op) ? [user.args, [...user.args].reverse()] : [user.args];
      for (const args of orders) {
        const feeder = args.length > 1 ? feederOf(args[feedsFirst(user, args) ? 0 : 1]) : undefined;
        const joined = feeder && join(routine, { ...user, args }, feeder);
        if (!joined) continue;
        code.splice(index, 1, ...joined);
        code.splice(code.indexOf(feeder), 1);
        index--;
        break;
      }
    }
  }
}

const feedsFirst = ({ op }: Instruction, args: Operand[]): boolean =>
  op === "load" || op === "store" || (op === "and" && !isRegister(args[1]));

function join(routine: Routine, user: Instruction, feeder: Instruction): Instruction[] | undefined {
  const { op, target, args } = user;
  const [first, second] = feeder.args;
  const constant = numberOf(second);
  if (op === "load" || op === "store") {
    // A VLDR has no form with two registers.
    const fits =
      feeder.op === "add" && feeder.args.every(isRegister) && numberOf(args[1]) === 0 && user.width !== 4;
    return fits ? [{ ...user, args: [first, second, ...args.slice(2)] }] : undefined;
  }
  if (op === "and" && !isRegister(args[1])) {
    const bits = lowMaskBits(args[1].value);
    const fits =
      (feeder.op === "shr" || feeder.op === "sar") && bits && constant !== undefined && constant + bits <= 32;
    return fits ? [{ op: "ubfx", target, args: [first, second, int(bits)] }] : undefined;
  }
  if (TAKES_SHIFT.has(op) && isShift(feeder.op) && constant !== undefined && isRegister(args[0])) {
    return [{ op, target, args: [args[0], first], shift: { op: feeder.op, bits: constant } }];
  }
  if (routine.goal && op === "branch" && isShift(feeder.op) && constant !== undefined && isRegister(args[0]))
    return [{ ...user, args: [args[0], first], shift: { op: feeder.op, bits: constant } }];
  if (op === "and" && feeder.op === "xor" && constant === -1)
    return [{ op: "bic", target, args: [args[0], first] }];
  if ((op === "add" || op === "sub") && feeder.op === "mul" && isRegister(args[0])) {
    return [{ op: op === "add" ? "mla" : "mls", target, args: [first, second, args[0]] }];
  }
  if ((op === "fadd" || op === "fsub") && feeder.op === "fmul") {
    // Unlike VFMA, VMLA rounds the product, so the result is that of the two instructions.
    const total = newRegister(routine);
    return [
      copy(total, args[0]),
      { op: op === "fadd" ? "fmla" : "fmls", target: total, args: [first, second, total] },
      copy(target!, total),
    ];
  }
  return undefined;
}
