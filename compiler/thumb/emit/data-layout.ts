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
    const rank = (datum: Datum): number =>
      datum.kind === "variable" && datum.width === 1 ? 0 : !datum.isFloat && bytesOf(datum) <= 16 ? 1 : 2;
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

  /** Undefined once there is no more room. */
  offsetOfFloat(bits: number): number | undefined {
    if (!this.floatConstants.includes(bits)) {
      if (this.floatConstants.length === MOST_FLOAT_CONSTANTS) return undefined;
      this.floatConstants.push(bits);
    }
    return -4 * (this.floatConstants.indexOf(bits) + 1);
  }
}
