/**
 * A call that is seldom made must not drive the values of a busy loop out of their registers. So it is allocated as
 * if it changed none, and only then made to push those that it would, and to move its arguments into place.
 */
import { liveAtEnds, stepBack } from "../flow";
import {
  BASE,
  copy,
  FIRST_FLOAT,
  type Instruction,
  isRegister,
  LINK,
  type Operand,
  type Register,
  type Routine,
  targetsOf,
  withTargets,
} from "../ir";
import type { CallEffects } from "./interference";

/** Holds the address of a C function. It is no argument, and C may change it anyway. */
const DESTINATION = 12;

export function expandColdCalls({ blocks }: Routine, effects: CallEffects): void {
  for (const [{ code }, live] of liveAtEnds(blocks)) {
    for (let index = code.length; index--;) {
      const instruction = code[index];
      if (instruction.convention) code.splice(index, 1, ...expanded(instruction, live, effects));
      stepBack(live, instruction);
    }
  }
}

function expanded(call: Instruction, liveAfter: Set<Register>, effects: CallEffects): Instruction[] {
  const { parameters, results } = call.convention!;
  const args = call.op === "callC" ? [DESTINATION, ...parameters] : parameters;
  const targets = targetsOf(call);
  const changed = new Set([...effects.destroys(call), ...args, ...results]);
  const saved = [...liveAfter]
    .filter((each) => changed.has(each) && !targets.includes(each))
    .sort((a, b) => a - b);
  const floats = runsOf(
    saved.filter((each) => each >= FIRST_FLOAT),
    targets,
  );
  const core = saved.filter((each) => each < FIRST_FLOAT);
  // One more keeps the stack aligned to 8 bytes.
  if ((core.length + floats.flat().length) % 2) core.push(BASE);
  const lists = core.length ? [core, ...floats] : floats;
  return [
    ...lists.map((list): Instruction => ({ op: "push", args: list })),
    ...movedAtOnce(args, call.args),
    { ...call, ...withTargets(results), args, convention: undefined },
    ...movedAtOnce(targets, results),
    ...lists.toReversed().map((list): Instruction => ({ op: "pop", ...withTargets(list), args: [] })),
  ];
}

/** The fewest runs of registers that cover those `wanted`, and none of those `spared`. */
function runsOf(wanted: Register[], spared: Register[]): Register[][] {
  const runs: Register[][] = [];
  for (const register of wanted) {
    const run = runs.at(-1);
    if (!run || spared.some((each) => each > run[0] && each < register)) runs.push([register]);
    else while (run.at(-1)! < register) run.push(run.at(-1)! + 1);
  }
  return runs;
}

/** Around a call the link register is free, and breaks any circle of moves. */
function movedAtOnce(targets: Register[], sources: Operand[]): Instruction[] {
  const waiting = targets
    .map((each, index) => copy(each, sources[index]))
    .filter(({ target, args }) => target !== args[0]);
  const done: Instruction[] = [];
  while (waiting.length) {
    const free = waiting.findIndex(({ target }) => waiting.every(({ args }) => args[0] !== target));
    if (free >= 0) {
      done.push(...waiting.splice(free, 1));
      continue;
    }
    const blocked = waiting.find(({ args }) => isRegister(args[0]))!.target!;
    done.push(copy(LINK, blocked));
    for (const each of waiting) if (each.args[0] === blocked) each.args = [LINK];
  }
  return done;
}
