/** Drops the parameters that are unused or always the same, and the results that nobody wants. */
import { callsIn, countRegisters, type Reach } from "../flow";
import { copy, exitOf, isRegister, isSame, type Routine } from "../ir";

/** Returns the routines that it changed. */
export function trimSignatures({ routines, open }: Reach): Routine[] {
  const changed: Routine[] = [];
  for (const [routine, sites] of callsIn(routines)) {
    if (open.has(routine)) continue;
    const { parameters, signature, blocks } = routine;
    const { reads } = countRegisters(routine);
    // The array that is filled stays in sight of `removeUnobserved`.
    for (let index = parameters.length - 1; index >= (routine.fillsWith ? 1 : 0); index--) {
      const first = sites[0].call.args[index];
      const isFixed = !isRegister(first) && sites.every(({ call }) => isSame(call.args[index], first));
      if (!isFixed && reads[parameters[index]]) continue;
      if (isFixed) blocks[0].code.unshift(copy(parameters[index], first));
      for (const list of [parameters, signature.parameters, ...sites.map(({ call }) => call.args)])
        list.splice(index, 1);
      changed.push(routine, ...sites.map(({ caller }) => caller));
    }
    if (signature.result && sites.every(({ call }) => call.target === undefined)) {
      signature.result = undefined;
      for (const exit of blocks.map(exitOf)) if (exit.op === "return") exit.args = [];
      changed.push(routine);
    }
  }
  return changed;
}
