/** Parsers for the values of options. */
import { InvalidArgumentError } from "commander";

const PARTS_PER_SECOND: Record<string, number> = { s: 1, ms: 1e3, us: 1e6, µs: 1e6 };

export function parseSeconds(text: string): number {
  const [, number, unit] = /^\s*(.*?)\s*(s|ms|us|µs)\s*$/i.exec(text) ?? [];
  const seconds = Number(number) / PARTS_PER_SECOND[unit?.toLowerCase()];
  if (seconds > 0 && seconds < 1e8) return seconds;
  throw new InvalidArgumentError("Give a positive time with its unit, s, ms or us, such as 40ms.");
}

export function parseCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

/** NAME=NUMBER, several with commas between, added to those of the option's earlier uses. */
export function perTaskParser(
  least: number,
): (text: string, earlier?: Record<string, number>) => Record<string, number> {
  return (text, earlier) => {
    const entries = text.split(",").map((item) => {
      const [, name, digits] = /^\s*(.+?)\s*=\s*(\d{1,9})\s*$/.exec(item) ?? [];
      if (Number(digits) >= least) return [name, Number(digits)];
      throw new InvalidArgumentError(
        `Give a task and a whole number of frames, ${least} or more, such as log=10.`,
      );
    });
    return { ...earlier, ...Object.fromEntries(entries) };
  };
}

export function parseTraining(text: string): number | "all" {
  if (text === "all") return text;
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give the number of rows to plan from, 1 or more, or "all".');
}
