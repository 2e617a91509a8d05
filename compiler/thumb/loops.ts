/** Where a routine spends its time: its loops, and the blocks that are seldom reached. */
import { inFlowOrder, predecessorsIn } from "./flow";
import { type Block, jump, type Routine } from "./ir";

const TURNS_OF_A_LOOP = 8;
const DEEPEST_COUNTED = 5;
const COLD_WEIGHT = 0.05;

export interface Loop {
  head: Block;
  /** With the head. */
  blocks: Set<Block>;
}

/** The loops that are entered only at their heads, each before those around it. */
export function loopsOf(routine: Routine): Loop[] {
  const order = inFlowOrder(routine);
  const predecessors = predecessorsIn(order);
  const positions = new Map(order.map((block, position) => [block, position]));
  return order.toReversed().flatMap((head) => {
    const ends = predecessors.get(head)!.filter((each) => positions.get(each)! >= positions.get(head)!);
    const blocks = new Set([head, ...ends]);
    for (const block of blocks)
      if (block !== head) for (const each of predecessors.get(block)!) blocks.add(each);
    return ends.length && !blocks.has(order[0]) ? [{ head, blocks }] : [];
  });
}

export function innermostLoopsOf(routine: Routine): Loop[] {
  const loops = loopsOf(routine);
  return loops.filter(
    ({ head, blocks }) => !loops.some((other) => other.head !== head && blocks.has(other.head)),
  );
}

/** Adds an empty block through which the loop is entered. */
export function entranceOf(routine: Routine, { head, blocks }: Loop): Block {
  const entrance = { code: [jump()], next: [head] };
  const cold = coldBlocksOf(routine);
  for (const block of routine.blocks)
    if (!blocks.has(block)) block.next = block.next.map((to) => (to === head ? entrance : to));
  routine.blocks.splice(
    routine.blocks.findIndex((each) => blocks.has(each) && !cold.has(each)),
    0,
    entrance,
  );
  return entrance;
}

export function coldBlocksOf({ blocks }: Routine): Set<Block> {
  const warm = new Set([blocks[0]]);
  for (const { next } of warm) for (const block of next) if (!block.isCold) warm.add(block);
  return new Set(blocks.filter((block) => !warm.has(block)));
}

/** A guess at how often each block runs in one call. */
export function weightsOf(routine: Routine): Map<Block, number> {
  const loops = loopsOf(routine);
  const cold = coldBlocksOf(routine);
  return new Map(
    routine.blocks.map((block) => {
      const depth = loops.filter(({ blocks }) => blocks.has(block)).length;
      return [block, cold.has(block) ? COLD_WEIGHT : TURNS_OF_A_LOOP ** Math.min(depth, DEEPEST_COUNTED)];
    }),
  );
}
