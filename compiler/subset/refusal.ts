/** How code outside the subset is reported. */
import { refusalAt } from "../thumb/refusal";

/** It does not know its place yet. The nearest `located` adds that. */
class Refusal extends Error {}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

export function located<Result>(place: () => string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? refusalAt(place(), error.message) : error;
  }
}

/** "TemplateLiteral" becomes "a template literal". */
export function refuseSyntax({ type }: { type: string }): never {
  const words = type
    .replace(/^TS/, "")
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  refuse(
    `${/^[aeiou]/.test(words) ? "an" : "a"} ${words} is outside the subset. See docs/internals/machine-code.md.`,
  );
}
