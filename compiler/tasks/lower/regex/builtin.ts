/*
 * Espruino's own matcher is a hundred times as fast as one in JavaScript, but is right only for a run of characters,
 * stars and groups side by side, or for a choice of plain words.
 */
import type { AST } from "@eslint-community/regexpp";
import { bytesOf, canBeEmpty, isAtom, type Pattern, printSet } from "./pattern";

const MOST_GROUPS = 9;
const MOST_COPIES = 8;

/** The pattern in a form that Espruino matches rightly with no flag but g, if it has one. */
export function builtInSource({ alternatives, flags, groups }: Pattern): string | undefined {
  if (/[my]/.test(flags) && (flags.includes("y") || alternatives.some(({ raw }) => /[$^]/.test(raw))))
    return undefined;
  if (groups.length > MOST_GROUPS || groups.some(({ name }) => name)) return undefined;
  const all = (parts: (string | undefined)[], between = ""): string | undefined =>
    parts.includes(undefined) ? undefined : parts.join(between);

  const print = (node: AST.Element, inGroup: boolean): string | undefined => {
    if (isAtom(node)) return printSet(bytesOf(node, flags));
    if (node.type === "Quantifier") {
      // Espruino's `+` can match nothing, and can match past the end.
      const isStar = node.max === Infinity && node.greedy;
      if (!isAtom(node.element) || node.min > MOST_COPIES || !(isStar || node.min === node.max))
        return undefined;
      const atom = printSet(bytesOf(node.element, flags));
      return atom.repeat(node.min) + (isStar ? `${atom}*` : "");
    }
    const captures = node.type === "CapturingGroup";
    if (
      !(captures ? !inGroup : node.type === "Group") ||
      !("alternatives" in node) ||
      node.alternatives.length > 1
    )
      return undefined;
    const inside = all(node.alternatives[0].elements.map((each) => print(each, inGroup || captures)));
    return captures && inside !== undefined ? `(${inside})` : inside;
  };

  if (alternatives.length > 1) {
    const areWords = alternatives.every(({ elements }) => elements.length > 0 && elements.every(isAtom));
    return areWords
      ? all(
          alternatives.map(({ elements }) => all(elements.map((each) => print(each, false)))),
          "|",
        )
      : undefined;
  }
  const { elements } = alternatives[0];
  const [isAtStart, isAtEnd] = [elements[0]?.raw === "^", elements.at(-1)?.raw === "$"];
  // It never tries a match that starts at the end of the text.
  if (isAtEnd && !isAtStart && canBeEmpty(alternatives[0])) return undefined;
  const middle = elements
    .slice(Number(isAtStart), isAtEnd ? -1 : undefined)
    .map((each) => print(each, false));
  return all([isAtStart ? "^" : "", ...middle, isAtEnd ? "$" : ""]) || undefined;
}
