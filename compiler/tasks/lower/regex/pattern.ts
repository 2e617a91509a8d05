/* Reads a regular expression, over the 256 characters that a board's strings can hold. */
import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";

export type Atom = AST.Character | AST.CharacterClass | AST.CharacterSet;
/** For each byte, whether it belongs. */
export type ByteSet = boolean[];

export interface Pattern {
  alternatives: AST.Alternative[];
  flags: string;
  groups: AST.CapturingGroup[];
}

const BYTES = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));

export const isAtom = (node: AST.Node): node is Atom => node.type.startsWith("Character");

/** Throws a SyntaxError if it is none. */
export function readPattern(source: string, flags: string): Pattern {
  const parser = new RegExpParser({ ecmaVersion: 2022 });
  const { unicode } = parser.parseFlags(flags);
  const root = parser.parsePattern(source, 0, source.length, { unicode });
  return { alternatives: root.alternatives, flags, groups: groupsIn(root) };
}

export function groupsIn(root: AST.Node): AST.CapturingGroup[] {
  const groups: AST.CapturingGroup[] = [];
  visitRegExpAST(root, { onCapturingGroupEnter: (group) => void groups.push(group) });
  return groups;
}

export function bytesOf(atom: Atom, flags: string): ByteSet {
  const source = atom.type === "Character" ? `\\u${atom.value.toString(16).padStart(4, "0")}` : atom.raw;
  const matcher = new RegExp(`^${source}$`, flags.replace(/[^isu]/g, ""));
  return BYTES.map((byte) => matcher.test(byte));
}

export const complementOf = (set: ByteSet): ByteSet => set.map((belongs) => !belongs);

export const soleByteOf = (set: ByteSet): string | undefined =>
  set.filter(Boolean).length === 1 ? BYTES[set.indexOf(true)] : undefined;

/** The escapes that Espruino reads as the standard does. Its `.` matches every byte, and its `\s` lacks \xa0. */
const SHORTHANDS = new Map<string, string>([
  ...["\\d", "\\D", "\\w", "\\W"].map(
    (text) => [BYTES.map((byte) => new RegExp(text).test(byte)).join(), text] as const,
  ),
  [BYTES.map(() => true).join(), "."],
  [BYTES.map(() => false).join(), "[]"],
]);

/** As Espruino's own regular expressions read it rightly. */
export function printSet(set: ByteSet): string {
  const byte = soleByteOf(set);
  if (byte !== undefined) return printByte(byte.charCodeAt(0), /[\w !"#%&',:;<=>@`~-]/);
  const forms = [`[${printRanges(set)}]`, `[^${printRanges(complementOf(set))}]`];
  return SHORTHANDS.get(set.join()) ?? forms[Number(forms[1].length < forms[0].length)];
}

function printByte(code: number, plain = /[\w !"#%&',:;<=>@`~]/): string {
  const byte = BYTES[code];
  if (plain.test(byte)) return byte;
  if (/[\t\n\r]/.test(byte)) return JSON.stringify(byte).slice(1, -1);
  // Espruino finds the next choice by looking for a bar, and the end of a class by looking for a bracket.
  return /[$*+./\\^-]/.test(byte) ? `\\${byte}` : `\\x${code.toString(16).padStart(2, "0")}`;
}

/** No range spans \x7f to \x80, where a signed `char` wraps. */
function printRanges(set: ByteSet): string {
  let text = "";
  for (let first = set.indexOf(true), last; first >= 0; first = set.indexOf(true, last + 1)) {
    for (last = first; set[last + 1] && last !== 0x7f;) last++;
    text += printByte(first) + (last > first + 1 ? "-" : "") + (last > first ? printByte(last) : "");
  }
  return text;
}

export function canBeEmpty(node: AST.Element | AST.Alternative): boolean {
  if (node.type === "Alternative") return node.elements.every(canBeEmpty);
  if (node.type === "Quantifier") return node.min === 0 || canBeEmpty(node.element);
  if (node.type === "Group" || node.type === "CapturingGroup") return node.alternatives.some(canBeEmpty);
  return !isAtom(node);
}
