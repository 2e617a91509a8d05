/** Finds a place for the values that got no register: on the stack, or nowhere if one instruction makes them anew. */
import { countRegisters } from "../flow";
import {
  BASE,
  type Instruction,
  instructionsOf,
  int,
  isRegister,
  newRegister,
  numberOf,
  type Register,
  renamed,
  STACK,
  targetsOf,
} from "../ir";
import type { Node } from "./interference";
import type { Selected } from "./select";

/** The registers that only ever hold a constant or a fixed address, each with the instruction that makes it. */
export function remakeable({ routine, convention }: Selected): Map<Register, Instruction> {
  if (!routine.goal) return new Map();
  const { writes } = countRegisters(routine);
  const makers = instructionsOf(routine).filter(
    ({ op, target, args, isInvariant }) =>
      (op === "load" ? isInvariant : op === "copy" || op === "add" || op === "stackAddress") &&
      writes[target!] === 1 &&
      !convention.parameters.includes(target!) &&
      args.every((each) => each === BASE || !isRegister(each)),
  );
  return new Map(makers.map((each) => [each.target!, each]));
}

export function spill(selected: Selected, nodes: Node[], standIns: Set<Register>): void {
  const { routine, floats } = selected;
  const makers = remakeable(selected);
  const stored = nodes.filter(({ register }) => !makers.has(register));
  // Conflicts are known only within a bank.
  const groups = routine.goal
    ? [false, true].map((bank) => stored.filter(({ isFloat }) => isFloat === bank))
    : [stored];
  const slots = new Map(groups.flatMap((each) => [...slotsFor(selected, each)]));
  for (const { register, isFloat } of nodes) {
    const maker = makers.get(register);
    const slot = [STACK, int(slots.get(register) ?? 0)];
    const fetch = (target: Register): Instruction =>
      maker ? { ...maker, target } : { op: "load", target, args: slot, width: 4 };
    const keep = (source: Register): Instruction => ({ op: "store", args: [...slot, source], width: 4 });
    const viaSlot = (instruction: Instruction): Instruction[] => {
      const { op, target, args } = instruction;
      const [isRead, isWritten] = [args.includes(register), targetsOf(instruction).includes(register)];
      if (!isRead && !isWritten) return [instruction];
      if (maker && isWritten) return [];
      if (routine.goal && op === "copy" && !maker && isRegister(args[0]) && args[0] !== STACK)
        return [isRead ? fetch(target!) : keep(args[0])];
      const standIn = newRegister(routine);
      standIns.add(standIn);
      if (isFloat) floats.add(standIn);
      return [
        ...(isRead ? [fetch(standIn)] : []),
        renamed(instruction, (each) => (each === register ? standIn : each)),
        ...(isWritten ? [keep(standIn)] : []),
      ];
    };
    for (const block of routine.blocks) block.code = block.code.flatMap(viaSlot);
  }
}

/** For speed, the words of a double lie side by side, and values that are never live together share. */
function slotsFor(selected: Selected, nodes: Node[]): Map<Register, number> {
  const slots = new Map<Register, number>();
  const start = selected.stackBytes;
  const highWords = selected.routine.goal ? highWordsOf(selected, nodes) : new Map<Node, Node>();
  const followers = new Set(highWords.values());
  for (const first of nodes.filter((each) => !followers.has(each))) {
    const group = highWords.has(first) ? [first, highWords.get(first)!] : [first];
    const taken = group.map(
      ({ conflicts }) => new Set([...conflicts].map(({ register }) => slots.get(register))),
    );
    let offset = selected.routine.goal ? start : selected.stackBytes;
    while (taken.some((offsets, word) => offsets.has(offset + 4 * word))) offset += 4;
    group.forEach(({ register }, word) => slots.set(register, offset + 4 * word));
    selected.stackBytes = Math.max(selected.stackBytes, offset + 4 * group.length);
  }
  return slots;
}

/** The IR does not say which words belong together, but they are moved one after the other. */
function highWordsOf({ routine }: Selected, nodes: Node[]): Map<Node, Node> {
  const unpaired = new Map(nodes.map((each) => [each.register, each]));
  const highWords = new Map<Node, Node>();
  const movedBy = ({ op, target, args }: Instruction): unknown[] =>
    op === "copy" ? [target, args[0]] : op === "load" ? [target] : op === "store" ? [args[2]] : [];
  const code = instructionsOf(routine);
  for (const [index, second] of code.entries()) {
    const first = code[index - 1];
    if (first?.op !== second.op) continue;
    if (first.op !== "copy" && numberOf(second.args[1]) !== numberOf(first.args[1])! + 4) continue;
    for (const [side, moved] of movedBy(first).entries()) {
      const [low, high] = [moved, movedBy(second)[side]].map((each) => unpaired.get(each as Register));
      if (!low || !high || low === high) continue;
      highWords.set(low, high);
      unpaired.delete(low.register);
      unpaired.delete(high.register);
    }
  }
  return highWords;
}
