/**
 * Keeps the variables of a busy loop in registers. Memory has them again when the loop ends, and around each cold call.
 * It takes only those with a `region`, since the kernel's have none and may be shared with an interrupt.
 */
import { BASE, type Block, copy, type Instruction, isFence, jump, newRegister, type Routine } from "../ir";
import { coldBlocksOf, entranceOf, innermostLoopsOf } from "../loops";
import { keyOf, mayOverlap } from "./facts";

/** Each costs a store for each variable. */
const MOST_WAYS_OUT = 4;

const isAccess = ({ op }: Instruction): boolean => op === "load" || op === "store";
/** A look at the stop flag changes no variable, though the call that may follow it does. */
const seesMemory = (each: Instruction): boolean => isFence(each) && each.op !== "load";
const placeOf = ({ args, width }: Instruction): string =>
  keyOf({ op: "load", args: args.slice(0, 2), width });

export function promoteVariables(routine: Routine): void {
  const cold = coldBlocksOf(routine);
  for (const loop of innermostLoopsOf(routine)) {
    const blocks = [...loop.blocks];
    const all = blocks.flatMap(({ code }) => code);
    const warm = blocks.flatMap((block) => (cold.has(block) ? [] : block.code));
    const exits = blocks.flatMap((block) =>
      block.next.flatMap((to, side) => (loop.blocks.has(to) ? [] : [{ block, side }])),
    );
    if (
      warm.some((each) => each.callee || seesMemory(each)) ||
      exits.length + all.filter(seesMemory).length > MOST_WAYS_OUT
    )
      continue;

    const accesses = all.filter(
      (each) => isAccess(each) && !(each.op === "load" && each.isVolatile && each.args[0] !== BASE),
    );
    const isVariable = (access: Instruction): boolean =>
      access.args[0] === BASE &&
      !!access.region &&
      access.width === 4 &&
      !access.isInvariant &&
      accesses.every(
        (other) => !mayOverlap(access, other) || (placeOf(other) === placeOf(access) && !other.isVolatile),
      );
    const variables = new Map(
      warm
        .filter((each) => each.op === "load" && isVariable(each))
        .map((load) => [placeOf(load), { load, register: newRegister(routine) }]),
    );
    if (!variables.size) continue;
    const written = new Set(all.filter(({ op }) => op === "store").map(placeOf));
    const fetchAll = (): Instruction[] =>
      [...variables.values()].map(({ load, register }) => ({ ...load, target: register }));
    const keepAll = (): Instruction[] =>
      [...variables]
        .filter(([place]) => written.has(place))
        .map(([, { load, register }]) => ({
          ...load,
          op: "store",
          target: undefined,
          args: [...load.args, register],
        }));

    for (const block of blocks) {
      block.code = block.code.flatMap((each) => {
        const register = isAccess(each) ? variables.get(placeOf(each))?.register : undefined;
        if (register === undefined) return seesMemory(each) ? [...keepAll(), each, ...fetchAll()] : [each];
        return [each.op === "load" ? copy(each.target!, register) : copy(register, each.args[2])];
      });
    }
    entranceOf(routine, loop).code.unshift(...fetchAll());
    const last = routine.blocks.findLastIndex((each) => loop.blocks.has(each));
    for (const { block, side } of exits) {
      const exit: Block = {
        code: [...keepAll(), jump()],
        next: [block.next[side]],
        isCold: block.next[side].isCold,
      };
      block.next[side] = exit;
      routine.blocks.splice(last + 1, 0, exit);
    }
  }
}
