/** Rewrites that only routines compiled for speed get, once all else is done. */
import { countRegisters } from "../flow";
import {
  BASE,
  type Block,
  exitOf,
  type Instruction,
  int,
  isCall,
  isFence,
  numberOf,
  type Register,
  type Routine,
} from "../ir";
import { coldBlocksOf, innermostLoopsOf, loopsOf } from "../loops";
import { mayOverlap } from "./facts";

const MOST_REPEATED_INSTRUCTIONS = 4;

/** Below this many detours there is too little to gain, and above this many instructions too much to copy. */
const [LEAST_DETOURS, MOST_COPIED_INSTRUCTIONS] = [4, 200];

const twinOf = ({ code, next }: Block): Block => ({
  code: code.map((each) => ({ ...each })),
  next: [...next],
});

/**
 * What a test has shown is forgotten where its cold detour joins the loop again, so the same index is checked again and
 * again. This lets the detours finish their turn in a cold copy of the loop. Beside calls, the checks cost too little.
 */
export function separateDetours(routine: Routine): void {
  const cold = coldBlocksOf(routine);
  for (const { head, blocks } of innermostLoopsOf(routine)) {
    const warm = routine.blocks.filter((each) => blocks.has(each) && !cold.has(each));
    const code = warm.flatMap((each) => each.code);
    const joins = (block: Block): Block[] =>
      block.next.filter((each) => each !== head && warm.includes(each));
    const detours = [...blocks].filter(
      (each) => cold.has(each) && joins(each).length && !each.code.some(isFence),
    );
    if (detours.length < LEAST_DETOURS || code.length > MOST_COPIED_INSTRUCTIONS || code.some(isCall))
      continue;
    const later = new Set(detours.flatMap(joins));
    for (const block of later) for (const each of joins(block)) later.add(each);
    const twins = new Map(warm.filter((each) => later.has(each)).map((each) => [each, twinOf(each)]));
    for (const block of [...detours, ...twins.values()])
      block.next = block.next.map((each) => twins.get(each) ?? each);
    routine.blocks = routine.blocks.flatMap((each) => (twins.has(each) ? [each, twins.get(each)!] : [each]));
  }
}

/** Repeats a loop's test at its end, which saves a jump in each turn. */
export function invertLoops(routine: Routine): void {
  for (const { head, blocks } of loopsOf(routine)) {
    const ends = [...blocks].filter(({ next }) => next.includes(head));
    const leaves = head.next.some((each) => !blocks.has(each) && !each.isCold);
    if (!leaves || head.code.length > MOST_REPEATED_INSTRUCTIONS || head.code.some(isCall)) continue;
    const end = routine.blocks.findLast((each) => ends.includes(each) && !each.isCold);
    if (!end || ends.some((each) => each !== end && !each.isCold) || end === head) continue;
    const test = twinOf(head);
    for (const each of ends) each.next = each.next.map((to) => (to === head ? test : to));
    routine.blocks.splice(routine.blocks.indexOf(end) + 1, 0, test);
  }
}

/** A counter that only counts the turns goes down to 0, which takes no comparison. */
export function countDown(routine: Routine): void {
  const { reads, writes } = countRegisters(routine);
  for (const { head, blocks } of loopsOf(routine)) {
    const [before, ...others] = routine.blocks.filter(
      (each) => !blocks.has(each) && each.next.includes(head),
    );
    for (const end of [...blocks].filter(({ next }) => next[0] === head && !blocks.has(next[1]))) {
      const test = exitOf(end);
      const next = test.args[0] as Register;
      const step = end.code.find(({ op, target }) => op === "add" && target === next);
      const counter = step?.args[0] as Register;
      const [start, back] = [before, end].map(({ code }) =>
        code.find(({ op, target }) => op === "copy" && target === counter),
      );
      const turns = numberOf(test.args[1])! - numberOf(start?.args[0])!;
      if (others.length || test.op !== "branch" || test.condition !== "lt" || !step || back?.args[0] !== next)
        continue;
      const onlyCounts =
        reads[counter] === 1 && writes[counter] === 2 && reads[next] === 2 && writes[next] === 1;
      if (!onlyCounts || numberOf(step.args[1]) !== 1 || !(turns > 0)) continue;
      start!.args = [int(turns)];
      end.code = [
        ...end.code.filter((each) => ![step, back, test].includes(each)),
        { ...step, args: [counter, int(-1)] },
        back,
        { ...test, condition: "ne", args: [next, int(0)] },
      ];
    }
  }
}

/** Where a loop still ends in a jump, lays it out with its first way out last. It is then entered by a jump, once. */
export function rotateLoops(routine: Routine): void {
  const cold = coldBlocksOf(routine);
  for (const { head, blocks } of loopsOf(routine)) {
    const warm = routine.blocks.filter((each) => blocks.has(each) && !cold.has(each));
    const last = warm.at(-1);
    if (warm[0] !== head || last!.next.length > 1 || last!.next[0] !== head) continue;
    const moved = warm.slice(
      0,
      warm.findIndex(({ next }) => next.some((each) => !blocks.has(each) && !cold.has(each))) + 1,
    );
    routine.blocks = routine.blocks.filter((each) => !moved.includes(each));
    routine.blocks.splice(routine.blocks.indexOf(last!) + 1, 0, ...moved);
  }
}

/** A result arrives where the next call takes its first operand, so it had better be that one. */
export function keepResultsInPlace({ blocks }: Routine): void {
  for (const { code } of blocks) {
    let latest: Register | undefined;
    for (const call of code.filter(isCall)) {
      const half = call.args.length / 2;
      if (call.callee?.mirror && call.args[half] === latest && call.args[0] !== latest) {
        call.args = [...call.args.slice(half), ...call.args.slice(0, half)];
        call.callee = call.callee.mirror;
      }
      latest = call.target;
    }
  }
}

/** Loads a variable after the calls that come before its first use, so that no register has to keep it through them. */
export function sinkLoads(routine: Routine): void {
  const { writes } = countRegisters(routine);
  for (const block of routine.blocks) {
    const { code } = block;
    for (const load of code.filter(
      ({ op, args, target }) => op === "load" && args[0] === BASE && writes[target!] === 1,
    )) {
      const from = code.indexOf(load);
      const needsIt = (each: Instruction): boolean =>
        each.args.includes(load.target!) || isFence(each) || (each.op === "store" && mayOverlap(load, each));
      const to = code.findIndex((each, index) => index > from && (needsIt(each) || each === exitOf(block)));
      if (load.isVolatile || !code.slice(from, to).some(isCall)) continue;
      code.splice(to, 0, load);
      code.splice(from, 1);
    }
  }
}
