/**
 * One walk through a routine that uses what is known so far: it spreads constants and copies, reuses
 * results, and settles branches. It knows nothing of memory after a call or an intrinsic, or at a loop's head.
 */
import { countRegisters, inFlowOrder, predecessorsIn } from "../flow";
import {
  BASE,
  type Block,
  type Constant,
  copy,
  exitOf,
  hasEffect,
  type Instruction,
  int,
  isFence,
  isRegister,
  isSame,
  jump,
  numberOf,
  type Operand,
  type Routine,
  targetsOf,
} from "../ir";
import { Facts } from "./facts";
import { foldedResults, outcomeOf, simplify } from "./simplify";

/** Returns whether it changed anything. */
export function propagate(routine: Routine): boolean {
  const order = inFlowOrder(routine);
  const predecessors = predecessorsIn(order);
  const { writes } = countRegisters(routine);
  const arriving = new Map<Block, Facts>();
  const done = new Set<Block>();
  const shortcuts: { block: Block; side: number; to: Block }[] = [];
  let changed = false;

  for (const block of order) {
    const loopEnds = predecessors.get(block)!.filter((each) => !done.has(each));
    done.add(block);
    if (block !== order[0] && !arriving.has(block) && !loopEnds.length) continue;
    const facts = arriving.get(block) ?? new Facts();
    if (loopEnds.length) forgetLoop(facts, block, loopEnds, predecessors);
    for (let index = 0; index < block.code.length; index++) {
      changed = improve(block.code[index], facts, routine) || changed;
      changed = replaceByCopies(block.code, index, facts) || changed;
      learn(block.code[index], facts, writes);
    }
    for (let added; (added = takeOverCopy(block, facts, done)); changed = true) {
      writes[added.target!]++;
      learn(added, facts, writes);
    }
    const taken = decide(exitOf(block), facts);
    if (taken !== undefined) {
      block.code[block.code.length - 1] = jump();
      block.next = [block.next[taken ? 0 : 1]];
      changed = true;
    }
    for (const [side, next] of block.next.entries()) {
      const onward = side === block.next.length - 1 ? facts : facts.clone();
      if (block.next.length > 1) onward.noteResult(exitOf(block), int(1 - side));
      // A branch that is all of its block, and whose outcome is known from here, need not be visited.
      const onwardTaken = next.code.length === 1 ? decide(exitOf(next), onward) : undefined;
      const to = onwardTaken === undefined ? next : next.next[onwardTaken ? 0 : 1];
      if (to !== next) shortcuts.push({ block, side, to });
      if (done.has(next)) continue;
      if (arriving.has(next)) arriving.get(next)!.keepCommon(onward);
      else arriving.set(next, onward);
    }
  }
  for (const { block, side, to } of shortcuts) block.next[side] = to;
  return changed || shortcuts.length > 0;
}

/** Does so if all the results of a pure call or a long product are known. */
function replaceByCopies(code: Instruction[], index: number, facts: Facts): boolean {
  const instruction = code[index];
  if (hasEffect(instruction) || (!instruction.moreTargets && instruction.op !== "call")) return false;
  const results = foldedResults(instruction) ?? facts.resultsOf(instruction);
  if (!results?.length) return false;
  code.splice(index, 1, ...targetsOf(instruction).map((target, word) => copy(target, results[word])));
  return true;
}

function improve(instruction: Instruction, facts: Facts, { goal }: Routine): boolean {
  const before = instruction.args;
  instruction.args = before.map(facts.original);
  let changed = instruction.args.some((operand, index) => operand !== before[index]);
  while (simplify(instruction, facts.definitionOf, goal)) changed = true;
  const earlier =
    hasEffect(instruction) || instruction.op === "copy" ? undefined : facts.resultOf(instruction);
  if (earlier !== undefined)
    Object.assign(instruction, copy(instruction.target!, earlier), { callee: undefined });
  const { op, target, args, width, isVolatile } = instruction;
  const present =
    op === "store" && !isVolatile ? facts.resultOf({ op: "load", width, args: args.slice(0, 2) }) : undefined;
  // A copy of a register to itself is what `removeDeadCode` takes away.
  if (present !== undefined && isSame(present, args[2])) Object.assign(instruction, copy(BASE, BASE));
  if (op === "copy" && isSame(facts.original(target!), args[0])) instruction.args = [target!];
  return changed || earlier !== undefined;
}

function learn(instruction: Instruction, facts: Facts, writes: Int32Array): void {
  const { op, target, args, width, region } = instruction;
  if (isFence(instruction)) facts.forgetMemory();
  else if (op === "store") {
    facts.forgetMemory(instruction);
    const keepsAllBits = width === 4 || (args[1] as Constant).symbol?.kind === "variable";
    if (keepsAllBits) facts.noteResult({ op: "load", width, region, args: args.slice(0, 2) }, args[2]);
  }
  if (target === undefined || (op === "copy" && args[0] === target)) return;
  const targets = targetsOf(instruction);
  for (const each of targets) if (writes[each] > 1) facts.forgetRegisters((operand) => operand === each);
  if (!hasEffect(instruction) && !targets.some((each) => args.includes(each)))
    facts.noteDefinition(instruction);
}

function decide(exit: Instruction, facts: Facts): boolean | undefined {
  if (!exit.condition) return undefined;
  const args = exit.args.map(facts.original);
  const earlier = numberOf(facts.resultOf({ ...exit, args }));
  return earlier === undefined ? outcomeOf(exit, args) : earlier === 1;
}

function forgetLoop(facts: Facts, head: Block, ends: Block[], predecessors: Map<Block, Block[]>): void {
  const loop = new Set([head, ...ends]);
  for (const block of loop) if (block !== head) for (const each of predecessors.get(block)!) loop.add(each);
  const written = new Set<Operand>([...loop].flatMap(({ code }) => code.flatMap(targetsOf)));
  // The walk back reaches the routine's start if the loop has a second way in.
  const hasSideEntrance = [...loop].some((block) => !predecessors.get(block)!.length);
  facts.forgetRegisters((operand) => hasSideEntrance || written.has(operand));
  facts.forgetMemory();
}

/** If the next block only passes on what is a constant here, this one does so itself, and a test beyond may be settled. */
function takeOverCopy(block: Block, facts: Facts, done: Set<Block>): Instruction | undefined {
  const [next] = block.next;
  if (block.next.length !== 1 || next.code.length !== 2 || next.next.length !== 1) return undefined;
  const [{ op, target, args }] = next.code;
  if (
    op !== "copy" ||
    !isRegister(args[0]) ||
    isRegister(facts.original(args[0])) ||
    done.has(next) ||
    done.has(next.next[0])
  )
    return undefined;
  const taken = copy(target!, facts.original(args[0]));
  block.code.splice(-1, 0, taken);
  block.next = [next.next[0]];
  return taken;
}
