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
import { allocate } from "./allocate";
import { AAPCS_SAVED, AAPCS_SCRATCH, fixedConventions, FLOATS } from "./conventions";
import type { DataLayout } from "./data-layout";
import { select, type Selected } from "./select";

export interface Frame {
  routine: Routine;
  /** Pushed, with the return address. Undefined if there is no need to push at all. */
  saved?: Register[];
  stackBytes: number;
  setsBase: boolean;
}

export function buildFrames(reach: Reach, layout: DataLayout): Frame[] {
  const allocated = allocateAll(reach, layout);
  const kept = new Map(
    reach.routines.map((each) => [each, new Set(reach.open.has(each) ? AAPCS_SAVED : [])]),
  );
  for (const routine of reach.routines) noteSurvivors(routine, kept);

  // Of a callee that is not in these, the worst is assumed.
  const destroyed = new Map<Routine | undefined, Set<Register>>();
  const needsNoBase = new Set<Routine | undefined>();
  const staysInside = new Set<Routine | undefined>();
  return allocated.map((selected) => {
    const { routine, stackBytes } = selected;
    const code = instructionsOf(routine);
    const calls = code.filter(isCall);
    const passesBase = calls.some(({ op, callee }) => op !== "callC" && !needsNoBase.has(callee));
    if (!passesBase && !code.some(({ args }) => args.includes(BASE))) needsNoBase.add(routine);
    if (calls.every(({ callee }) => staysInside.has(callee))) staysInside.add(routine);

    const setsBase = !!routine.isStartUp || (!!routine.isEntry && !needsNoBase.has(routine));
    const written = writtenBy(routine, destroyed);
    if (setsBase) written.add(BASE);
    const saved = [...written].filter((each) => each < FIRST_FLOAT && kept.get(routine)!.has(each));
    for (const register of saved) written.delete(register);
    destroyed.set(routine, written);

    if (!saved.length && !stackBytes && !wantsFrame(routine)) return { routine, stackBytes, setsBase };
    return {
      routine,
      setsBase,
      ...(staysInside.has(routine) ? { saved, stackBytes } : aligned(selected, saved)),
    };
  });
}

/** Callees come first, so that each caller knows where their arguments go, and what they touch. */
function allocateAll({ routines, open }: Reach, layout: DataLayout): Selected[] {
  const conventions = fixedConventions(routines, open);
  const touched = new Map<Routine | undefined, Set<Register>>();
  return routines.map((routine) => {
    const selected = select(routine, layout, conventions);
    allocate(selected, {
      destroys: ({ callee }) =>
        touched.has(callee) ? FLOATS.filter((each) => touched.get(callee)!.has(each)) : AAPCS_SCRATCH,
      disturbs: ({ callee }) => touched.get(callee) ?? [],
    });
    conventions.set(routine, selected.convention);
    touched.set(routine, writtenBy(routine, touched));
    return selected;
  });
}

function wantsFrame({ blocks }: Routine): boolean {
  const hasInnerCall = blocks.some(({ code }) =>
    code.some((each, index) => isCall(each) && !isTailCall(code, index)),
  );
  // These are long, and a routine can share them with others only if it has saved its return address.
  const shareable = blocks.flatMap(({ code }) =>
    code.filter(({ op }) => ["floatBranch", "toInt", "toFloat"].includes(op)),
  );
  return hasInnerCall || shareable.length > 1;
}

/** C wants the stack aligned to 8 bytes, and one more register in the list costs no code. */
function aligned(
  { stackBytes, convention }: Selected,
  saved: Register[],
): Pick<Frame, "saved" | "stackBytes"> {
  if ((4 * saved.length + 4 + stackBytes) % 8 === 0) return { saved, stackBytes };
  const padding = [3, 2, 1, 4, 5, 6, BASE].find(
    (each) => !saved.includes(each) && each !== convention.result,
  );
  return padding === undefined
    ? { saved, stackBytes: stackBytes + 4 }
    : { saved: [...saved, padding], stackBytes };
}

export function isTailCall(code: Instruction[], index: number): boolean {
  return code[index].op === "call" && code[index + 1].op === "return";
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
