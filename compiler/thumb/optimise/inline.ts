/** Puts a routine's body in place of its calls, where that makes the program no larger. */
import {
  type Block,
  copy,
  FIRST_VIRTUAL,
  type Instruction,
  instructionsOf,
  int,
  isRegister,
  jump,
  newRegister,
  numberOf,
  type Operation,
  type Register,
  renamed,
  type Routine,
  targetsOf,
} from "../ir";

/** Rough sizes. Any other instruction takes 2 bytes. */
const BYTES: Partial<Record<Operation, number>> = {
  copy: 1,
  jump: 1,
  return: 0,
  load: 3,
  store: 3,
  branch: 4,
  floatBranch: 10,
  call: 4,
  callIndirect: 6,
  callC: 4,
  sdiv: 4,
  udiv: 4,
  toInt: 8,
  toFloat: 8,
  readSpecial: 4,
  writeSpecial: 4,
  barrier: 8,
  fadd: 4,
  fsub: 4,
  fmul: 4,
  fdiv: 4,
  fneg: 4,
  fabs: 4,
  fsqrt: 4,
};
const CALL_BYTES = 4;
/** For saving registers and returning. */
const FRAME_BYTES = 4;

/** For making a boolean, which a caller that tests it at once has no need of. */
const TRUTH_BYTES = 10;
/** What is left of a body once it is optimised in its place. */
const SHRINKAGE = 0.7;

/** Up to here, the call and the moving of arguments would be much of the routine's time. */
const MOST_INSTRUCTIONS_FOR_SPEED = 12;

const yieldsTruth = ({ op, args }: Instruction): boolean =>
  (op === "return" || op === "copy") && [0, 1].includes(numberOf(args[0])!);

function estimatedBytes({ op, args }: Instruction): number {
  const constants = args.filter(
    (operand, index) => !isRegister(operand) && (index !== 1 || op.startsWith("f")),
  );
  return (BYTES[op] ?? 2) + 2 * constants.length;
}

export function paysToInline(routine: Routine, calls: Instruction[], isOpen: boolean): boolean {
  const code = instructionsOf(routine);
  if (
    routine.handwritten ||
    routine.isPure ||
    routine.isKeptApart ||
    code.some(({ callee }) => callee === routine)
  )
    return false;
  if (routine.goal && isOpen && !routine.isEntry) return false;
  if (routine.goal && code.length <= MOST_INSTRUCTIONS_FOR_SPEED) return true;
  // It must see the stack as the handler does.
  if (code.some(({ op }) => op === "interruptedAt")) return true;
  const isTest = !!routine.signature.result && code.filter(yieldsTruth).length >= 2;
  const wholeBytes = SHRINKAGE * code.reduce((sum, each) => sum + estimatedBytes(each), 0);
  const bytes = isTest ? wholeBytes - TRUTH_BYTES : wholeBytes;
  const callBytes = calls.reduce(
    (sum, { args }) =>
      sum + CALL_BYTES + args.reduce((all: number, each) => all + (isRegister(each) ? 1 : 3), 0),
    0,
  );
  return bytes * calls.length <= callBytes + (isOpen ? 0 : wholeBytes + FRAME_BYTES);
}

export function inline(caller: Routine, call: Instruction): void {
  const callee = call.callee!;
  const names = new Map<Register, Register>();
  const nameOf = (register: Register): Register => {
    if (register < FIRST_VIRTUAL) return register;
    if (!names.has(register)) names.set(register, newRegister(caller));
    return names.get(register)!;
  };
  const localsAt = caller.localBytes ?? 0;
  caller.localBytes = localsAt + (callee.localBytes ?? 0);
  const moved = (each: Instruction): Instruction =>
    each.op === "stackAddress" ? { ...each, args: [int(localsAt + numberOf(each.args[0])!)] } : each;

  const position = caller.blocks.findIndex(({ code }) => code.includes(call));
  const before = caller.blocks[position];
  const after: Block = { code: before.code.splice(before.code.indexOf(call)).slice(1), next: before.next };
  const twins = new Map(callee.blocks.map((block): [Block, Block] => [block, { ...block }]));
  for (const [{ code, next }, twin] of twins) {
    twin.code = code.map((each) => renamed(moved(each), nameOf));
    twin.next = next.length ? next.map((block) => twins.get(block)!) : [after];
    if (next.length) continue;
    const results = twin.code.pop()!.args;
    twin.code.push(...targetsOf(call).map((target, word) => copy(target, results[word])), jump());
  }
  before.code.push(...callee.parameters.map((each, index) => copy(nameOf(each), call.args[index])), jump());
  before.next = [twins.get(callee.blocks[0])!];
  caller.blocks.splice(position + 1, 0, ...twins.values(), after);
}
