/* The work between checkpoints, on the longest paths through a piece of code. Pieces compose. */

/** In cycles. -Infinity means that there is no such path. */
export interface Stretch {
  /** From the start to the end, without a checkpoint. */
  through: number;
  /** From the start to the first checkpoint, from one to the next, and from the last to the end. */
  head: number;
  between: number;
  tail: number;
}

export const NO_PATH: Stretch = { through: -Infinity, head: -Infinity, between: -Infinity, tail: -Infinity };
export const CHECKPOINT: Stretch = { ...NO_PATH, head: 0, tail: 0 };

export const work = (cycles: number): Stretch => ({ ...NO_PATH, through: cycles });

export const inTurn = (...pieces: Stretch[]): Stretch =>
  pieces.reduce(
    (first, next) => ({
      through: first.through + next.through,
      head: Math.max(first.head, first.through + next.head),
      between: Math.max(first.between, first.tail + next.head, ends(first) ? next.between : -Infinity),
      tail: Math.max(first.tail + next.through, ends(first) ? next.tail : -Infinity),
    }),
    work(0),
  );

export const anyOf = (...pieces: Stretch[]): Stretch => {
  const most = (part: keyof Stretch): number => Math.max(...pieces.map((piece) => piece[part]));
  return { through: most("through"), head: most("head"), between: most("between"), tail: most("tail") };
};

const ends = (piece: Stretch): boolean => cyclesAtEnd(piece) >= 0;

/** The work since the last checkpoint, or since the start. */
export const cyclesAtEnd = ({ through, tail }: Stretch): number => Math.max(through, tail);

/** The work up to the first checkpoint, or to the end. */
export const cyclesAtStart = ({ through, head }: Stretch): number => Math.max(through, head);

export const longestOf = (piece: Stretch): number => Math.max(...Object.values({ ...piece }));
