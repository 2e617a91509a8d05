/** The wide branches, the hints and barriers, and the special registers. */
import type { Block, Value } from "../block";
import { LR } from "../registers";
import { type Encoding, type Fields, signExtend, undefinedInstruction } from "./encoding";

const WFI = 3;
const LAST_PSR = 7;

/** WFE may end at any time, so it and all hints but WFI do nothing. */
export function hint(b: Block, kind: number): void {
  if (kind !== WFI) return;
  b.emit("core.sleeping = true; core.attend();");
  b.endsSoon = true;
}

export function writeSpecial(b: Block, register: number, value: Value, parts = 2): void {
  b.emit(`core.exceptions.writeSpecial(${register}, ${value}, ${parts});`);
  b.forgetRegisters();
  if (register > LAST_PSR) b.endsSoon = true;
}

function farTarget(b: Block, { s, j, k, i }: Fields): number {
  const high = (s << 2) | ((j ^ s ^ 1) << 1) | (k ^ s ^ 1);
  return (b.address + 4 + 2 * signExtend((high << 21) | i, 24)) | 0;
}

// prettier-ignore
export const CONTROL: Encoding[] = [
  ["11110 s iiiiiiiiii 1 l j 1 k iiiiiiiiiii", (b, fields) => {
    if (!fields.l) return b.branch(farTarget(b, fields));
    // A callee is translated once, and not into each of its callers.
    b.set(LR, b.next | 1);
    b.exit(farTarget(b, fields));
  }],
  ["111100111000 nnnn 1000 pp 00 ssssssss", (b, { n, p, s }) => writeSpecial(b, s, b.get(n), p)],
  ["111100111110 1111 1000 dddd ssssssss", (b, { d, s }) => {
    b.forgetRegisters();
    b.set(d, `core.exceptions.readSpecial(${s})`);
  }],
  ["111100111010 1111 1000 0000 hhhhhhhh", (b, { h }) => hint(b, h)],
  ["111100111011 1111 1000 1111 0010 ----", (b) => b.emit("core.exclusive = false;")],
  // DSB, DMB and ISB: whatever the stores before them set off happens first.
  ["111100111011 1111 1000 1111 01-- ----", (b) => (b.endsSoon = true)],
  ["11110 - 111- ------ 10 - 0 - -----------", undefinedInstruction],
  ["11110 s cccc iiiiii 10 j 0 k iiiiiiiiiii", (b, { s, c, j, k, i }) => {
    const offset = 2 * signExtend((s << 19) | (k << 18) | (j << 17) | i, 20);
    b.when(b.condition(c), () => b.branch(b.address + 4 + offset));
  }],
];
