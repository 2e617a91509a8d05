/** Refusals that options can lift. */
import { InputError } from "../input-error";
import type { TraceOptions } from "./options";

export type Cure = Partial<Omit<TraceOptions, "topHz" | "onNotice">>;

/** A cure may uncover another fault, but not many in a row. */
const MOST_ROUNDS = 4;

/** Its message ends in the options, so that they can be pasted. */
export class CurableError extends InputError {
  constructor(
    readonly lead: string,
    readonly cure: Cure,
  ) {
    super(`${lead} ${flagsOf(cure)}`);
  }
}

/** Tries the cure of a refusal before it is offered, and adds what else the file then needs. */
export function withWholeCure(first: CurableError, subject: string, read: (cure: Cure) => void): InputError {
  let { message, cure } = first;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    try {
      read(cure);
      break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const next = error.message.replace(subject, "With that, it");
      if (!(error instanceof CurableError)) return new InputError(`${message}\n${next}`);
      cure = { ...cure, ...error.cure };
      message += `\n${next}`;
    }
  }
  return cure === first.cure ? first : new InputError(`${message}\nIn all, give ${flagsOf(cure)}`);
}

export function flagsOf({ between = [], every = {}, ...rest }: Cure): string {
  const flags = [
    ...Object.entries(rest),
    ...between.map((pair) => ["between", pair] as const),
    ...Object.entries(every).map(([task, frames]) => ["every", `${task}=${frames}`] as const),
  ];
  const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const word = (text: string): string => (/^[\w,.=-]+$/.test(text) ? text : `"${text}"`);
  return flags.map(([name, value]) => `--${dashed(name)} ${word(String(value))}`).join(" ");
}
