/** Turns what a board sends into the frame log. What is damaged or missing is counted, and never guessed. */
import { ABOUT, BOOT, COUNTER_MASK, ERROR, FRAME, STATUS } from "../../firmware/records";
import { HALTED, OUTPUT_DROPPED } from "../../hal/framing";
import { LOG_FORMAT, LOG_VERSION, type LogLine } from "../frame-log";
import { type About, parseAbout } from "./about";
import {
  countersOf,
  type FrameCounters,
  frameOf,
  framesBetween,
  type Status,
  statusOf,
  unpack,
} from "./frame-record";
import { Scanner } from "./scanner";

export interface DecoderHooks {
  source: "run" | "log";
  onLine(line: LogLine): void;
  /** A line that the app or the console printed. */
  onOutput?(line: string): void;
  /** The app has described itself: at its start if `booted`, or else in passing. */
  onAbout?(about: About, booted: boolean): void;
  onHalted?(): void;
  /** Gives the source line of an exception in the build with this id. */
  placeOf?(stack: string, build: string): string | undefined;
}

const MAX_HELD_RECORDS = 100_000;
const COUNT = /^\d{1,10}$/;
const BEFORE_BOOT: FrameCounters = { frame: -1, sequence: COUNTER_MASK, lost: 0, unsent: 0 };
const NOTHING_BETWEEN = { missing: 0, skipped: 0, lost: 0 };

export class Decoder {
  /** The app that is running, once it has said so. */
  about: About | undefined;
  readonly scanner: Scanner;
  /** Frames that could not be explained, because their app never described itself. */
  unexplainedFrames = 0;
  /** Records that wait for the app to describe itself. */
  private held: string[] = [];
  private headerAbout = "";
  private lastHeardFrame = -1;
  private previous: FrameCounters | undefined;
  private status: Status | undefined;
  private loggedLimits = "";

  constructor(private readonly hooks: DecoderHooks) {
    this.scanner = new Scanner(
      (record) => this.receive(record),
      (line) => hooks.onOutput?.(line),
    );
  }

  push(text: string): void {
    this.scanner.push(text);
  }

  /** The link has ended or broken. Whatever comes later may be from another app. */
  end(): void {
    this.scanner.end();
    this.forgetApp();
  }

  private receive(record: string): void {
    const [kind, body] = [record[0], record.slice(1)];
    if (kind === HALTED) return this.hooks.onHalted?.();
    if (kind === BOOT) this.noteBoot();
    if (kind === BOOT || kind === ABOUT) return this.meetApp(body, kind === BOOT);
    if (kind === FRAME) this.noteFrameNumber(unpack(body)[0]);
    if (this.about) this.explain(record, this.about);
    else if (this.held.push(record) > MAX_HELD_RECORDS) this.forgetApp();
  }

  /** A frame number that goes back shows a boot whose own record was lost. */
  private noteFrameNumber(frame: number): void {
    if (frame < this.lastHeardFrame) this.noteBoot();
    this.lastHeardFrame = frame;
  }

  private noteBoot(): void {
    if (this.headerAbout) this.hooks.onLine({ event: "reboot" });
    this.forgetApp();
    this.previous = BEFORE_BOOT;
    this.lastHeardFrame = -1;
    this.status = undefined;
    this.loggedLimits = "";
  }

  private forgetApp(): void {
    this.unexplainedFrames += this.held.filter((record) => record[0] === FRAME).length;
    this.held = [];
    this.about = undefined;
  }

  private meetApp(text: string, booted: boolean): void {
    const about = parseAbout(text);
    if (!about) return void this.scanner.newerRecords++;
    this.about = about;
    if (text !== this.headerAbout) {
      if (this.headerAbout && this.previous !== BEFORE_BOOT) this.previous = this.status = undefined;
      this.headerAbout = text;
      this.loggedLimits = "";
      const { build, board, frameSeconds, tasks } = about;
      const deepSleep = about.policy.deepSleep === "on";
      const { source } = this.hooks;
      this.hooks.onLine({
        format: LOG_FORMAT,
        version: LOG_VERSION,
        source,
        board,
        frameSeconds,
        tasks,
        deepSleep,
        build,
      });
    }
    this.hooks.onAbout?.(about, booted);
    for (const record of this.held.splice(0)) this.explain(record, about);
  }

  private explain(record: string, about: About): void {
    const [kind, body] = [record[0], record.slice(1)];
    if (kind === FRAME) this.explainFrame(unpack(body), about);
    else if (kind === STATUS) this.explainStatus(statusOf(unpack(body), about));
    else if (kind === ERROR) this.explainError(body.split(","), about);
    else if (kind === OUTPUT_DROPPED && COUNT.test(body))
      this.hooks.onLine({ event: "output-dropped", characters: Number(body) });
  }

  private explainFrame(words: number[], about: About): void {
    const frame = words.length >= 2 ? frameOf(words, about) : undefined;
    if (!frame) return void this.scanner.damagedRecords++;
    const counters = countersOf(words);
    const { previous } = this;
    // A capture may hold a line twice.
    if (counters.frame === previous?.frame) return;
    this.previous = counters;

    const between = previous ? framesBetween(previous, counters, frame) : NOTHING_BETWEEN;
    // Counters that do not add up are from after a boot that we did not hear.
    if (!between) this.hooks.onLine({ event: "reboot" });
    const { missing, skipped, lost } = between ?? NOTHING_BETWEEN;
    const unsent = Math.min(missing, counters.unsent);
    if (missing > 0)
      this.hooks.onLine({ event: "gap", frames: missing, lost, unsent, damaged: missing - unsent });
    if (skipped > 0) frame.skipped = skipped;

    // Limits that were sent before a gap may have changed in it.
    const { status } = this;
    const isCurrent =
      status &&
      (status.fromFrame === frame.frame || (missing === 0 && status.fromFrame === frame.frame - skipped));
    if (isCurrent && JSON.stringify(status.limits) !== this.loggedLimits) {
      frame.limits = status.limits;
      this.loggedLimits = JSON.stringify(frame.limits);
    }
    this.hooks.onLine(frame);
  }

  private explainStatus(status: Status | undefined): void {
    if (!status) return void this.scanner.damagedRecords++;
    if (status.slowness > (this.status?.slowness ?? 1))
      this.hooks.onLine({ event: "slow-core", factor: status.slowness });
    if (this.status && status.replanCount > this.status.replanCount) {
      this.hooks.onLine({ event: "replan", atFrame: status.fromFrame });
    }
    this.status = status;
  }

  private explainError([frame, task, message = "", stack = ""]: string[], about: About): void {
    const name = COUNT.test(task) ? about.tasks[Number(task)] : undefined;
    if (name === undefined || !COUNT.test(frame)) return void this.scanner.damagedRecords++;
    const text = (base64: string): string => Buffer.from(base64, "base64").toString();
    const place = this.hooks.placeOf?.(text(stack), about.build);
    this.hooks.onLine({
      event: "error",
      atFrame: Number(frame),
      task: name,
      message: text(message),
      ...(place && { place }),
    });
  }
}
