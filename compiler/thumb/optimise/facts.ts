/** What is known at one point of a routine: which register holds which value. */
import { type Constant, type Instruction, isRegister, isSame, type Operand, type Register } from "../ir";

/** `holder` equals what `source` would give if it ran now. */
interface Fact {
  holder: Operand;
  source: Instruction;
}

function keyOf({ op, args, width, condition }: Instruction): string {
  let key: string = op === "load" ? `load${width}` : op + (condition ?? "");
  for (const operand of args)
    key += isRegister(operand) ? ` ${operand}` : ` ${operand.symbol?.id}+${operand.value}`;
  return key;
}

function mayOverlap(load: Instruction, store: Instruction): boolean {
  const [a, b] = [load.args[1] as Constant, store.args[1] as Constant];
  if (a.symbol !== b.symbol) return (!a.symbol || !b.symbol) && (a.symbol ?? b.symbol)!.kind === "array";
  return load.args[0] !== store.args[0] || a.value === b.value;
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

  noteDefinition(instruction: Instruction): void {
    const fact = { holder: instruction.target!, source: instruction };
    this.known.set(fact.holder, fact);
    if (instruction.op !== "copy") this.known.set(keyOf(instruction), fact);
  }

  forgetRegisters(hasChanged: (operand: Operand) => boolean): void {
    for (const [key, { holder, source }] of this.known) {
      if (hasChanged(holder) || source.args.some(hasChanged)) this.known.delete(key);
    }
  }

  /** What `store` may have changed, or else all of it. */
  forgetMemory(store?: Instruction): void {
    for (const [key, { source }] of this.known) {
      if (source.op === "load" && (!store || mayOverlap(source, store))) this.known.delete(key);
    }
  }
}
