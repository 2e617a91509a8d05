/** Removes what a routine does not need: blocks, jumps and instructions. Each returns whether it changed anything. */
import { inFlowOrder, liveAtEnds, predecessorsIn, stepBack } from "../flow";
import { type Block, exitOf, hasEffect, isCall, jump, type Routine, targetsOf, withTargets } from "../ir";

function pastEmptyBlocks(start: Block): Block {
  const seen = new Set<Block>();
  let block = start;
  while (block.code.length === 1 && block.next.length === 1 && !block.isCold && !seen.has(block)) {
    seen.add(block);
    block = block.next[0];
  }
  return block;
}

export function tidyBlocks(routine: Routine): boolean {
  let changed = false;
  for (const block of routine.blocks) {
    block.next = block.next.map(pastEmptyBlocks);
    if (block.next.length < 2 || block.next[0] !== block.next[1]) continue;
    block.code[block.code.length - 1] = jump();
    block.next.pop();
    changed = true;
  }
  const order = inFlowOrder(routine);
  const predecessors = predecessorsIn(order);
  const kept = new Set(order);
  for (const block of order) {
    while (kept.has(block) && exitOf(block).op === "jump" && predecessors.get(block.next[0])!.length === 1) {
      const [next] = block.next;
      block.code.splice(-1, 1, ...next.code);
      block.next = next.next;
      kept.delete(next);
    }
  }
  changed ||= kept.size < routine.blocks.length;
  routine.blocks = routine.blocks.filter((block) => kept.has(block));
  return changed;
}

export function removeDeadCode({ blocks }: Routine): boolean {
  let changed = false;
  for (const [{ code }, live] of liveAtEnds(blocks)) {
    for (let index = code.length; index--;) {
      const instruction = code[index];
      const { op, target, args } = instruction;
      const isUnused =
        !targetsOf(instruction).some((each) => live.has(each)) || (op === "copy" && args[0] === target);
      if (isUnused && !hasEffect(instruction)) {
        code.splice(index, 1);
        changed = true;
        continue;
      }
      // What else has an effect still has to put its result somewhere.
      if (isUnused && isCall(instruction)) Object.assign(instruction, withTargets([]));
      stepBack(live, instruction);
    }
  }
  return changed;
}
