/** The program as a list: encoded instructions, and those that must wait for addresses. */
import type { Block, Condition, Register, Routine } from "../ir";
import { type Halfwords, moveConstant } from "./encode";

export type Label = Block | Routine | { name?: string };

export interface Code {
  kind: "code";
  halfwords: Halfwords;
  /** "unconditional": it cannot follow an IT. "fixed": it depends on the stack, too. "leaves": it returns. */
  role?: "unconditional" | "fixed" | "leaves";
}

export type Item =
  | Code
  /** One with a name starts a function. */
  | { kind: "label"; label: Label }
  /** With `ifZero`, it compares that register with 0 itself. */
  | { kind: "branch"; to: Label; condition?: Condition; ifZero?: Register }
  | { kind: "call"; to: Label }
  /** An IT, and the instructions that it governs. */
  | { kind: "conditional"; halfwords: Halfwords }
  | { kind: "literal"; register: Register; value: number; at?: Label }
  | { kind: "reference"; register: Register; to: Routine }
  | { kind: "setBase" }
  | { kind: "word"; value: number; label: Label };

export const code = (halfwords: Halfwords, role?: Code["role"]): Code => ({ kind: "code", halfwords, role });

/** Control never goes on to the next item. */
export function endsFlow(item: Item): boolean {
  return item.kind === "code" ? item.role === "leaves" : item.kind === "branch" && !item.condition;
}

/** Where its size depends on addresses, the likely one. */
export function likelyBytes(item: Item): number {
  if ("halfwords" in item) return 2 * item.halfwords.length;
  if (item.kind === "literal") return moveConstant(item.register, item.value) ? 4 : 2;
  return { label: 0, branch: 2, call: 4, reference: 4, setBase: 4, word: 4 }[item.kind];
}

const labelNumbers = new WeakMap<Label, number>();
let labelCount = 0;

/** The same for items that do the same. */
export function keyOf(item: Item): string {
  if ("halfwords" in item) return item.halfwords.join();
  const label = "to" in item ? item.to : "label" in item ? item.label : undefined;
  if (label && !labelNumbers.has(label)) labelNumbers.set(label, labelCount++);
  const details =
    item.kind === "branch"
      ? [item.condition, item.ifZero]
      : "register" in item
        ? [item.register, "value" in item && item.value]
        : [];
  return `${item.kind} ${label && labelNumbers.get(label)} ${details}`;
}
