/**
 * `dvs log --replan`: rebuilds the plan from the frames that go by, and types it at the board's console.
 *
 * The console is not read during a job, Stop mode loses what arrives, and so does a clock switch under the first
 * release. So a plan goes in pieces, each in the calm after a frame. The console runs nothing until the line ends.
 */
import { bstr as crc32 } from "crc-32";
import type { Plan } from "../../firmware/kernel/task-set";
import { idleRule } from "../../formats/energy";
import { type Frame, isFrame, isHeader, type LogLine } from "../../formats/frame-log";
import { capabilitiesOf } from "../../hal/description";
import { Replanner } from "../../planner/replanner";
import type { About } from "../../formats/wire/about";
import { ERASE_LINE, FRESH_LINE } from "./console";
import { recordSeconds } from "../../formats/wire/frame-record";
import type { Port } from "./port";

/** The share of a calm that is used. The rest is for the latency of the link and of this process. */
const CALM_SHARE = 0.6;
const LEAST_PIECE_BYTES = 8;
/** The input buffer is not emptied while a job runs. These fit the smallest one, and a Pico's. */
const MOST_PIECE_BYTES = 200;
const MOST_WHOLE_BYTES = 900;
/** A frame is late by as much as it is behind the most punctual of this many. */
const TIMED_FRAMES = 8;
/** After this many frames with no calm, something is sent all the same. */
const MOST_FRAMES_PASSED = 2;
/** Frames that a confirmation may take, beyond the app's `replanDelay`. */
const CONFIRM_FRAMES = 4;
/** Fast frames need more of them, since the link may be this far behind. */
const CONFIRM_SECONDS = 1;
const TRIES_BEFORE_NOTICE = 3;

export class PlanSender {
  private readonly replanner: Replanner;
  private readonly recordSeconds: number;
  /** The newest plan that the board is not known to have, and the one that is on its way. */
  private wanted: Plan | undefined;
  private underWay: Plan | undefined;
  private unsent = "";
  private framesToConfirm = 0;
  private failedTries = 0;
  /** The frame that has just ended, until its calm has been used. */
  private endedFrame: Frame | undefined;
  /** When frame 0 was released, by our clock, as each of the last frames had it. */
  private origins: number[] = [];
  private framesPassed = 0;

  constructor(
    private readonly port: Pick<Port, "baud" | "write" | "wireSeconds">,
    readonly about: About,
    private readonly onNotice: (sentence: string) => void,
  ) {
    const { board, frameSeconds, policy, tasks, every, offset, version } = about;
    this.recordSeconds = recordSeconds(tasks.length, port.baud);
    const sendsBesideJobs = version > 1 && capabilitiesOf(board).sendsBesideJobs;
    this.replanner = new Replanner(
      {
        board,
        frameSeconds,
        minHz: about.minHz,
        policy,
        recordSeconds: sendsBesideJobs ? 0 : this.recordSeconds,
        rates: every && { every, offset },
      },
      tasks,
    );
  }

  observe(line: LogLine): void {
    if (isFrame(line)) {
      this.wanted = this.replanner.observe(line) ?? this.wanted;
      this.endedFrame = line;
      if (this.underWay && !this.unsent && --this.framesToConfirm < 0) this.noteFailure();
    } else if (!isHeader(line) && line.event === "replan" && this.underWay && !this.unsent) {
      if (this.wanted === this.underWay) this.wanted = undefined;
      this.underWay = undefined;
      this.failedTries = 0;
    }
  }

