/**
 * Allocates every routine's registers, and settles what each must save. All callers are known, so a routine
 * saves just the core registers that some caller keeps a value in. No routine saves a float register.
 */
import { liveAtEnds, type Reach, stepBack } from "../flow";
import {
  BASE,
  FIRST_FLOAT,
  type Instruction,
  instructionsOf,
  isCall,
  type Register,
  type Routine,
} from "../ir";
import { allocate, FLOATS } from "./allocate";
import type { DataLayout } from "./data-layout";
import { type Convention, select, standardConvention } from "./select";

export interface Frame {
  routine: Routine;
  /** Pushed, with the return address. Undefined if there is no need to push at all. */
  saved?: Register[];
  stackBytes: number;
  setsBase: boolean;
}

const AAPCS_SCRATCH = [0, 1, 2, 3, 12, ...FLOATS];
const AAPCS_SAVED = [4, 5, 6, BASE, 8, 9, 10, 11];

/** Out of the way of most work, a mask can stay where it is put until it is restored. */
const MASK_REGISTER = 4;

export function buildFrames({ routines, open }: Reach, layout: DataLayout): Frame[] {
  /** What each routine and its callees write to. */
  const touched = new Map<Routine | undefined, Set<Register>>();
  const kept = new Map(routines.map((routine) => [routine, new Set(open.has(routine) ? AAPCS_SAVED : [])]));
  const stackBytes = new Map<Routine, number>();
  const conventions = new Map<Routine | undefined, Convention>(
    [...open].map((each) => [each, standardConvention(each.signature)]),
  );
  for (const routine of routines) {
    const { parameters, result } = routine.signature;
    if (routine.passesMask)
      conventions.set(routine, {
        parameters: parameters.map(() => MASK_REGISTER),
        result: result && MASK_REGISTER,
      });
    const selected = select(routine, layout, conventions);
    allocate(selected, {
      destroys: ({ callee }) =>
        touched.has(callee) ? FLOATS.filter((each) => touched.get(callee)!.has(each)) : AAPCS_SCRATCH,
      disturbs: ({ callee }) => touched.get(callee) ?? [],
    });
    conventions.set(routine, selected.convention);
    stackBytes.set(routine, selected.stackBytes);
    touched.set(routine, writtenBy(routine, touched));
    noteSurvivors(routine, kept);
  }

  const destroyed = new Map<Routine | undefined, Set<Register>>();
  const usesBase = new Map<Routine | undefined, boolean>();
  const reachesC = new Map<Routine | undefined, boolean>();
  return routines.map((routine) => {
    const code = instructionsOf(routine);
    const calls = code.filter(isCall);
    usesBase.set(
      routine,
      code.some(({ args }) => args.includes(BASE)) ||
        calls.some(({ op, callee }) => op !== "callC" && usesBase.get(callee) !== false),
    );
    reachesC.set(
      routine,
      calls.some(({ callee }) => reachesC.get(callee) !== false),
    );
    const setsBase = !!routine.isStartUp || (!!routine.isEntry && usesBase.get(routine)!);
    const written = writtenBy(routine, destroyed);
    if (setsBase) written.add(BASE);
    const saved = [...written].filter((each) => each < FIRST_FLOAT && kept.get(routine)!.has(each));
    for (const register of saved) written.delete(register);
    destroyed.set(routine, written);

    const frame: Frame = { routine, stackBytes: stackBytes.get(routine)!, setsBase };
    const tailCalls = routine.blocks.filter(({ code }) => isTailCall(code, code.length - 2));
    // These are long, and a routine can share them with others only if it has saved its return address.
    const couldShare = code.filter(({ op }) => ["floatBranch", "toInt", "toFloat"].includes(op)).length > 1;
    if (!saved.length && !frame.stackBytes && !couldShare && tailCalls.length === calls.length) return frame;
    if (reachesC.get(routine) && (saved.length + 1 + frame.stackBytes / 4) % 2) {
      // C wants the stack aligned to 8 bytes, and one more register in the list costs no code.
      const padding = [3, 2, 1, 4, 5, 6, BASE].find(
        (each) => !saved.includes(each) && each !== conventions.get(routine)!.result,
      );
      if (padding === undefined) frame.stackBytes += 4;
      else saved.push(padding);
    }
    return { ...frame, saved };
  });
}

export function isTailCall(code: Instruction[], index: number): boolean {
  return code[index]?.op === "call" && code[index + 1].op === "return";
}

function writtenBy(routine: Routine, byCallees: Map<Routine | undefined, Set<Register>>): Set<Register> {
  const written = new Set<Register>();
  for (const instruction of instructionsOf(routine)) {
    if (instruction.target !== undefined) written.add(instruction.target);
    if (isCall(instruction))
      for (const each of byCallees.get(instruction.callee) ?? AAPCS_SCRATCH) written.add(each);
  }
  return written;
}

function noteSurvivors(routine: Routine, kept: Map<Routine, Set<Register>>): void {
  for (const [{ code }, live] of liveAtEnds(routine.blocks)) {
    for (let index = code.length; index--;) {
      const { callee, target } = code[index];
      if (callee) for (const register of live) if (register !== target) kept.get(callee)!.add(register);
      stepBack(live, code[index]);
    }
  }
}
