/** What a frame log's lines must hold. Keys and lines that a later release adds are passed over. */
import { z } from "zod";
import { NO_COSTS } from "../hal/description";
import { LOG_FORMAT, LOG_VERSION, type LogLine } from "./frame-log";
import { validate, versionCheck } from "./files/validate";
import { POLICY_SCHEMAS } from "./policy-schema";

const amount = z.number().min(0);
const count = z.int().min(0);

const slice = z
  .looseObject({ start: z.number(), end: z.number(), hz: z.number().positive() })
  .refine(({ start, end }) => end >= start, "ends before it starts. Correct or remove the line.");

const job = z.looseObject({
  task: z.string(),
  outcome: z.enum(["done", "killed", "dropped", "failed"]),
  cycles: amount,
  slices: z.array(slice),
  resumes: count.optional(),
  neededCycles: amount.optional(),
  overstayed: z.literal(true).optional(),
});

const frame = z.looseObject({
  frame: count,
  jobs: z.array(job),
  energyJ: amount.default(0),
  skipped: count.optional(),
  delayedSeconds: amount.optional(),
  limits: z
    .looseObject({
      worstCycles: z.array(amount),
      dangerZones: z.array(z.number()),
      overloaded: z.array(z.string()),
      handlerSeconds: amount.optional(),
    })
    .optional(),
});

const header = z.looseObject({
  format: z.literal(LOG_FORMAT),
  version: z
    .int()
    .min(1)
    .refine(...versionCheck(LOG_VERSION)),
  source: z.enum(["sim", "run", "log"]),
  board: z.looseObject({
    name: z.string(),
    points: z.array(z.looseObject({ hz: z.number().positive(), watts: amount, idleWatts: amount })).min(1),
    costs: z
      .looseObject(Object.fromEntries(Object.keys(NO_COSTS).map((key) => [key, amount.default(0)])))
      .prefault({}),
    stop: z
      .looseObject({
        watts: amount,
        enterSeconds: amount,
        wakeSeconds: amount,
        refusedSeconds: amount.optional(),
      })
      .optional(),
    powerSource: z.string().optional(),
  }),
  frameSeconds: z.number().positive(),
  tasks: z.array(z.string()),
  every: z.array(z.int().min(1)).optional(),
  offset: z.array(count).optional(),
  // A later release may have options that this one cannot replay.
  policy: z.strictObject(POLICY_SCHEMAS).partial().optional().catch(undefined),
  trainFrames: count.optional(),
  app: z.string().optional(),
  build: z.string().optional(),
  deepSleep: z.boolean().optional(),
});

const gap = z.looseObject({
  frames: count,
  lost: count,
  unsent: count,
  damaged: count,
  jobs: count.optional(),
  failed: count.optional(),
  perTask: z
    .array(z.looseObject({ task: z.string(), jobs: count, killed: count, dropped: count, failed: count }))
    .optional(),
  energyJ: amount.optional(),
});

const events = new Map<unknown, z.ZodType>([
  ["gap", gap],
  ["advice", z.looseObject({ steps: z.array(z.string()), reasons: z.array(z.string()) })],
  ["reboot", z.looseObject({})],
  [
    "error",
    z.looseObject({ atFrame: count, task: z.string(), message: z.string(), place: z.string().optional() }),
  ],
  ["replan", z.looseObject({ atFrame: count })],
  ["slow-core", z.looseObject({ factor: amount })],
  ["output-dropped", z.looseObject({ characters: count })],
  ["paused", z.looseObject({ task: z.string(), atFrame: count, reason: z.string() })],
  ["memory-filled", z.looseObject({ atFrame: count, blocks: count })],
  ["rate", z.looseObject({ task: z.string(), atFrame: count, every: count })],
  ["fault", z.looseObject({ message: z.string() })],
]);

/** The checked line, or undefined for one that is none of ours. */
export function toLogLine(value: unknown, subject: string): LogLine | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const line = value as Record<string, unknown>;
  const schema = "frame" in line ? frame : line.format === LOG_FORMAT ? header : events.get(line.event);
  return schema && (validate<unknown>(line, schema, subject) as LogLine);
}
