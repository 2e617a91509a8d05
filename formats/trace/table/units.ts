/** Units of work, and the ways in which a table names them. */

export const UNITS = ["cycles", "s", "ms", "us", "ns"] as const;
export type Unit = (typeof UNITS)[number] | "kcycles" | "Mcycles";

const SPELLINGS: [Unit, RegExp][] = [
  ["cycles", /^(cpu |clock )?(cycles?|cyc)$/],
  ["kcycles", /^k ?cyc(les)?$/],
  ["Mcycles", /^m ?cyc(les)?$/],
  ["s", /^(s|secs?|seconds?)$/],
  ["ms", /^(ms|msecs?|millis|millisec(ond)?s?)$/],
  ["us", /^([uμ]s|[uμ]secs?|micros|microsec(ond)?s?)$/],
  ["ns", /^(ns|nsecs?|nanos|nanosec(ond)?s?)$/],
];

export function cyclesPer(unit: Unit, topHz: number): number {
  const cycles = { cycles: 1, kcycles: 1e3, Mcycles: 1e6 };
  return { ...cycles, s: topHz, ms: topHz / 1e3, us: topHz / 1e6, ns: topHz / 1e9 }[unit];
}

/** The unit that is all of this text, in brackets or not. */
export function unitOf(text: string): Unit | undefined {
  const word = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/^[([]\s*(in )?|\.?\s*[)\]]$/g, "");
  return SPELLINGS.find(([, spelling]) => spelling.test(word))?.[0];
}

/** Splits "read (us)", "read_us", "read/us", "readUs" and "read in us" alike. */
export function splitUnit(written: string): { stem: string; unit?: Unit } {
  const name = written.normalize("NFKC");
  for (const { 0: bracket, index } of name.matchAll(/[([][^([]*[)\]]/g)) {
    const unit = unitOf(bracket);
    if (unit) return { stem: (name.slice(0, index) + name.slice(index + bracket.length)).trim(), unit };
  }
  const [, stem, word] =
    /^(.*?)(?:(?: in)?[ _/,:-]+|(?<=\p{Ll})(?=\p{Lu}\p{Ll}))(\p{L}\p{Ll}*|\p{Lu}+)$/u.exec(name) ?? [];
  // A lone "s" is more likely a task than a unit.
  if (word === undefined) return { stem: name, unit: name.length > 1 ? unitOf(name) : undefined };
  // So are a "duty cycle" and the second of two steps.
  const unit = /^(cycle|second)$/i.test(word) ? undefined : unitOf(word);
  return unit ? { stem, unit } : { stem: name };
}

/** Such as "10 kHz", "2 MS/s" or "500". Undefined for anything else. */
export function hertzOf(text: string): number | undefined {
  const [, number, prefix] = /^\s*([\d.]+(?:e\+?\d+)?) ?([kmg]?)(?:hz|sa?\/s|sps)?\s*$/i.exec(text) ?? [];
  return Number(number) * 1000 ** ["", "k", "m", "g"].indexOf(prefix?.toLowerCase()) || undefined;
}
