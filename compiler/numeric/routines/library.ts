/** Routines and tables are defined once, and made anew for each image that uses them, since compiling rewrites them. */
import { assembled } from "../../thumb/assembler";
import {
  type Constant,
  int,
  type Operand,
  type Register,
  type Routine,
  type Signature,
} from "../../thumb/ir";

/** As the core's registers hold it. */
export type Double = Operand[];
export type Definition<Made = Routine> = (library: Library) => Made;

export class Library {
  private readonly made = new Map<Definition<unknown>, unknown>();

  get<Made>(definition: Definition<Made>): Made {
    if (!this.made.has(definition)) this.made.set(definition, definition(this));
    return this.made.get(definition) as Made;
  }
}

export const wordsOf = (value: number): number[] => [...new Int32Array(Float64Array.of(value).buffer)];
export const numberOfWords = (low: number, high: number): number =>
  new Float64Array(Int32Array.of(low, high).buffer)[0];
export const double = (value: number): Double => wordsOf(value).map(int) as [Constant, Constant];

/** Folds a routine from doubles to a double. */
export function foldBy(operation: (x: number, y: number) => number): Routine["fold"] {
  return ([a, b, c, d]) => wordsOf(operation(numberOfWords(a, b), numberOfWords(c, d)));
}

interface Handwriting extends Pick<Routine, "fold"> {
  words: number;
  result: Signature["result"];
  destroys?: Register[];
  calls?: Record<string, Definition>;
  isCommutative?: boolean;
}

export const SCRATCH = [0, 1, 2, 3, 12];

/** A pure routine in assembly, which takes its `words` in r0 and up. */
export function byHand(
  name: string,
  { words, result, destroys = SCRATCH, calls = {}, fold, isCommutative }: Handwriting,
  text: string,
): Definition {
  return (library) => {
    const routine = assembled(name, { parameters: Array<"core">(words).fill("core"), result }, text, {
      destroys,
      calls: Object.fromEntries(Object.entries(calls).map(([label, each]) => [label, library.get(each)])),
      isPure: true,
      fold,
    });
    if (isCommutative) routine.mirror = routine;
    return routine;
  };
}
