/** One run of an app, from its frame and status records to the lines of the frame log, in order. */
import { COUNTER_MASK } from "../../firmware/telemetry/records";
import { type Frame, isFrame, type Limits, type LogLine } from "../frame-log";
import type { About } from "./about";
import { frameJoules, idleFrameJoules, isNative } from "./frame-energy";
import { emptyRecord, type FrameRecord, microseconds, type Status } from "./frame-record";
import { between } from "./gaps";
import { OpenJobs } from "./open-jobs";

const BEFORE_BOOT: FrameRecord = { ...emptyRecord([-1, 0]), sequence: COUNTER_MASK };
/** A frame that starts less than this after the latest that the kernel allows for is not called late. */
const NOTICEABLE_SECONDS = 0.0005;
/** For so long around a job that fills the memory, the firmware collects garbage and prints between frames. */
const FULL_MEMORY_SECONDS = 0.6;

export class Transcript {
  private previous: FrameRecord | undefined;
  /** How many of the idle frames after `previous` are in the log already. */
  private idleLogged = 0;
  private status: Status | undefined;
  private unloggedLimits: Limits | undefined;
  /** Before this frame, a late start is put down to a job. */
  private calmFromFrame = 0;
  private loggedLimits = "";
  private readonly openJobs = new OpenJobs();
  /** Lines wait here behind a frame whose job goes on. */
  private readonly waiting: LogLine[] = [];

  constructor(private readonly onLine: (line: LogLine) => void) {}

  add(line: LogLine): void {
    this.waiting.push(line);
    this.release();
  }

  /** What follows is from another run: from its start if `booted`. */
  restart(booted: boolean): void {
    this.interrupt();
    if (this.previous !== BEFORE_BOOT) this.previous = booted ? BEFORE_BOOT : undefined;
    this.idleLogged = 0;
    this.status = this.unloggedLimits = undefined;
    this.loggedLimits = "";
    this.calmFromFrame = 0;
  }

  /** A job of the frame whose record is next has run out of memory. */
  noteFullMemory({ frameSeconds }: About): void {
    const { frame = 0, idleFrames = 0 } = this.previous ?? {};
    const frames = 3 + FULL_MEMORY_SECONDS / frameSeconds;
    this.calmFromFrame = frame + idleFrames + frames;
    // The frames that a long job spans are still here.
    for (const line of this.waiting)
      if (isFrame(line) && line.frame > frame - frames) delete line.delayedSeconds;
  }

  /** Nothing more may come of the jobs that go on. */
  interrupt(): void {
    this.openJobs.forgetAll();
    this.release();
  }

  addFrame(record: FrameRecord, about: About): void {
    const { previous } = this;
    // A capture may have a line twice.
    if (record.frame === previous?.frame) return;
    const passed = previous && between(previous, record, about);
    // Counters that do not add up are from after a boot that we did not hear.
    if (previous && !passed) this.add({ event: "reboot" });
    if (previous && passed) this.logIdleFrames(previous.frame + passed.idle, about);
    const { gaps = [], skipped = 0 } = passed ?? {};
    this.waiting.push(...gaps);
    this.previous = record;
    this.idleLogged = 0;

    const slices = record.steps.flatMap((step) => (step.kind === "slice" ? [step.slice] : []));
    const frame: Frame = { frame: record.frame, jobs: [], energyJ: frameJoules(slices, about) };
    if (skipped > 0) frame.skipped = skipped;
    const delayedSeconds = this.delayOf(record, about);
    if (delayedSeconds > 0) frame.delayedSeconds = delayedSeconds;
    // Limits that were sent before a damaged stretch may have changed in it. Version 1 may also have sent them late.
    const mayBeStale = gaps.some((gap) => gap.damaged > 0 || about.version === 1);
    if (!mayBeStale || this.status?.fromFrame === record.frame) this.attachLimits(frame);
    this.unloggedLimits = undefined;
    this.openJobs.add(record, frame, about);
    this.add(frame);
  }

  /** Logs the frames with no job that the last record announced, as far as `lastFrame`. */
  logIdleFrames(lastFrame: number, about: About): void {
    if (!this.previous?.idleFrames) return;
    const { frame, idleFrames } = this.previous;
    const energyJ = idleFrameJoules(idleFrames, about);
    while (this.idleLogged < Math.min(idleFrames, lastFrame - frame)) {
      this.add({ frame: frame + ++this.idleLogged, jobs: [], energyJ });
    }
  }

  addStatus(status: Status, about: About): void {
    const before = this.status;
    const atFrame = status.fromFrame;
    if (status.slowness > (before?.slowness ?? 1)) this.add({ event: "slow-core", factor: status.slowness });
    if (before && status.replanCount > before.replanCount) this.add({ event: "replan", atFrame });
    status.rates?.forEach((rate, index) => {
      const task = about.tasks[index];
      if (rate === (before?.rates?.[index] ?? about.every?.[index] ?? 1)) return;
      if (rate === "memory") this.add({ event: "paused", task, atFrame, reason: "it keeps the memory full" });
      else this.add({ event: "rate", task, atFrame, every: rate });
    });
    this.status = status;
    this.unloggedLimits = status.limits;
  }

  private attachLimits(frame: Frame): void {
    const text = JSON.stringify(this.unloggedLimits);
    if (!this.unloggedLimits || text === this.loggedLimits) return;
    frame.limits = this.unloggedLimits;
    this.loggedLimits = text;
  }

  /** A late start is put down to code outside the tasks, unless it follows from a job that has overstayed. */
  private delayOf({ frame, startSeconds, steps }: FrameRecord, about: About): number {
    const { costs, points } = about.board;
    const hz = points[isNative(about) ? points.length - 1 : 0].hz;
    const kernelSeconds = costs.switchSeconds + (costs.releaseCycles + costs.dispatchCycles) / hz;
    const seconds = (startSeconds ?? 0) - kernelSeconds * (this.status?.slowness ?? 1);
    const isJobsDoing = frame < this.calmFromFrame;
    for (const step of steps) {
      if (step.kind === "slice" && step.overstayed)
        this.calmFromFrame = Math.max(
          this.calmFromFrame,
          frame + 1 + Math.max(1, step.slice.end / about.frameSeconds),
        );
    }
    return seconds > NOTICEABLE_SECONDS && !isJobsDoing ? microseconds(seconds) : 0;
  }

  private release(): void {
    const count = this.waiting.findIndex((line) => isFrame(line) && this.openJobs.awaits(line));
    if (count === 0) return;
    for (const line of this.waiting.splice(0, count < 0 ? this.waiting.length : count)) this.onLine(line);
  }
}
