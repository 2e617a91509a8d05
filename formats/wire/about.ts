/** What a board says of its app now and then, so that a host needs nothing but the wire to explain it. */
import { z } from "zod";
import { DEFAULT_POLICY, type Policy } from "../../firmware/policy";
import { BOARDS } from "../../hal/boards";
import { type Board, capabilitiesOf } from "../../hal/description";
import { withFirstCosts } from "./first-version";

export interface About {
  /** Of the wire. */
  version: number;
  build: string;
  /** With only the speeds that the app may use. */
  board: Board;
  frameSeconds: number;
  tasks: string[];
  /** The choices that matter to a host: for the energy model, and for rebuilding the plan. */
  policy: Policy;
  /** At the start, if the app has several rates or may change them. */
  every?: number[];
  offset?: number[];
  /** For rebuilding the plan: each task's slowest clock, if any has one. */
  minHz?: readonly number[];
}

const SECOND_NATIVE_COSTS = {
  switchSeconds: 10e-6,
  dispatchCycles: 1_500,
  releaseCycles: 25_000,
  closeCycles: 80_000,
};
const HOST_CHOICES = ["deepSleep", "replan", "replanDelay", "boost", "headroom"] as const;

export function atOrAbove(board: Board, minHz: number): Board {
  return { ...board, points: board.points.filter((point) => point.hz >= minHz) };
}

/** A JSON array, in the characters that a record may contain. A built-in board goes by its name. */
export function aboutText(about: Omit<About, "version">): string {
  const { build, board, frameSeconds, tasks, policy, every = [], offset = [], minHz = [] } = about;
  const builtIn = BOARDS.find(
    (known) => JSON.stringify(atOrAbove(known, board.points[0].hz)) === JSON.stringify(board),
  );
  const { name, points, costs, stop } = board;
  const choices = HOST_CHOICES.filter(
    (choice) => policy.replan === "on" || (choice === "deepSleep" && policy[choice] === "on"),
  );
  const fields = [
    build,
    builtIn ? [name, points.length] : { name, points, costs, stop },
    frameSeconds,
    tasks,
    Object.fromEntries(choices.map((choice) => [choice, policy[choice]])),
    every,
    offset,
    policy.replan === "on" && minHz.some((hz) => hz > 0) ? minHz : [],
  ];
  while (Object.keys(fields.at(-1)!).length === 0) fields.pop();
  return JSON.stringify(fields).replace(
    /[^ -}]|\*/g,
    (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const amount = z.number().min(0);
const figures = <Key extends string>(...keys: Key[]): z.ZodType<Record<Key, number>> =>
  z.record(z.enum(keys), amount);

const describedBoard = z.object({
  name: z.string(),
  points: z.array(figures("hz", "watts", "idleWatts").refine(({ hz }) => hz >= 1)).min(1),
  costs: figures(
    "switchSeconds",
    "switchJoules",
    "dispatchCycles",
    "checkpointCycles",
    "releaseCycles",
    "closeCycles",
  ),
  stop: z
    .object({ watts: amount, enterSeconds: amount, wakeSeconds: amount, refusedSeconds: amount.optional() })
    .optional(),
});

const aboutSchema = z.tuple([
  z.string(),
  z.union([z.tuple([z.string(), z.int().min(1)]), describedBoard]),
  z.number().positive(),
  z.array(z.string()).min(1),
  z.record(z.string(), z.union([z.string(), z.number()])).optional(),
  z.array(z.int().min(1)).optional(),
  z.array(z.int().min(0)).optional(),
  z.array(z.number().min(0)).optional(),
]);

/** Undefined if the text is not what `aboutText` writes. */
export function parseAbout(text: string, version: number): About | undefined {
  try {
    const [build, described, frameSeconds, tasks, choices, every, offset, minHz] = aboutSchema.parse(
      JSON.parse(text),
    );
    const board = Array.isArray(described) ? fastestPoints(...described, version) : described;
    return (
      board && {
        version,
        build,
        board,
        frameSeconds,
        tasks,
        policy: { ...DEFAULT_POLICY, deepSleep: "off", replan: "off", ...choices },
        ...(every?.length && { every, offset }),
        ...(minHz && { minHz }),
      }
    );
  } catch {
    return undefined;
  }
}

/** A built-in board goes by its name, so the wire's version tells which costs its kernel reserved. */
function asInVersion(board: Board, version: number): Board {
  if (version === 1) return withFirstCosts(board);
  const isSecondNative = version === 2 && capabilitiesOf(board).kernel === "native";
  return isSecondNative ? { ...board, costs: { ...board.costs, ...SECOND_NATIVE_COSTS } } : board;
}

function fastestPoints(name: string, count: number, version: number): Board | undefined {
  const board = BOARDS.find((known) => known.name === name);
  return board && { ...asInVersion(board, version), points: board.points.slice(-count) };
}
