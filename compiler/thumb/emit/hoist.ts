/** Moves what is the same in every turn to before its loop. It follows selection, so constants in registers move too. */
import { countRegisters } from "../flow";
import {
  BASE,
  FIRST_VIRTUAL,
  hasEffect,
  type Instruction,
  isRegister,
  type Register,
  renamed,
  type Routine,
  targetsOf,
} from "../ir";
import { coldBlocksOf, entranceOf, loopsOf } from "../loops";
import { keyOf } from "../optimise/facts";

export function hoistFromLoops(routine: Routine, floats: Set<Register>): void {
  const cold = coldBlocksOf(routine);
  const { writes } = countRegisters(routine);
  const loops = loopsOf(routine);
  for (const { head, blocks } of loops) {
    const written = new Set([...blocks].flatMap(({ code }) => code.flatMap(targetsOf)));
    const isFixed = (register: Register): boolean =>
      register === BASE || (register >= FIRST_VIRTUAL && !written.has(register));
    const mayMove = (each: Instruction): boolean =>
      !hasEffect(each) &&
      !each.callee &&
      !each.moreTargets &&
      (each.op !== "load" || !!each.isInvariant) &&
      each.target! >= FIRST_VIRTUAL &&
      writes[each.target!] === 1 &&
      each.args.filter(isRegister).every(isFixed);

    const hoisted = new Map<string, Instruction>();
    const twins = new Map<Register, Register>();
    const nameOf = (register: Register): Register => twins.get(register) ?? register;
    const inLoop = routine.blocks.filter((each) => blocks.has(each));
    for (const block of inLoop.sort((a, b) => Number(cold.has(a)) - Number(cold.has(b)))) {
      block.code = block.code.filter((original) => {
        if (!mayMove(original)) return true;
        const instruction = renamed(original, nameOf);
        const { target, shift } = instruction;
        const key = `${keyOf(instruction)} ${shift?.op} ${shift?.bits} ${floats.has(target!)}`;
        if (hoisted.has(key)) twins.set(target!, hoisted.get(key)!.target!);
        // A cold block shares what is there anyway, but takes no register for itself.
        else if (cold.has(block)) return true;
        else hoisted.set(key, instruction);
        written.delete(target!);
        return false;
      });
    }
    if (!hoisted.size) continue;

    const entrance = entranceOf(routine, { head, blocks });
    entrance.code.unshift(...hoisted.values());
    if (twins.size)
      for (const block of routine.blocks) block.code = block.code.map((each) => renamed(each, nameOf));
    for (const outer of loops) if (outer.head !== head && outer.blocks.has(head)) outer.blocks.add(entrance);
  }
}
