/** Columns that hold the levels of pins. */
import { folded } from "./columns";
import type { Column } from "./table/layout";

const PIN_NAME = /^((digital )?(channel|chan|ch|pin|gpio|logic) ?\w{0,3}|d\d+|level|state)$/;
/** As in "D0-D7", which names a cell's digits from left to right. */
const PIN_RANGE = /^(\D*?)(\d\d?) ?(?:-|–|\.\.|:) ?\D*(\d\d?)\]?$/;

/** A pin's level, or the word of a log of events that stands for one. NaN for anything else. */
export function levelOf(cell: string): number {
  if (/^(1(\.0*)?|start(ed)?|begin|enter|entry|on|high|true)$/i.test(cell)) return 1;
  return /^(0(\.0*)?|end(ed)?|stop(ped)?|finish(ed)?|exit|off|low|false)$/i.test(cell) ? 0 : NaN;
}

export function holdsLevels(column: Column): boolean {
  const { sample, kind } = column;
  return (
    kind !== "empty" &&
    (sample.every((cell) => cell === "" || levelOf(cell) >= 0) || packedPins(column) !== undefined)
  );
}

export function isPinName({ name }: Column): boolean {
  return PIN_NAME.test(folded(name)) || PIN_RANGE.test(name);
}

/** The pins of a column that has a binary digit for each. A spreadsheet may have dropped the leading zeros. */
export function packedPins({
  name,
  sample,
}: Column): { name: string; level(cell: string): number }[] | undefined {
  const digits = (cell: string): string => cell.replace(/^0b|^'| /g, "");
  const cells = sample.filter(Boolean).map(digits);
  if (cells.length === 0 || !cells.every((cell) => /^[01]+$/.test(cell))) return undefined;
  const [, stem, first, last] = PIN_RANGE.exec(name) ?? [];
  const width = first ? Math.abs(Number(last) - Number(first)) + 1 : cells[0].length;
  const fits = cells.every(({ length }) => (first ? length <= width : length === width));
  if (!fits || width < 2 || !cells.some((cell) => cell.startsWith("0"))) return undefined;
  return Array.from({ length: width }, (_, at) => ({
    name: first
      ? stem.replace("[", "") + (Number(first) + at * Math.sign(Number(last) - Number(first)))
      : `${name} bit ${width - 1 - at}`.trim(),
    level: (cell) => (digits(cell).length > width ? NaN : levelOf(digits(cell).padStart(width, "0")[at])),
  }));
}
