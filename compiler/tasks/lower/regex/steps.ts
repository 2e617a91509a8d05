/* Compiles a regular expression to steps for the backtracking matcher of polyfills/regex.ts. */
import type { AST } from "@eslint-community/regexpp";
import {
  type Atom,
  type ByteSet,
  bytesOf,
  canBeEmpty,
  complementOf,
  groupsIn,
  isAtom,
  type Pattern,
  printSet,
  soleByteOf,
} from "./pattern";

/** A slot holds a position in the text: a group has two, and a loop or a lookahead has one. */
export const STEP_KINDS = [
  "text", // these characters
  "run", // as many characters as there are before one of a set, from a least to a most
  "fork", // go on, and on failure go to a step
  "jump",
  "save", // the position, in a slot
  "clear", // a slot
  "peek", // whether the character at an offset is in a set
  "boundary", // whether a word starts or ends here
  "progress", // fail if the position is that in a slot
  "repeat", // the text of a group, in any case or not
  "mark", // the position and the forks so far, in a slot
  "commit", // forget the forks since a mark, go back to it, and succeed or not
] as const;

export type StepKind = (typeof STEP_KINDS)[number];
/** Its operands are source text. */
export type Step = [StepKind, ...(string | number)[]];

const MOST_STEPS = 500;
/** Beyond any string that a board can hold. */
const UNBOUNDED = 1e6;

/** Its message says what the matcher lacks. */
export class Unsupported extends Error {}

export function stepsOf({ alternatives, flags, groups }: Pattern): Step[] {
  const steps: Step[] = [];
  let slots = 2 * groups.length + 2;
  /** Steps before this one are the target of a jump, and may not grow. */
  let openFrom = 0;
  const slotOf = (group: AST.CapturingGroup): number => 2 * groups.indexOf(group) + 2;
  const regexOf = (set: ByteSet): string => `/${printSet(set)}/`;

  function add(...step: Step): Step {
    if (steps.push(step) > MOST_STEPS) throw new Unsupported("so many repetitions of a group");
    return step;
  }
  const aimHere = (step: Step): void => void step.push((openFrom = steps.length));

  function choice(choices: AST.Alternative[]): void {
    const exits = choices.flatMap(({ elements }, index) => {
      const fork = index < choices.length - 1 ? add("fork") : undefined;
      elements.forEach(element);
      if (!fork) return [];
      const exit = add("jump");
      aimHere(fork);
      return [exit];
    });
    exits.forEach(aimHere);
  }

  function run(atom: Atom, least: number, most: number): void {
    const set = bytesOf(atom, flags);
    const byte = least === 1 && most === 1 ? soleByteOf(set) : undefined;
    if (byte === undefined)
      return void add("run", regexOf(complementOf(set)), least, Math.min(most, UNBOUNDED));
    const last = steps.length > openFrom && steps.at(-1)?.[0] === "text" ? steps.pop() : undefined;
    add("text", JSON.stringify((last ? JSON.parse(String(last[1])) : "") + byte));
  }

  function repetition({ element: body, min, max, greedy }: AST.Quantifier): void {
    if (isAtom(body) && (greedy || min === max)) return run(body, min, max);
    const turn = (isFirst: boolean): void => {
      if (!isFirst) for (const group of groupsIn(body)) add("clear", slotOf(group) + 1);
      element(body);
    };
    for (let done = 0; done < min; done++) turn(done === 0);
    const start = (openFrom = steps.length);
    const exits: Step[] = [];
    for (let done = min; done < (max === Infinity ? min + 1 : max); done++) {
      if (!greedy) add("fork", steps.length + 2);
      exits.push(add(greedy ? "fork" : "jump"));
      const slot = canBeEmpty(body) ? slots++ : undefined;
      if (slot) add("save", slot);
      turn(max === 1);
      if (slot) add("progress", slot);
    }
    if (max === Infinity) add("jump", start);
    exits.forEach(aimHere);
  }

  function assertion(node: AST.Assertion): void {
    if (node.kind === "word") return void add("boundary", Number(!node.negate));
    if (!("alternatives" in node))
      return void add("peek", node.kind === "start" ? -1 : 0, flags.includes("m") ? "/[^\\n\\r]/" : "/./", 0);
    const [only, ...others] = node.alternatives.flatMap(({ elements }) => elements);
    if (only && isAtom(only) && others.length === 0 && node.alternatives.length === 1)
      return void add(
        "peek",
        node.kind === "lookbehind" ? -1 : 0,
        regexOf(bytesOf(only, flags)),
        Number(!node.negate),
      );
    if (node.kind === "lookbehind") throw new Unsupported("a lookbehind of more than one character");
    const slot = slots++;
    add("mark", slot);
    const fork = node.negate ? add("fork") : undefined;
    choice(node.alternatives);
    add("commit", slot, Number(!node.negate));
    if (fork) aimHere(fork);
  }

  function element(node: AST.Element): void {
    if (isAtom(node)) run(node, 1, 1);
    else if (node.type === "Quantifier") repetition(node);
    else if (node.type === "Assertion") assertion(node);
    else if (node.type === "Backreference")
      add("repeat", slotOf(node.resolved as AST.CapturingGroup), Number(flags.includes("i")));
    else if (node.type === "Group") choice(node.alternatives);
    else if (node.type === "CapturingGroup") {
      add("save", slotOf(node));
      choice(node.alternatives);
      add("save", slotOf(node) + 1);
    }
  }

  choice(alternatives);
  return steps;
}

/** A built-in expression that finds the next place where a match could start. */
export function firstBytes({ alternatives, flags }: Pattern): string {
  if (alternatives.every(({ elements }) => elements[0]?.raw === "^") && !flags.includes("m")) return "0";
  if (alternatives.some(canBeEmpty)) return "/^/";
  const first = (node: AST.Element | AST.Alternative): ByteSet[] => {
    if (isAtom(node)) return [bytesOf(node, flags)];
    if (node.type === "Quantifier") return first(node.element);
    if (node.type === "Backreference") return [Array<boolean>(256).fill(true)];
    if (node.type !== "Alternative")
      return node.type.endsWith("Group") ? (node as AST.Group).alternatives.flatMap(first) : [];
    const needed = node.elements.findIndex((each) => !canBeEmpty(each));
    return node.elements.slice(0, needed < 0 ? undefined : needed + 1).flatMap(first);
  };
  const sets = alternatives.flatMap(first);
  return `/${printSet(sets[0].map((_, byte) => sets.some((set) => set[byte])))}/`;
}
