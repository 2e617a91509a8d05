/** Where a routine's arguments arrive, and where its result leaves. */
import { BASE, type Convention, FIRST_FLOAT, resultBanks, type Routine, type Signature } from "../ir";

export const FLOATS = Array.from({ length: 16 }, (_, index) => FIRST_FLOAT + index);
export const AAPCS_SCRATCH = [0, 1, 2, 3, 12, ...FLOATS];
export const AAPCS_SAVED = [4, 5, 6, BASE, 8, 9, 10, 11];

/** The first four are the AAPCS's. */
const ARGUMENT_REGISTERS = [0, 1, 2, 3, 4, 5, 6, 8, 9, 10];
/** Out of the way of most work, a mask can stay where it is put until it is restored. */
const MASK_REGISTER = 4;

const C_ARGUMENT_REGISTERS = 4;

/** Which of a call's arguments find no register, and go on the stack in their order. */
export function goOnStack({ parameters }: Signature, isC = false): boolean[] {
  const left = { core: isC ? C_ARGUMENT_REGISTERS : ARGUMENT_REGISTERS.length, float: FLOATS.length };
  return parameters.map((bank) => left[bank]-- <= 0);
}

export function standardConvention(signature: Signature, isC = false): Convention {
  const used = { core: 0, float: 0 };
  const isStacked = goOnStack(signature, isC);
  return {
    parameters: signature.parameters
      .filter((_, index) => !isStacked[index])
      .map((bank) => (bank === "float" ? FIRST_FLOAT + used.float++ : ARGUMENT_REGISTERS[used.core++])),
    results: resultBanks(signature).map((bank, word) => (bank === "float" ? FIRST_FLOAT : word)),
  };
}

/** Those of the routines that are not free to choose. `open` are the ones with callers that cannot be seen. */
export function fixedConventions(
  routines: Routine[],
  open: Set<Routine>,
): Map<Routine | undefined, Convention> {
  const conventions = new Map<Routine | undefined, Convention>();
  for (const routine of routines) {
    const { parameters, result } = routine.signature;
    if (open.has(routine)) conventions.set(routine, standardConvention(routine.signature));
    else if (routine.passesMask)
      conventions.set(routine, {
        parameters: parameters.map(() => MASK_REGISTER),
        results: result ? [MASK_REGISTER] : [],
      });
  }
  return conventions;
}
