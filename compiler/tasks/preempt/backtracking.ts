/* Espruino's matcher tries every way to share a text between the repeats of a pattern, and cannot be stopped meanwhile. */
import * as t from "@babel/types";
import type { Guessed } from "../../analysis";
import type { Sizes } from "../../analysis/sizes";
import { type Call, isCall } from "../../syntax/tree";

/** For each way that it tries, on the emulated Pico. */
const ATTEMPT_CYCLES = 700;
const ASSUMED_CHARACTERS = 128;

const ATOM = /(\\x..|\\.|\[(?:\\.|[^\]])*\]|[^()|^$])([*+]?)|\|/g;
const BYTES = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));

/** The worst case of a call that is given such a pattern, be it a built-in or a function of the library. Else 0. */
export function backtrackingCycles(call: Call, guessed: Guessed, sizes: Sizes): number {
  const operands = [...(t.isMemberExpression(call.callee) ? [call.callee.object] : []), ...call.arguments];
  const patternOf = (operand: t.Node): t.RegExpLiteral | undefined => {
    const value = guessed.soleValue(operand);
    const isWrapped = isCall(value) && t.isIdentifier(value.callee, { name: "$regex" });
    return (isWrapped ? value.arguments : [value]).find((each) => t.isRegExpLiteral(each));
  };
  const regex = t.isIdentifier(call.callee, { name: "$regex" })
    ? undefined
    : operands.map(patternOf).find(Boolean);
  const degree = regex ? backtrackingDegree(regex.pattern, regex.flags) : 0;
  if (degree < 2) return 0;
  const size = sizes.items(operands.find((each) => !patternOf(each)));
  const characters = Number.isFinite(size) ? size : ASSUMED_CHARACTERS;
  // The ways to choose where the match starts and where each repeat ends.
  let ways = 1;
  for (let choice = 1; choice <= degree + 1; choice++) ways *= (characters + choice) / choice;
  return ways * ATTEMPT_CYCLES;
}

/** The most repeats that can compete for the same characters. The time grows with the text's length to this power. */
function backtrackingDegree(pattern: string, flags: string): number {
  let most = 0;
  /** The repeats so far that could also have taken all that follows them. */
  let chains: { takes: string[]; length: number }[] = [];
  for (const [, atom, repeat] of pattern.matchAll(ATOM)) {
    const takes = atom ? bytesOf(atom, flags) : [];
    const competing = chains.filter((chain) => chain.takes.some((byte) => takes.includes(byte)));
    const length = 1 + Math.max(0, ...competing.map((chain) => chain.length));
    chains = [...(repeat === "*" ? chains : competing), ...(repeat ? [{ takes, length }] : [])];
    if (repeat) most = Math.max(most, length);
  }
  return most;
}

function bytesOf(atom: string, flags: string): string[] {
  const matcher = new RegExp(/^[?{*+]$/.test(atom) ? `\\${atom}` : atom, flags.includes("i") ? "i" : "");
  return BYTES.filter((byte) => matcher.test(byte));
}