  /** Call it when these bytes have been decoded. */
  afterReceiving(bytes: Buffer, atSeconds: number): void {
    const { policy, frameSeconds } = this.about;
    const frame = this.endedFrame;
    // With deep sleep, the board is known to listen only while it sends: from the start of its next record.
    const sleeps = policy.deepSleep === "on";
    if (!frame || (sleeps && !/~\dF[^\n]*$/.test(bytes.toString("latin1")))) return;
    const calmSeconds = sleeps ? this.recordSeconds : this.calmSeconds(frame, atSeconds);
    this.endedFrame = undefined;

    if (!this.underWay && this.wanted) {
      this.underWay = this.wanted;
      this.unsent = planLine(this.wanted);
      this.framesToConfirm = policy.replanDelay + Math.max(CONFIRM_FRAMES, CONFIRM_SECONDS / frameSeconds);
    }
    if (!this.unsent) return;
    const roomBytes = this.bytesIn(CALM_SHARE * calmSeconds);
    if (!sleeps && !this.switchesGarble) return this.sendPiece(roomBytes);
    if (roomBytes < LEAST_PIECE_BYTES && this.framesPassed++ < MOST_FRAMES_PASSED) return;
    const timingFails = this.framesPassed > MOST_FRAMES_PASSED || this.failedTries % 2 === 1;
    this.framesPassed = 0;
    if (!(timingFails && !sleeps && this.sendWhole(frame))) this.sendPiece(roomBytes);
  }

  /** Leaves no half line in the console. */
  close(): void {
    if (this.unsent) this.port.write(`${ERASE_LINE}\n`);
  }

  private get switchesGarble(): boolean {
    return this.about.version === 1;
  }

  /** From now until the next clock switch that can be foreseen. */
  private calmSeconds(frame: Frame, atSeconds: number): number {
    const { frameSeconds } = this.about;
    const busySeconds = this.switchesGarble ? this.busySeconds(frame) : 0;
    if (busySeconds === 0) return frameSeconds;
    const sentSeconds = busySeconds + this.recordSeconds;
    // A record that was held up, behind other output or on its way, leaves that much less of the calm.
    const origin = atSeconds - frame.frame * frameSeconds - sentSeconds;
    this.origins = [origin, ...this.origins].slice(0, TIMED_FRAMES);
    return frameSeconds - sentSeconds - (origin - Math.min(...this.origins));
  }

  /** From the release to the frame's last switch. 0 if it had none. */
  private busySeconds({ jobs }: Frame): number {
    const { board } = this.about;
    const slices = jobs.flatMap((job) => job.slices);
    const idleHz = board.points[idleRule(board, false).idleSpeed].hz;
    if (slices.every(({ hz }) => hz === idleHz)) return 0;
    return Math.max(...slices.map(({ end }) => end)) + board.costs.closeCycles / idleHz;
  }

  private sendPiece(roomBytes: number): void {
    // The line's end comes early in a calm of its own, since the board then has to check and unpack the plan.
    const pieceBytes = Math.min(
      this.unsent.length - 1,
      MOST_PIECE_BYTES,
      Math.max(LEAST_PIECE_BYTES, roomBytes),
    );
    const piece = this.unsent.slice(0, Math.max(1, pieceBytes));
    this.unsent = this.unsent.slice(piece.length);
    this.port.write(piece);
  }

  /**
   * For a slow link, over which a piece reaches the board only in its next frame. Filler, which the line's
   * start erases, takes the switches instead. Returns false if the line is too long for one calm.
   */
  private sendWhole(frame: Frame): boolean {
    const text = "\0".repeat(this.bytesIn(this.busySeconds(frame))) + planLine(this.underWay!);
    if (text.length > Math.min(MOST_WHOLE_BYTES, this.bytesIn(this.about.frameSeconds))) return false;
    this.unsent = "";
    this.port.write(text);
    return true;
  }

  private bytesIn(seconds: number): number {
    return Math.floor(seconds / this.port.wireSeconds(1));
  }

  private noteFailure(): void {
    this.underWay = undefined;
    if (++this.failedTries !== TRIES_BEFORE_NOTICE) return;
    this.onNotice(
      `The board has not taken the plan in ${TRIES_BEFORE_NOTICE} tries, and keeps its old one while we go on trying. ` +
        "Check the wire to its RX pin; a higher baud helps where frames have little slack.",
    );
  }
}

/** The command that either kernel takes. A damaged plan fails its checksum and is ignored. */
function planLine({ worstCycles, firstStep, steps }: Plan): string {
  const floats = [worstCycles, firstStep, steps].flatMap((table) => Array.from(table));
  const bytes = Buffer.alloc(4 * floats.length);
  floats.forEach((value, index) => bytes.writeFloatLE(value, 4 * index));
  const base64 = bytes.toString("base64");
  return `${FRESH_LINE}$P("${base64}",${crc32(base64) >>> 0})\n`;
}
