/** Questions about control flow, within a routine and between routines. */
import {
  type Block,
  type Instruction,
  instructionsOf,
  isRegister,
  type Register,
  type Routine,
  symbolOf,
  targetsOf,
} from "./ir";

/** The reachable blocks, each after all that lead to it other than by a loop. */
export function inFlowOrder({ blocks }: Routine): Block[] {
  const seen = new Set<Block>();
  const order: Block[] = [];
  const visit = (block: Block): void => {
    if (seen.has(block)) return;
    seen.add(block);
    for (let index = block.next.length; index--;) visit(block.next[index]);
    order.push(block);
  };
  visit(blocks[0]);
  return order.reverse();
}

export function predecessorsIn(blocks: Block[]): Map<Block, Block[]> {
  const predecessors = new Map(blocks.map((block): [Block, Block[]] => [block, []]));
  for (const block of blocks) for (const next of block.next) predecessors.get(next)!.push(block);
  return predecessors;
}

/** From the registers that are live after an instruction to those that are live before it. */
export function stepBack(live: Set<Register>, instruction: Instruction): void {
  for (const target of targetsOf(instruction)) live.delete(target);
  for (const operand of instruction.args) if (isRegister(operand)) live.add(operand);
}

/** The registers whose values are still needed at the end of each block. */
export function liveAtEnds(blocks: Block[]): Map<Block, Set<Register>> {
  const predecessors = predecessorsIn(blocks);
  const live = new Map(blocks.map((block) => [block, new Set<Register>()]));
  const written = new Map(blocks.map((block) => [block, new Set(block.code.flatMap(targetsOf))]));
  const spread = (register: Register, from: Block): void => {
    for (const block of predecessors.get(from)!) {
      if (live.get(block)!.has(register)) continue;
      live.get(block)!.add(register);
      if (!written.get(block)!.has(register)) spread(register, block);
    }
  };
  for (const block of blocks) {
    const needed = new Set<Register>();
    for (let index = block.code.length; index--;) stepBack(needed, block.code[index]);
    for (const register of needed) spread(register, block);
  }
  return live;
}

export interface Reach {
  /** Each after the routines that it calls, unless calls through values have closed a circle. */
  routines: Routine[];
  /** Those whose signature and registers are fixed, as they are where not all callers can be seen. */
  open: Set<Routine>;
}

export function reachFrom(entries: Routine[]): Reach {
  const routines = new Set<Routine>();
  const open = new Set(entries);
  const unfinished = new Set<Routine>();
  const noteReference = (symbol: ReturnType<typeof symbolOf>): void => {
    if (symbol?.kind === "routine") open.add(symbol);
    else if (symbol?.kind === "variable") noteReference(symbol.initial[0].symbol);
  };
  const visit = (routine: Routine): void => {
    if (unfinished.has(routine)) open.add(routine);
    if (unfinished.has(routine) || routines.has(routine)) return;
    unfinished.add(routine);
    if (routine.handwritten || routine.isPure) open.add(routine);
    for (const { callee, args } of instructionsOf(routine)) {
      if (callee) visit(callee);
      if (callee && routine.handwritten) open.add(callee);
      for (const operand of args) noteReference(symbolOf(operand));
    }
    unfinished.delete(routine);
    routines.add(routine);
  };
  for (const routine of open) visit(routine);
  return { routines: [...routines], open };
}

export function callsIn(routines: Routine[]): Map<Routine, { caller: Routine; call: Instruction }[]> {
  const calls: ReturnType<typeof callsIn> = new Map(routines.map((routine) => [routine, []]));
  for (const caller of routines) {
    for (const call of instructionsOf(caller))
      if (call.callee) calls.get(call.callee)!.push({ caller, call });
  }
  return calls;
}

/** How often each register is read, and how often written. */
export function countRegisters(routine: Routine): { reads: Int32Array; writes: Int32Array } {
  const reads = new Int32Array(routine.registerCount);
  const writes = new Int32Array(routine.registerCount);
  for (const parameter of routine.parameters) writes[parameter]++;
  for (const { code } of routine.blocks) {
    for (const instruction of code) {
      for (const target of targetsOf(instruction)) writes[target]++;
      for (const operand of instruction.args) if (isRegister(operand)) reads[operand]++;
    }
  }
  return { reads, writes };
}

/** The routines that are still needed after start-up. */
export function residentPart({ open }: Reach): Set<Routine> {
  return new Set(reachFrom([...open].filter(({ isStartUp }) => !isStartUp)).routines);
}
