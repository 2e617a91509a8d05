/** Where the data lies. The base register points at the variables; float constants lie below it. */
import { type Datum, instructionsOf, type Routine, symbolOf } from "../ir";

/** A VLDR reaches this many words below its register. */
const MOST_FLOAT_CONSTANTS = 255;

export const alignUp = (offset: number, alignment: number): number =>
  Math.ceil(offset / alignment) * alignment;

/** Arrays are filled by the word. */
const bytesOf = ({ kind, width, length }: Datum): number =>
  kind === "array" ? alignUp(width * length, 4) : width;

export class DataLayout {
  readonly offsets = new Map<Datum, number>();
  /** Their bits, from the base downwards. */
  readonly floatConstants: number[] = [];
  readonly sizeBytes: number;

  constructor(routines: Routine[], resident: Set<Routine>, exported: Datum[]) {
    const uses = new Map<Datum, number>();
    const count = (symbol: ReturnType<typeof symbolOf>, weight = 0): void => {
      if (!symbol || symbol.kind === "routine") return;
      uses.set(symbol, (uses.get(symbol) ?? 0) + weight);
      count(symbol.initial[0]?.symbol);
    };
    for (const datum of exported) count(datum);
    for (const routine of routines) {
      for (const { op, args } of instructionsOf(routine)) {
        const gainsByNearness = resident.has(routine) && (op === "load" || op === "store");
        for (const operand of args) count(symbolOf(operand), Number(gainsByNearness));
      }
    }

    // Short instructions reach 32 bytes or 32 words, and there are none for floats.
    // Zeros at the end are not stored. Only tasks, which are compiled for speed, have large arrays of them.
    const hasTasks = routines.some(({ goal }) => goal);
    const isBlank = (datum: Datum): boolean =>
      hasTasks && bytesOf(datum) > 16 && datum.initial.every(({ value, symbol }) => !value && !symbol);
    const rank = (datum: Datum): number =>
      isBlank(datum)
        ? 3
        : datum.kind === "variable" && datum.width === 1
          ? 0
          : !datum.isFloat && bytesOf(datum) <= 16
            ? 1
            : 2;
    const density = (datum: Datum): number => uses.get(datum)! / (bytesOf(datum) || 1);
    let end = 0;
    for (const datum of [...uses.keys()].sort((a, b) => rank(a) - rank(b) || density(b) - density(a))) {
      // A reference of 0 means undefined.
      const offset = datum.kind === "array" ? alignUp(end || 1, 4) : alignUp(end, datum.width);
      this.offsets.set(datum, offset);
      end = offset + (bytesOf(datum) || 4);
    }
    this.sizeBytes = alignUp(end, 4);
  }

  /** Of constant words that lie in a row, such as a float or a double. Undefined once there is no more room. */
  offsetOfWords(...words: number[]): number | undefined {
    const { floatConstants } = this;
    let first = floatConstants.findIndex((_, at) =>
      words.every((word, index) => floatConstants[at - index] === word),
    );
    if (first < 0) {
      if (floatConstants.length + words.length > MOST_FLOAT_CONSTANTS) return undefined;
      first = floatConstants.push(...words.toReversed()) - 1;
    }
    return -4 * (first + 1);
  }
}
