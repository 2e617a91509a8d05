/** What can be said of variables and arrays by looking at the whole program. Each returns the routines that it changed. */
import {
  BASE,
  type Constant,
  copy,
  type Datum,
  hasEffect,
  type Instruction,
  instructionsOf,
  int,
  isRegister,
  isSame,
  numberOf,
  type Operand,
  type Register,
  type Routine,
  symbolOf,
  targetsOf,
} from "../ir";

function datumOf(operand: Operand | undefined): Datum | undefined {
  const symbol = symbolOf(operand);
  return symbol?.kind === "routine" ? undefined : symbol;
}

function writtenBy({ op, args, callee }: Instruction): Datum | undefined {
  return datumOf(op === "store" ? args[1] : callee?.fillsWith ? args[0] : undefined);
}

/** Data that only ever holds one constant becomes that constant, and so does a fixed element of a table. */
export function foldConstantData(routines: Routine[]): Routine[] {
  const stored = new Map<Datum, Operand[]>();
  const handedOn = new Set<Datum | undefined>();
  for (const { op, args, callee } of routines.flatMap(instructionsOf)) {
    for (const [index, operand] of args.entries()) {
      const datum = datumOf(operand);
      if (!datum) continue;
      handedOn.add(datumOf(datum.initial[0]));
      if (callee?.fillsWith === "zeros") append(stored, datum, int(0));
      else if (index !== 1 || (op !== "load" && op !== "store")) handedOn.add(datum);
      else if (op === "store") append(stored, datum, args[2]);
    }
  }
  const constantAt = ({ args: [start, offset], width, isSigned }: Instruction): Constant | undefined => {
    const datum = datumOf(offset);
    if (!datum || datum.isExported || handedOn.has(datum)) return undefined;
    const values = stored.get(datum) ?? [];
    if (datum.kind === "array") {
      if ([...datum.initial, ...values].every((each) => numberOf(each) === 0)) return int(0);
      const isFixed =
        start === BASE &&
        !values.length &&
        width === datum.width &&
        !isSigned &&
        !((offset as Constant).value % width);
      return isFixed ? narrowed(datum.initial[(offset as Constant).value / datum.width], datum) : undefined;
    }
    const first = datum.isAssignedBeforeUse && values.length ? values[0] : datum.initial[0];
    return !isRegister(first) && values.every((each) => isSame(each, first)) ? first : undefined;
  };
  return routines.filter((routine) => {
    const loads = instructionsOf(routine).filter((each) => each.op === "load" && constantAt(each));
    for (const load of loads) Object.assign(load, copy(load.target!, constantAt(load)!));
    return loads.length > 0;
  });
}

function narrowed(element: Constant | undefined, { width }: Datum): Constant {
  return element?.symbol ? element : int((element?.value ?? 0) & (2 ** (8 * width) - 1));
}

/** Keeps only what can have an effect outside. A counter that is read just to count on goes too. */
export function removeUnobserved(routines: Routine[]): Routine[] {
  type Use = { instruction: Instruction; writers: Map<Register, Use[]> };
  const needed = new Set<Use>();
  const stores = new Map<Datum, Use[]>();
  for (const routine of routines) {
    const writers = new Map<Register, Use[]>();
    for (const instruction of instructionsOf(routine)) {
      const use = { instruction, writers };
      const datum = writtenBy(instruction);
      for (const target of targetsOf(instruction)) append(writers, target, use);
      if (datum && !datum.isExported) append(stores, datum, use);
      else if (hasEffect(instruction)) needed.add(use);
    }
  }
  const observe = (datum: Datum | undefined): void => {
    if (!datum) return;
    for (const use of stores.get(datum) ?? []) needed.add(use);
    stores.delete(datum);
    observe(datumOf(datum.initial[0]));
  };
  for (const { instruction, writers } of needed) {
    for (const operand of instruction.args) {
      if (isRegister(operand)) for (const use of writers.get(operand) ?? []) needed.add(use);
      else observe(datumOf(operand));
    }
  }
  const kept = new Set([...needed].map(({ instruction }) => instruction));
  return routines.filter((routine) => {
    if (routine.handwritten || instructionsOf(routine).every((each) => kept.has(each))) return false;
    for (const block of routine.blocks) block.code = block.code.filter((each) => kept.has(each));
    return true;
  });
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (lists.has(key)) lists.get(key)!.push(item);
  else lists.set(key, [item]);
}
