/** The back end: from optimised routines to bytes. Code comes first, then float constants, variables and arrays. */
import { InputError } from "../../../formats/input-error";
import { type Reach, residentPart } from "../flow";
import type { Exports } from "../ir";
import { assemble, type Assembly } from "./assemble";
import { DataLayout } from "./data-layout";
import { buildFrames, stackDepths } from "./frames";
import { endingInWord, imageOf, listingOf, type Part } from "./image";
import { detachedSegmentOf, segmentOf } from "./segments";

/** A reference to a function has 16 bits. */
const MOST_CODE_BYTES = 0xffff;

/** Every offset is from the first byte, which may lie at any multiple of 4 in RAM. */
export interface MachineCode {
  /** Code, constants and the data that does not start as 0. */
  bytes: Uint8Array;
  /** With the data that follows, which must be zeroed. */
  sizeBytes: number;
  /** The exported functions. The offsets are even: a caller adds the Thumb bit. */
  entries: Record<string, number>;
  /**
   * The start-up functions, with all that only they call. These bytes may lie elsewhere, at any multiple of 4, and
   * be freed once they have run. Before that, add the address of the first byte above to their last word.
   */
  startUp: { bytes: Uint8Array; entries: Record<string, number> };
  /** The exported variables and static arrays. A boolean takes one byte. */
  variables: Record<string, number>;
  /** The most stack that each entry takes. A recursion counts once, and C or a call through a value not at all. */
  stackBytes: Record<string, number>;
  /** Where the bytes went: each function that was not inlined, with any literals after it, and then the data. */
  listing: Part[];
}

export function emit(reach: Reach, { entries, variables }: Exports): MachineCode {
  const resident = residentPart(reach);
  const layout = new DataLayout(reach.routines, resident, [...variables.values()]);
  const frames = buildFrames(reach, layout);
  const assembly = assemble(
    segmentOf(frames.filter(({ routine }) => resident.has(routine))),
    4 * layout.floatConstants.length,
  );
  const startUp = assemble(
    detachedSegmentOf(
      frames.filter(({ routine }) => !resident.has(routine)),
      resident,
    ),
    0,
    assembly,
  );
  const entriesIn = ({ offsets }: Assembly): Record<string, number> =>
    Object.fromEntries(
      [...entries].flatMap(([name, routine]) =>
        offsets.has(routine) ? [[name, offsets.get(routine)!]] : [],
      ),
    );
  const { baseOffset } = assembly;
  if (baseOffset > MOST_CODE_BYTES)
    throw new InputError(
      `The machine code takes ${baseOffset} bytes, and at most ${MOST_CODE_BYTES} can be addressed.`,
    );
  const depths = stackDepths(frames);
  const image = imageOf(assembly, layout);
  return {
    bytes: image.slice(0, Math.max(baseOffset, image.findLastIndex(Boolean) + 1)),
    sizeBytes: image.length,
    entries: entriesIn(assembly),
    startUp: { bytes: endingInWord(startUp, baseOffset), entries: entriesIn(startUp) },
    variables: Object.fromEntries(
      [...variables].map(([name, datum]) => [name, baseOffset + layout.offsets.get(datum)!]),
    ),
    stackBytes: Object.fromEntries([...entries].map(([name, routine]) => [name, depths.get(routine)!])),
    listing: listingOf(assembly, layout),
  };
}
