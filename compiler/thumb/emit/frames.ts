/**
 * Allocates every routine's registers, and settles what each must save. All callers are known, so a routine
 * saves just the core registers that some caller keeps a value in. No routine saves a float register.
 */
import { liveAtEnds, type Reach, stepBack } from "../flow";
import {
  BASE,
  type Block,
  FIRST_FLOAT,
  type Instruction,
  instructionsOf,
  isCall,
  LINK,
  type Register,
  type Routine,
  targetsOf,
} from "../ir";
import { refusalAt } from "../refusal";
import { allocate } from "./allocate";
import { expandColdCalls } from "./cold-calls";
import { AAPCS_SAVED, AAPCS_SCRATCH, fixedConventions, FLOATS } from "./conventions";
import type { DataLayout } from "./data-layout";
import type { CallEffects } from "./interference";
import { tighten } from "./peephole";
import { SHARING_STACK_BYTES } from "./outline";
import { select, type Selected } from "./select";

/** With the saved registers and some arguments, the FPU's loads reach no further. */
const MOST_FRAME_BYTES = 900;

export interface Frame {
  routine: Routine;
  /** Pushed, with the return address. Undefined if there is no need to push at all. */
  saved?: Register[];
  stackBytes: number;
  /** Where among those bytes the routine's `localBytes` start. */
  localsAt: number;
  setsBase: boolean;
  /** Of a routine for speed: the blocks that wait for C anyway, and so may lose a few cycles to be shorter. */
  slowBlocks?: Set<Block>;
}

export function buildFrames(reach: Reach, layout: DataLayout): Frame[] {
  const allocated = allocateAll(reach, layout);
  const kept = new Map(
    reach.routines.map((each) => [each, new Set(reach.open.has(each) ? AAPCS_SAVED : [])]),
  );
  for (const routine of reach.routines) if (!routine.handwritten) noteSurvivors(routine, kept);

  // Of a callee that is not in these, the worst is assumed.
  const destroyed = new Map<Routine | undefined, Set<Register>>();
  const needsNoBase = new Set<Routine | undefined>();
  const staysInside = new Set<Routine | undefined>();
  return allocated.map((selected) => {
    const { routine } = selected;
    const localsAt = selected.stackBytes;
    const stackBytes = (selected.stackBytes += routine.localBytes ?? 0);
    if (stackBytes > MOST_FRAME_BYTES)
      throw refusalAt(
        routine.name,
        `it needs ${stackBytes} bytes of stack, and may have ${MOST_FRAME_BYTES}. Split it up.`,
      );
    const code = instructionsOf(routine);
    const calls = code.filter(isCall);
    const passesBase = calls.some(({ op, callee }) => op !== "callC" && !needsNoBase.has(callee));
    if (!passesBase && !code.some(({ args }) => args.includes(BASE))) needsNoBase.add(routine);
    if (calls.every(({ callee }) => staysInside.has(callee))) staysInside.add(routine);
    if (routine.handwritten) {
      destroyed.set(routine, new Set(routine.handwritten.destroys));
      return { routine, stackBytes: routine.handwritten.stackBytes, localsAt, setsBase: false };
    }

    const setsBase = !!routine.isStartUp || (!!routine.isEntry && !needsNoBase.has(routine));
    const written = writtenBy(routine, destroyed);
    if (setsBase) written.add(BASE);
    const saved = [...written].filter((each) => each < FIRST_FLOAT && kept.get(routine)!.has(each));
    for (const register of saved) written.delete(register);
    destroyed.set(routine, written);

    if (!saved.length && !stackBytes && !wantsFrame(routine))
      return { routine, stackBytes, localsAt, setsBase };
    return {
      routine,
      localsAt,
      setsBase,
      slowBlocks: routine.goal && new Set(routine.blocks.filter((block) => isSlow(block, staysInside))),
      ...(staysInside.has(routine) ? { saved, stackBytes } : aligned(selected, saved)),
    };
  });
}

