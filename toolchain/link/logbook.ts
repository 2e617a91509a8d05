/** What `dvs log` keeps of a capture or a live board: the frame log, its totals, and what could not be read. */
import { isFrame, isHeader, type LogHeader, type LogLine } from "../../formats/frame-log";
import { type Summary, Tally } from "../../formats/summary";
import type { Build } from "../build/build";
import type { About } from "../../formats/wire/about";
import { Decoder } from "../../formats/wire/decoder";
import { counted, eventNotices } from "../../formats/event-text";

export interface LogOptions {
  /** Gives exceptions their source lines, if it is the build that the board runs. */
  app?: Pick<Build, "id" | "placeOf">;
  /** Keep no more frames than this. Those whose records are missing count. */
  frames?: number;
  onLine?(line: LogLine): void;
  /** A line that the app or the console printed. */
  onOutput?(line: string): void;
  /** Something has happened that the user should know of. */
  onNotice?(sentence: string): void;
}

export interface LiveLogOptions extends LogOptions {
  seconds?: number;
  /** Ends the log, as the limits on frames and seconds do. */
  signal?: AbortSignal;
}

/** Node fires a longer timer at once. */
export function timerMs(seconds: number): number {
  return Math.min(1000 * seconds, 2 ** 31 - 1);
}

export interface LogSummary extends Summary {
  /** Lines that began or ended like a record, and were none. */
  damagedRecords: number;
}

export interface LogResult {
  summary: LogSummary;
  /** What is not in the totals, a sentence each. */
  remarks: string[];
}

export class Logbook {
  readonly decoder: Decoder;
  private readonly tally = new Tally();
  private readonly noticeOf = eventNotices();
  private frameCount = 0;
  /** The board has said that its scheduler was halted, and has not started again. */
  isHalted = false;

  constructor(
    private readonly options: LogOptions,
    onAbout?: (about: About, booted: boolean) => void,
  ) {
    this.decoder = new Decoder({
      source: "log",
      onLine: (line) => this.add(line),
      onOutput: (line) => this.isFull || options.onOutput?.(line),
      onAbout: (about, booted) => {
        this.isHalted = false;
        onAbout?.(about, booted);
      },
      onHalted: () => {
        if (!this.isHalted)
          options.onNotice?.("The scheduler was halted. It starts again when the board does.");
        this.isHalted = true;
      },
      placeOf: (stack, build) => (build === options.app?.id ? options.app.placeOf(stack) : undefined),
    });
  }

  get header(): LogHeader | undefined {
    return this.tally.header;
  }

  get isFull(): boolean {
    return this.frameCount >= (this.options.frames ?? Infinity);
  }

  close(): LogResult {
    this.decoder.end();
    const { unexplainedFrames, scanner } = this.decoder;
    const remarks = [];
    if (scanner.damagedRecords > 0)
      remarks.push(`Left out: ${counted(scanner.damagedRecords, "damaged record")}.`);
    if (unexplainedFrames > 0) {
      remarks.push(`Left out: ${counted(unexplainedFrames, "frame")} of an app that never said what it is.`);
    }
    if (scanner.newerRecords > 0) {
      remarks.push(
        `Left out: ${counted(scanner.newerRecords, "record")} from a newer release. Update espruino-dvs.`,
      );
    }
    return { summary: { ...this.tally.summary(), damagedRecords: scanner.damagedRecords }, remarks };
  }

  private add(line: LogLine): void {
    const { app, onLine, onNotice } = this.options;
    if (this.isFull) return;
    this.tally.add(line);
    onLine?.(line);
    if (isFrame(line)) this.frameCount++;
    else if (!isHeader(line)) {
      if (line.event === "gap") this.frameCount += line.frames;
      const notice = this.noticeOf(line);
      if (notice) onNotice?.(notice);
    } else if (app && app.id !== line.build) {
      onNotice?.(
        `The board runs build ${line.build} and the app is now ${app.id}, so errors get no source line.`,
      );
    }
  }
}
