/** What is known at one point of a routine: which register holds which value. */
import {
  type Constant,
  type Instruction,
  isRegister,
  isSame,
  type Operand,
  type Register,
  targetsOf,
} from "../ir";

/** `holder` equals what `source` would give if it ran now. */
interface Fact {
  holder: Operand;
  source: Instruction;
}

export function keyOf({ op, args, width, condition, isSigned, callee }: Instruction): string {
  let key: string =
    op === "load" ? `load${isSigned ? -width! : width}` : op + (condition ?? callee?.id ?? "");
  for (const operand of args)
    key += isRegister(operand) ? ` ${operand}` : ` ${operand.symbol?.id}+${operand.value}`;
  return key;
}

export function mayOverlap(load: Instruction, store: Instruction): boolean {
  if (load.region && store.region && load.region !== store.region) return false;
  const [a, b] = [load.args[1] as Constant, store.args[1] as Constant];
  if (a.symbol !== b.symbol) return (!a.symbol || !b.symbol) && (a.symbol ?? b.symbol)!.kind === "array";
  return (
    load.args[0] !== store.args[0] || (a.value < b.value + store.width! && b.value < a.value + load.width!)
  );
}

export class Facts {
  /** Each is filed under its register, or under the text of its source, or both. */
  constructor(private readonly known = new Map<Register | string, Fact>()) {}

  clone(): Facts {
    return new Facts(new Map(this.known));
  }

  keepCommon(other: Facts): void {
    for (const [key, fact] of this.known) {
      const theirs = other.known.get(key);
      const agrees =
        theirs === fact ||
        (theirs && isSame(theirs.holder, fact.holder) && keyOf(theirs.source) === keyOf(fact.source));
      if (!agrees) this.known.delete(key);
    }
  }

  definitionOf = (register: Register): Instruction | undefined => this.known.get(register)?.source;

  /** The constant or the earlier register that an operand is a copy of. */
  original = (operand: Operand): Operand => {
    const source = isRegister(operand) ? this.definitionOf(operand) : undefined;
    return source?.op === "copy" ? source.args[0] : operand;
  };

  resultOf(instruction: Instruction): Operand | undefined {
    return this.known.get(keyOf(instruction))?.holder;
  }

  noteResult(instruction: Instruction, holder: Operand): void {
    this.known.set(keyOf(instruction), { holder, source: instruction });
  }

  /** For an instruction with several targets. */
  resultsOf(instruction: Instruction): Operand[] | undefined {
    const key = keyOf(instruction);
    const holders = targetsOf(instruction).map((_, word) => this.known.get(`${key} #${word}`)?.holder);
    return holders.includes(undefined) ? undefined : (holders as Operand[]);
  }

  noteDefinition(source: Instruction): void {
    if (source.moreTargets) {
      targetsOf(source).forEach((holder, word) =>
        this.known.set(`${keyOf(source)} #${word}`, { holder, source }),
      );
      return;
    }
    const fact = { holder: source.target!, source };
    this.known.set(fact.holder, fact);
    if (source.op !== "copy") this.known.set(keyOf(source), fact);
  }

  forgetRegisters(hasChanged: (operand: Operand) => boolean): void {
    for (const [key, { holder, source }] of this.known) {
      if (hasChanged(holder) || source.args.some(hasChanged)) this.known.delete(key);
    }
  }

  /** What `store` may have changed, or else all of it. */
  forgetMemory(store?: Instruction): void {
    for (const [key, { source }] of this.known) {
      if (source.op === "load" && !source.isInvariant && (!store || mayOverlap(source, store)))
        this.known.delete(key);
    }
  }
}
