/** Instructions are listed by their bit patterns, as in chapter A7 of the ARMv7-M Architecture Reference Manual. */
import type { Block } from "../block";

/** By the pattern's letters. The bits of a letter are joined in the order in which they stand. */
export type Fields = Record<string, number>;

/** In a pattern, `-` is any bit and spaces mean nothing. */
export type Encoding = [pattern: string, translate: (block: Block, fields: Fields) => void];

/** The function that it returns translates by the first pattern that fits, and is false if none does. */
export function decoder(encodings: Encoding[]): (block: Block, word: number) => boolean {
  const compiled = encodings.map(([spaced, translate]) => {
    const pattern = spaced.replaceAll(" ", "");
    if (pattern.length !== 16 && pattern.length !== 32)
      throw new Error(`${spaced} has ${pattern.length} bits`);
    return {
      mask: parseInt(pattern.replace(/[01]/g, "1").replace(/[^1]/g, "0"), 2) | 0,
      bits: parseInt(pattern.replace(/[^1]/g, "0"), 2) | 0,
      runs: [...pattern.matchAll(/([a-z])\1*/gi)].map(({ 0: run, index }) => ({
        letter: run[0],
        width: run.length,
        shift: pattern.length - index - run.length,
      })),
      translate,
    };
  });
  return (block, word) => {
    const encoding = compiled.find(({ mask, bits }) => (word & mask) === bits);
    if (!encoding) return false;
    const fields: Fields = {};
    for (const { letter, width, shift } of encoding.runs)
      fields[letter] = ((fields[letter] ?? 0) << width) | ((word >>> shift) & ((1 << width) - 1));
    encoding.translate(block, fields);
    return true;
  };
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

export function undefinedInstruction(block: Block): void {
  block.fault("an undefined instruction");
}
