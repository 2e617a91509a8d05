/** What the counters of two frame records tell of the releases between them. */
import { COUNTER_MASK } from "../../firmware/telemetry/records";
import type { Gap } from "../frame-log";
import type { About } from "./about";
import { idleFrameJoules, unsentJoules } from "./frame-energy";
import type { FrameRecord, UnsentTotals } from "./frame-record";

export interface Between {
  /** Frames with no job, straight after the earlier record. */
  idle: number;
  gaps: Gap[];
  skipped: number;
}

/** Undefined if one run cannot have sent both. */
export function between(earlier: FrameRecord, later: FrameRecord, about: About): Between | undefined {
  const { totals } = later;
  const releases = later.frame - earlier.frame - 1;
  const ranAtLeast = (later.sequence - earlier.sequence - 1) & COUNTER_MASK;
  if (releases < ranAtLeast) return undefined;
  // A change of rate can cut an idle stretch short.
  const idle = Math.min(earlier.idleFrames, releases - ranAtLeast);
  const unsentIdle = Math.min(totals?.idleFrames ?? 0, releases - ranAtLeast - idle);
  // A link can be down for so long that the counter wraps. No board skips that many frames.
  const unexplained = (releases - ranAtLeast - idle - unsentIdle) & COUNTER_MASK;
  const missing = releases - idle - unsentIdle - unexplained;
  const unsent = Math.min(missing, later.unsent);
  // A damaged record takes with it what it said of idle frames.
  const skipped = about.every && missing > unsent ? 0 : unexplained;
  const damaged = missing - unsent + unexplained - skipped;

  const counted = totals && unsent > 0 ? totalledGap(unsent, unsentIdle, totals, about) : undefined;
  const lostHere = later.steps.filter((step) => step.kind === "lost").length;
  const lost = (later.lost - earlier.lost - lostHere - (counted?.lost ?? 0)) & COUNTER_MASK;
  const frames = counted ? damaged : damaged + unsent;
  if (lost > frames * about.tasks.length * (about.every ? 2 : 1)) return undefined;
  const uncounted: Gap = { event: "gap", frames, lost, unsent: frames - damaged, damaged };
  return { idle, skipped, gaps: [...(frames > 0 ? [uncounted] : []), ...(counted ? [counted] : [])] };
}

function totalledGap(ran: number, idle: number, totals: UnsentTotals, about: About): Gap {
  const { perTask } = totals;
  const sum = (count: (of: (typeof perTask)[number]) => number): number =>
    perTask.reduce((total, each) => total + count(each), 0);
  return {
    event: "gap",
    frames: ran + idle,
    lost: sum(({ killed, dropped }) => killed + dropped),
    unsent: ran + idle,
    damaged: 0,
    jobs: sum(({ jobs }) => jobs),
    failed: sum(({ failed }) => failed),
    perTask,
    energyJ: unsentJoules(ran, totals, about) + (idle && idle * idleFrameJoules(idle, about)),
  };
}