/** A subroutine would change the link register, and the place of any arguments on the stack. */
const isSlow = ({ code }: Block, staysInside: Set<Routine | undefined>): boolean =>
  code.some((each) => isCall(each) && !each.callee?.handwritten && !staysInside.has(each.callee)) &&
  !code.some(({ target, callee }) => target === LINK || callee?.goal);

/** Callees come first, so that each caller knows where their arguments go, and what they touch. */
function allocateAll({ routines, open }: Reach, layout: DataLayout): Selected[] {
  const conventions = fixedConventions(routines, open);
  const touched = new Map<Routine | undefined, Set<Register>>();
  const effects: CallEffects = {
    destroys: ({ callee }) =>
      callee?.handwritten?.destroys ??
      (touched.has(callee) ? FLOATS.filter((each) => touched.get(callee)!.has(each)) : AAPCS_SCRATCH),
    disturbs: ({ callee }) => touched.get(callee) ?? [],
  };
  return routines.map((routine) => {
    if (routine.handwritten) {
      touched.set(routine, new Set(routine.handwritten.destroys));
      return { routine, convention: conventions.get(routine)!, floats: new Set(), stackBytes: 0 };
    }
    const selected = select(routine, layout, conventions);
    allocate(selected, effects);
    expandColdCalls(routine, effects);
    if (routine.goal) tighten(routine);
    conventions.set(routine, selected.convention);
    touched.set(routine, writtenBy(routine, touched));
    return selected;
  });
}

function wantsFrame({ blocks, goal }: Routine): boolean {
  const hasInnerCall = blocks.some(({ code }) =>
    code.some((each, index) => isCall(each) && !isTailCall(code, index)),
  );
  // These are long, and a routine can share them with others only if it has saved its return address.
  const shareable = blocks.flatMap(({ code }) =>
    code.filter(({ op }) => ["floatBranch", "toInt", "toFloat"].includes(op)),
  );
  return hasInnerCall || (!goal && shareable.length > 1);
}

/** C wants the stack aligned to 8 bytes, and one more register in the list costs no code. */
function aligned(
  { stackBytes, convention }: Selected,
  saved: Register[],
): Pick<Frame, "saved" | "stackBytes"> {
  if ((4 * saved.length + 4 + stackBytes) % 8 === 0) return { saved, stackBytes };
  const padding = [3, 2, 1, 4, 5, 6, BASE].find(
    (each) => !saved.includes(each) && !convention.results.includes(each),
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
    if (instruction.op !== "pop")
      for (const each of targetsOf(instruction)) if (each !== LINK) written.add(each);
    if (isCall(instruction))
      for (const each of byCallees.get(instruction.callee) ?? AAPCS_SCRATCH) written.add(each);
  }
  return written;
}

function noteSurvivors(routine: Routine, kept: Map<Routine, Set<Register>>): void {
  for (const [{ code }, live] of liveAtEnds(routine.blocks)) {
    for (let index = code.length; index--;) {
      const { callee } = code[index];
      const targets = targetsOf(code[index]);
      if (callee)
        for (const register of live) if (!targets.includes(register)) kept.get(callee)!.add(register);
      stepBack(live, code[index]);
    }
  }
}

export const bytesOfFrame = ({ saved, stackBytes }: Frame): number =>
  stackBytes + (saved ? 4 * saved.length + 4 : 0);

/** The most stack that each routine takes with all that it calls. A recursion counts once, and a call to C or through a value not at all. */
export function stackDepths(frames: Frame[]): Map<Routine | undefined, number> {
  const depths = new Map<Routine | undefined, number>();
  for (const frame of frames) {
    let [pushed, deepest] = [0, 0];
    for (const instruction of instructionsOf(frame.routine)) {
      if (instruction.op === "push") pushed += 4 * instruction.args.length;
      if (instruction.op === "pop") pushed -= 4 * targetsOf(instruction).length;
      deepest = Math.max(deepest, pushed + (depths.get(instruction.callee) ?? 0));
    }
    depths.set(
      frame.routine,
      bytesOfFrame(frame) + deepest + (frame.slowBlocks?.size ? SHARING_STACK_BYTES : 0),
    );
  }
  return depths;
}
