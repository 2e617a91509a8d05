/** The bytes of assembled code and of its data. */
import { type Assembly, referenceTo } from "./assemble";
import type { DataLayout } from "./data-layout";

export interface Part {
  name: string;
  kind: "code" | "data";
  offset: number;
  sizeBytes: number;
}

function put(image: Uint8Array, offset: number, width: number, value: number): void {
  for (let byte = 0; byte < width; byte++) image[offset + byte] = value >> (8 * byte);
}

function codeOf({ halfwords, baseOffset }: Assembly, dataBytes: number): Uint8Array {
  const image = new Uint8Array(baseOffset + dataBytes);
  halfwords.forEach((each, index) => put(image, 2 * index, 2, each));
  return image;
}

export function endingInWord(assembly: Assembly, word: number): Uint8Array {
  const image = codeOf(assembly, 4);
  put(image, assembly.baseOffset, 4, word);
  return image;
}

export function imageOf(assembly: Assembly, layout: DataLayout): Uint8Array {
  const { baseOffset } = assembly;
  const image = codeOf(assembly, layout.sizeBytes);
  layout.floatConstants.forEach((bits, index) => put(image, baseOffset - 4 * (index + 1), 4, bits));
  for (const [{ initial, width }, offset] of layout.offsets) {
    for (const [index, { value, symbol }] of initial.entries()) {
      const reference = !symbol
        ? 0
        : symbol.kind === "routine"
          ? referenceTo(symbol, assembly)
          : layout.offsets.get(symbol)!;
      put(image, baseOffset + offset + index * width, width, value + reference);
    }
  }
  return image;
}

export function listingOf({ offsets, baseOffset }: Assembly, layout: DataLayout): Part[] {
  const starts: Omit<Part, "sizeBytes">[] = [];
  for (const [label, offset] of offsets)
    if ("name" in label) starts.push({ name: label.name!, kind: "code", offset });
  starts.push({
    name: "(float constants)",
    kind: "data",
    offset: baseOffset - 4 * layout.floatConstants.length,
  });
  for (const [{ name }, offset] of layout.offsets)
    starts.push({ name, kind: "data", offset: baseOffset + offset });
  const end = baseOffset + layout.sizeBytes;
  return starts.map((each, index) => ({
    ...each,
    sizeBytes: (starts[index + 1]?.offset ?? end) - each.offset,
  }));
}
