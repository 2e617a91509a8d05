/** Turns what a board sends into the frame log. What is damaged or missing is counted, and never guessed. */
import {
  ABOUT,
  BOOT,
  COUNTER_MASK,
  ERROR,
  ERROR_IN_HASTE,
  ERROR_UNREAD,
  FILLED_OUTSIDE,
  FRAME,
  MEMORY,
  SEQUENCE_SHIFT,
  STATUS,
} from "../../firmware/telemetry/records";
import { FAULT, HALTED, OUTPUT_DROPPED, OUTPUT_DROPPED_WORD } from "../../hal/framing";
import { LOG_FORMAT, LOG_VERSION, type LogLine } from "../frame-log";
import { type About, parseAbout } from "./about";
import { firstFrameRecordOf, firstStatusOf } from "./first-version";
import { frameRecordOf, statusOf, unpack } from "./frame-record";
import { Scanner } from "./scanner";
import { Transcript } from "./transcript";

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

interface HeardRecord {
  kind: string;
  body: string;
  version: number;
}

const MAX_WAITING_RECORDS = 100_000;
/** The records of a throw that carry no message of their own. */
const BRIEF_ERRORS: Record<string, string> = {
  [MEMORY]: "Out of memory",
  [ERROR_IN_HASTE]: "(the frame had no time to send this message, which may be the same as the last)",
  [ERROR_UNREAD]:
    "(the message could not be read: the app's code is erased from Storage, or the memory is full)",
};
const COUNT = /^\d{1,10}$/;

export class Decoder {
  /** The app that is running, once it has said so. */
  about: About | undefined;
  readonly scanner: Scanner;
  /** Frames that could not be explained, because their app never described itself. */
  unexplainedFrames = 0;
  /** The number in the latest frame record. The log may be behind it, while a job goes on. */
  lastHeardFrame = -1;
  private readonly transcript: Transcript;
  /** Records that wait for the app to describe itself. */
  private waiting: HeardRecord[] = [];
  private headerAbout = "";
  private justBooted = false;
  /** Of the latest frame record, if that may have waited in the port since before it was opened. */
  private staleSequence?: number;

  constructor(private readonly hooks: DecoderHooks) {
    this.transcript = new Transcript((line) => hooks.onLine(line));
    this.scanner = new Scanner(
      (record, version) => this.receive({ kind: record[0], body: record.slice(1), version }),
      (line) => hooks.onOutput?.(line),
    );
  }

  push(text: string): void {
    this.scanner.push(text);
  }

  /** For a caller with a clock: no record of a frame up to this one is still to come. Those with no job are logged. */
  passFrame(frame: number): void {
    if (this.about) this.transcript.logIdleFrames(frame, this.about);
  }

  /** The link has ended or broken. Whatever comes later may be from another app. */
  end(): void {
    this.scanner.end();
    this.forgetApp();
  }

  private receive(record: HeardRecord): void {
    const { kind, body } = record;
    if (kind === HALTED) {
      this.transcript.interrupt();
      return this.hooks.onHalted?.();
    }
    if (kind === FAULT) return this.transcript.add({ event: "fault", message: body });
    if (kind === BOOT) this.noteBoot();
    if (kind === BOOT) this.justBooted = true;
    // In version 1, the boot record describes the app too.
    if (kind === BOOT || kind === ABOUT) return body ? this.meetApp(record) : undefined;
    if (kind === FRAME) this.noteFrame(unpack(body));
    if (this.about) this.explain(record, this.about);
    else if (this.waiting.push(record) > MAX_WAITING_RECORDS) this.forgetApp();
  }

  /** A frame number that goes back shows a boot whose own record was lost. */
  private noteFrame([frame, counters]: number[]): void {
    const sequence = counters >>> SEQUENCE_SHIFT;
    if (this.staleSequence !== undefined && sequence !== ((this.staleSequence + 1) & COUNTER_MASK))
      [this.waiting, this.lastHeardFrame] = [[], -1];
    this.staleSequence = this.scanner.mayBeStale && !this.about ? sequence : undefined;
    if (frame < this.lastHeardFrame) this.noteBoot();
    this.lastHeardFrame = frame;
    this.justBooted = false;
  }

  private noteBoot(): void {
    this.forgetApp();
    if (this.headerAbout) this.transcript.add({ event: "reboot" });
    this.transcript.restart(true);
    this.lastHeardFrame = -1;
  }

  private forgetApp(): void {
    this.transcript.interrupt();
    this.unexplainedFrames += this.waiting.filter(({ kind }) => kind === FRAME).length;
    this.waiting = [];
    this.about = undefined;
  }

  private meetApp({ body, version }: HeardRecord): void {
    const about = parseAbout(body, version);
    if (!about) return void this.scanner.newerRecords++;
    this.about = about;
    if (body !== this.headerAbout) {
      if (this.headerAbout) this.transcript.restart(false);
      this.headerAbout = body;
      const { build, board, frameSeconds, tasks, every, offset } = about;
      this.transcript.add({
        format: LOG_FORMAT,
        version: LOG_VERSION,
        source: this.hooks.source,
        board,
        frameSeconds,
        tasks,
        ...(every && { every, offset }),
        deepSleep: about.policy.deepSleep === "on",
        build,
      });
    }
    this.hooks.onAbout?.(about, this.justBooted);
    this.justBooted = false;
    for (const record of this.waiting.splice(0)) this.explain(record, about);
  }

  private explain(record: HeardRecord, about: About): void {
    // The checksum does not cover the version.
    if (record.version !== about.version || !this.understands(record, about)) this.scanner.damagedRecords++;
  }

  private understands({ kind, body, version }: HeardRecord, about: About): boolean {
    const { transcript } = this;
    if (kind === FRAME) {
      const frame = (version === 1 ? firstFrameRecordOf : frameRecordOf)(unpack(body), about);
      if (frame) transcript.addFrame(frame, about);
      return frame !== undefined;
    }
    if (kind === STATUS) {
      const status = (version === 1 ? firstStatusOf : statusOf)(unpack(body), about);
      if (status) transcript.addStatus(status, about);
      return status !== undefined;
    }
    if (kind === ERROR) {
      const [frame, task, message = "", stack = ""] = body.split(",");
      const text = (base64: string): string => Buffer.from(base64, "base64").toString();
      const isSound = COUNT.test(frame) && COUNT.test(task);
      return (
        isSound &&
        this.tellOfError(
          [Number(frame), Number(task)],
          about,
          text(message) || "(an empty text)",
          text(stack),
        )
      );
    }
    if (kind in BRIEF_ERRORS) return this.tellOfError(unpack(body), about, BRIEF_ERRORS[kind]);
    if (kind === FILLED_OUTSIDE) {
      const [atFrame, blocks] = unpack(body);
      if (blocks !== undefined) transcript.add({ event: "memory-filled", atFrame, blocks });
      return blocks !== undefined;
    }
    const dropped =
      kind === OUTPUT_DROPPED_WORD ? String(unpack(body)[0]) : kind === OUTPUT_DROPPED ? body : "";
    if (COUNT.test(dropped)) transcript.add({ event: "output-dropped", characters: Number(dropped) });
    return true;
  }

  private tellOfError([atFrame, index]: number[], about: About, message: string, stack?: string): boolean {
    const task = about.tasks[index];
    const place = stack === undefined ? undefined : this.hooks.placeOf?.(stack, about.build);
    if (message === BRIEF_ERRORS[MEMORY]) this.transcript.noteFullMemory(about);
    if (task !== undefined)
      this.transcript.add({ event: "error", atFrame, task, message, ...(place && { place }) });
    return task !== undefined;
  }
}
