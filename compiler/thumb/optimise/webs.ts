/** Gives a register a new name for each of its lives, so that a value that is assigned once is seen to be. */
import { liveAtEnds, stepBack } from "../flow";
import {
  type Block,
  FIRST_VIRTUAL,
  newRegister,
  type Register,
  renamed,
  type Routine,
  targetsOf,
  withTargets,
} from "../ir";

export function splitWebs(routine: Routine): void {
  const { blocks } = routine;
  const arriving = new Map<Block, Map<Register, Register>>();
  for (const [block, live] of liveAtEnds(blocks)) {
    for (const instruction of block.code.toReversed()) stepBack(live, instruction);
    const virtual = [...live].filter((each) => each >= FIRST_VIRTUAL);
    arriving.set(
      block,
      new Map(virtual.map((each) => [each, block === blocks[0] ? each : newRegister(routine)])),
    );
  }

  // The lowest name stands for all that are joined, so a parameter keeps its own.
  const lower = new Map<Register, Register>();
  const lowestOf = (name: Register): Register => {
    while (lower.has(name)) name = lower.get(name)!;
    return name;
  };
  for (const block of blocks) {
    const names = new Map(arriving.get(block));
    block.code = block.code.map((original) => {
      const instruction = renamed(original, (each) => names.get(each) ?? each);
      for (const each of targetsOf(original)) names.set(each, newRegister(routine));
      return { ...instruction, ...withTargets(targetsOf(original).map((each) => names.get(each)!)) };
    });
    for (const [register, name] of block.next.flatMap((next) => [...arriving.get(next)!])) {
      const [one, other] = [name, names.get(register)!].map(lowestOf);
      if (one !== other) lower.set(Math.max(one, other), Math.min(one, other));
    }
  }
  for (const block of blocks) block.code = block.code.map((each) => renamed(each, lowestOf));
}
