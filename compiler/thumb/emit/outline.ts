/** Makes a subroutine of each run of instructions that comes up often enough. A use then costs about five cycles more. */
import { BASE } from "../ir";
import * as thumb from "./encode";
import { code, type Item, keyOf, type Label, likelyBytes } from "./items";

const CALL_BYTES = 4;
const LONGEST_RUN = 16;
/** A later round finds runs that hold the calls of an earlier one. */
const ROUNDS = 2;
/** What the subroutines may add to a routine's stack. */
export const SHARING_STACK_BYTES = 8 * ROUNDS;

export interface Piece {
  items: Item[];
  /** The return address is on the stack, so a call may be put in. */
  mayCall: boolean;
}

interface Run {
  starts: number[];
  length: number;
  gainBytes: number;
}

const isMovable = (item: Item): boolean =>
  item.kind === "code"
    ? !item.role || item.role === "unconditional"
    : ["conditional", "literal", "reference", "call"].includes(item.kind);

/** Returns the pieces with their runs replaced, and the new subroutines among them. */
export function outline(original: Piece[], staying: Set<Item>): Piece[] {
  let pieces = original;
  for (let round = 0; round < ROUNDS; round++) pieces = outlineOnce(pieces, staying);
  return pieces;
}

function subroutineOf(run: Item[], label: Label): Piece {
  const start: Item = { kind: "label", label };
  const last = run.at(-1)!;
  const body = run.slice(0, -1);
  if (body.some(({ kind }) => kind === "call")) {
    // The base register is pushed only to keep the stack aligned.
    return {
      items: [
        start,
        code(thumb.pushWithLink([BASE]), "fixed"),
        ...run,
        code(thumb.popAndReturn([BASE]), "leaves"),
      ],
      mayCall: true,
    };
  }
  return {
    items:
      last.kind === "call"
        ? [start, ...body, { kind: "branch", to: last.to }]
        : [start, ...run, code(thumb.RETURN, "leaves")],
    mayCall: false,
  };
}

const bytesOf = (items: Item[]): number => items.reduce((sum, item) => sum + likelyBytes(item), 0);

function outlineOnce(pieces: Piece[], staying: Set<Item>): Piece[] {
  const items = pieces.flatMap((piece) => piece.items);
  /** Undefined for an item that must stay, or has been taken. */
  const keys = pieces.flatMap((piece) =>
    piece.items.map((item) =>
      piece.mayCall && isMovable(item) && !staying.has(item) ? keyOf(item) : undefined,
    ),
  );
  const runAt = (candidates: number[], length: number): Run => {
    const starts: number[] = [];
    for (const start of candidates) {
      if (start >= (starts.at(-1) ?? -length) + length && keys.slice(start, start + length).every(Boolean))
        starts.push(start);
    }
    const run = items.slice(candidates[0], candidates[0] + length);
    return {
      starts,
      length,
      gainBytes: starts.length * (bytesOf(run) - CALL_BYTES) - bytesOf(subroutineOf(run, {}).items),
    };
  };

  const runs: Run[] = [];
  const extend = (starts: number[], length: number): void => {
    const groups = new Map<string, number[]>();
    for (const start of starts) {
      const key = keys[start + length];
      if (key)
        groups
          .set(key, groups.get(key) ?? [])
          .get(key)!
          .push(start);
    }
    for (const group of groups.values()) {
      if (group.length < 2) continue;
      if (length) runs.push(runAt(group, length + 1));
      if (length + 1 < LONGEST_RUN) extend(group, length + 1);
    }
  };
  extend([...items.keys()], 0);

  const replacements = new Map<number, Item[]>();
  const subroutines: Piece[] = [];
  const waiting = runs.filter(({ gainBytes }) => gainBytes > 0).sort((a, b) => a.gainBytes - b.gainBytes);
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const run = runAt(next.starts, next.length);
    if (run.gainBytes <= 0) continue;
    if (run.gainBytes < next.gainBytes) {
      // Better runs have taken some of its places, so it waits for its new turn.
      waiting.splice(waiting.findLastIndex(({ gainBytes }) => gainBytes <= run.gainBytes) + 1, 0, run);
      continue;
    }
    const label = { name: "(shared)" };
    subroutines.push(subroutineOf(items.slice(run.starts[0], run.starts[0] + run.length), label));
    for (const start of run.starts) {
      keys.fill(undefined, start, start + run.length);
      for (let index = 0; index < run.length; index++)
        replacements.set(start + index, index ? [] : [{ kind: "call", to: label }]);
    }
  }

  let position = 0;
  const result = pieces.map((piece) => ({
    ...piece,
    items: piece.items.flatMap((item) => replacements.get(position++) ?? [item]),
  }));
  for (const subroutine of subroutines) {
    // Just before the routine that it ends in, it needs no jump.
    const last = subroutine.items.at(-1)!;
    const home = result.findIndex(
      ({ items: [first] }) => last.kind === "branch" && first.kind === "label" && first.label === last.to,
    );
    result.splice(Math.max(0, home), 0, subroutine);
  }
  return result;
}
