/** Puts a job together from its steps, which may come in the records of several frames. */
import { DONE, FAILED, STOPPED } from "../../firmware/kernel/jobs";
import type { Frame, Job } from "../frame-log";
import type { About } from "./about";
import { type FrameRecord, microseconds, type Step } from "./frame-record";

interface Entry {
  job: Job;
  releasedIn: number;
  /** The frame that released it, or the first in which it was heard of. */
  listedIn: Frame;
  wasStopped: boolean;
  isOpen: boolean;
}

export class OpenJobs {
  /** Each task's latest job. */
  private readonly entries = new Map<number, Entry>();

  /** Fills in `frame`, and the earlier frames whose jobs go on in it. */
  add(record: FrameRecord, frame: Frame, about: About): void {
    const mentioned = new Set<Entry>();
    for (const step of record.steps) {
      let entry = this.entries.get(step.task);
      const releasedIn = step.kind === "open" ? record.frame - step.framesAgo : record.frame;
      const goesOn = entry && (step.kind === "open" ? entry.releasedIn === releasedIn : mentioned.has(entry));
      if (!entry || !goesOn || (!entry.isOpen && step.kind !== "total")) {
        this.forget(step.task);
        const job: Job = { task: about.tasks[step.task], outcome: "dropped", cycles: 0, slices: [] };
        entry = { job, releasedIn, listedIn: frame, wasStopped: false, isOpen: true };
        this.entries.set(step.task, entry);
        frame.jobs.push(job);
      }
      mentioned.add(entry);
      take(entry, step, (record.frame - entry.listedIn.frame) * about.frameSeconds);
    }
    for (const [task, entry] of this.entries) if (!mentioned.has(entry)) this.forget(task);
    frame.jobs.sort((a, b) => about.tasks.indexOf(a.task) - about.tasks.indexOf(b.task));
  }

  awaits(frame: Frame): boolean {
    for (const { isOpen, listedIn } of this.entries.values()) if (isOpen && listedIn === frame) return true;
    return false;
  }

  forgetAll(): void {
    for (const task of this.entries.keys()) this.forget(task);
  }

  /** A job whose end was not heard leaves the log. If it ended in a gap, the gap's totals have it. */
  private forget(task: number): void {
    const entry = this.entries.get(task);
    if (entry?.isOpen) entry.listedIn.jobs = entry.listedIn.jobs.filter((job) => job !== entry.job);
    this.entries.delete(task);
  }
}

function take(entry: Entry, step: Step, laterSeconds: number): void {
  const { job } = entry;
  if (step.kind === "open") return;
  if (step.kind !== "slice") {
    job.cycles = Math.max(job.cycles, step.cycles);
    if (step.kind === "lost") job.outcome = job.slices.length > 0 || job.cycles > 0 ? "killed" : "dropped";
    entry.isOpen = false;
    return;
  }
  const { start, end, hz } = step.slice;
  job.slices.push({ start: microseconds(start + laterSeconds), end: microseconds(end + laterSeconds), hz });
  job.cycles += step.cycles;
  if (entry.wasStopped) job.resumes = (job.resumes ?? 0) + 1;
  entry.wasStopped = step.ending === STOPPED;
  if (step.overstayed) job.overstayed = true;
  if (step.ending !== DONE && step.ending !== FAILED) return;
  job.outcome = step.ending === DONE ? "done" : "failed";
  entry.isOpen = false;
}
