/** Gives the items their addresses. Each starts in its shortest form, and grows until it reaches. */
import { BASE, int } from "../ir";
import { alignUp } from "./data-layout";
import * as thumb from "./encode";
import { type Item, type Label, likelyBytes } from "./items";
import { withPools } from "./pools";

export interface Assembly {
  halfwords: number[];
  offsets: Map<Label, number>;
  /** Where the base register points. */
  baseOffset: number;
}

/** The ways to write an item at `offset`, shortest first. Undefined for one that does not reach. */
function formsOf(
  item: Item,
  offset: number,
  { offsets, baseOffset }: Assembly,
  image: Assembly,
): (thumb.Halfwords | undefined)[] {
  const pc = offset + 4;
  const alignedPc = pc & ~3;
  switch (item.kind) {
    case "label":
      return [[]];
    case "code":
    case "conditional":
      return [item.halfwords];
    case "word":
      return [[...(offset % 4 ? [0] : []), item.value & 0xffff, item.value >>> 16]];
    case "call":
      return [thumb.longBranch(offsets.get(item.to)! - pc, "link")];
    case "branch": {
      const { condition, ifZero } = item;
      const distance = offsets.get(item.to)! - pc;
      if (ifZero === undefined)
        return [thumb.shortBranch(distance, condition), thumb.longBranch(distance, condition)];
      const branches = [
        thumb.shortBranch(distance - 2, condition),
        thumb.longBranch(distance - 2, condition),
      ];
      return [
        thumb.branchOnZero(distance, condition!, ifZero),
        ...branches.map((each) => each && [...thumb.compare(ifZero, int(0)), ...each]),
      ];
    }
    case "literal": {
      const { register, value } = item;
      const distance = offsets.get(item.at!)! - alignedPc;
      return [
        thumb.shortLiteral(register, distance),
        thumb.longLiteral(register, distance),
        [...thumb.moveWide(register, value), ...thumb.moveTop(register, value >>> 16)],
      ];
    }
    case "reference":
      return [thumb.moveWide(item.register, referenceTo(item.to, image))];
    case "setBase": {
      const distance = baseOffset - alignedPc;
      return [
        thumb.shortAddress(BASE, distance),
        thumb.longAddress(BASE, distance),
        [...thumb.moveWide(BASE, baseOffset - pc - 4), ...thumb.addProgramCounter(BASE)],
      ];
    }
  }
}

/** A function's value is how far its address, with the Thumb bit, lies below the base. */
export function referenceTo(label: Label, { offsets, baseOffset }: Assembly): number {
  return baseOffset - (offsets.get(label)! | 1);
}

/** `bytesBelowBase` of constants follow the code. Function values refer to `image`, if this is not it. */
export function assemble(program: Item[], bytesBelowBase: number, image?: Assembly): Assembly {
  const items = withPools(program);
  const forms = items.map(() => 0);
  const sizes = items.map((item): number =>
    item.kind === "setBase" || item.kind === "literal" ? 2 : likelyBytes(item),
  );
  for (;;) {
    const assembly: Assembly = { halfwords: [], offsets: new Map(), baseOffset: 0 };
    let end = 0;
    const starts = items.map((item, index) => {
      const start = end;
      if ("label" in item) assembly.offsets.set(item.label, item.kind === "word" ? alignUp(start, 4) : start);
      end = item.kind === "word" ? alignUp(start, 4) + 4 : start + sizes[index];
      return start;
    });
    assembly.baseOffset = alignUp(end, 4) + bytesBelowBase;
    let hasGrown = false;
    for (const [index, item] of items.entries()) {
      const candidates = formsOf(item, starts[index], assembly, image ?? assembly);
      const form = candidates.findIndex((each, position) => each && position >= forms[index]);
      assembly.halfwords.push(...candidates[form]!);
      if (form === forms[index]) continue;
      forms[index] = form;
      sizes[index] = 2 * candidates[form]!.length;
      hasGrown = true;
    }
    if (!hasGrown) return assembly;
  }
}
