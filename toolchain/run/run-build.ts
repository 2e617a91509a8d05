/** Runs a build on the emulator, and reads what the board sends as `dvs log` would. */
import type { Residency } from "../../host-sim/emulator/machine/machine";
import type { Inputs } from "../../host-sim/emulator/board/signals";
import { type CodePlace, Emulator } from "../../host-sim/emulator/emulator";
import { type Frame, isFrame, isHeader, type LogLine } from "../../formats/frame-log";
import { type Summary, Tally } from "../../formats/summary";
import type { Build } from "../build/build";
import { readable } from "../../formats/files/text";
import { Decoder } from "../../formats/wire/decoder";
import { counted, eventText } from "../../formats/event-text";
import type { LogOptions } from "../link/logbook";
import { EnergyAccount } from "./energy-account";

export interface RunOptions extends Omit<LogOptions, "app"> {
  frames: number;
  /** For `Math.random` and the inputs' noise; 1 by default. */
  seed?: number;
  inputs?: Inputs;
}

export interface RunSummary extends Summary {
  /** Since power-up, so with the time before the first frame. */
  residency: Residency[];
  garbledBytes: number;
  /** What the app used that the emulator has no model of. */
  notModelled: string[];
}

export interface RunResult {
  summary: RunSummary;
  /** Why the run ended before its last frame, if it did. */
  failure?: string;
}

/** How long the board may go without ending a frame: these seconds, and these frames. */
const PATIENCE_SECONDS = 30;
const PATIENCE_FRAMES = 5;
const MOST_RESETS_WITHOUT_A_FRAME = 3;
const MEMORY_CHECK_SECONDS = 1;

export function runBuild(build: Build, options: RunOptions): RunResult {
  return new Run(build, options).finish();
}

class Run {
  private readonly emulator: Emulator;
  private readonly decoder: Decoder;
  private readonly tally = new Tally();
  private readonly energy = new EnergyAccount();

  private readonly patienceSeconds: number;
  private readonly told = new Set<string>();
  /** When frame 0 was released, for each boot whose records are still to come. */
  private readonly origins: number[] = [];
  private framesLogged = 0;
  private lastFrame = { seconds: 0, resets: 0 };
  private lastJob?: { task: string; frame: number; resets: number };
  private memoryCheckedAt = 0;
  /** Lines wait here behind a frame whose idle time, and so whose energy, is not over yet. */
  private readonly waiting: LogLine[] = [];

  constructor(
    private readonly build: Build,
    private readonly options: RunOptions,
  ) {
    this.patienceSeconds = PATIENCE_SECONDS + PATIENCE_FRAMES * build.frameSeconds;
    this.emulator = new Emulator({
      board: build.board,
      code: build.code,
      seed: options.seed,
      inputs: options.inputs,
      patienceSeconds: this.patienceSeconds,
      onJob: (task, frame, wokeAt) => this.noteJob(task, frame, wokeAt),
    });
    this.emulator.signals.startsAt = Infinity;
    this.emulator.chip.onSettle = (seconds, joules) => this.energy.mark(seconds, joules);
    this.decoder = new Decoder({
      source: "run",
      onLine: (line) => this.receive(line),
      onOutput: (line) => this.isComplete || options.onOutput?.(readable(line)),
      placeOf: (stack) => build.placeOf(stack),
    });
  }

  finish(): RunResult {
    const { emulator } = this;
    let failure: string | undefined;
    while (!failure && (!this.isComplete || this.waiting.length > 0)) {
      this.decoder.push(emulator.run(this.build.frameSeconds / 2));
      this.tellOfTrouble();
      if (!this.isComplete) failure = this.failure();
      this.release(failure || emulator.stuck ? Infinity : emulator.seconds);
    }
    const { garbledBytes, notModelled } = emulator;
    const summary = { ...this.tally.summary(), residency: emulator.residency(), garbledBytes };
    return { summary: { ...summary, notModelled: [...notModelled.keys()] }, failure };
  }

  private get isComplete(): boolean {
    return this.framesLogged >= this.options.frames;
  }

  private noteJob(task: number, frame: number, wokeAt: number): void {
    const { resets, signals, chip } = this.emulator;
    if (this.lastJob?.resets !== resets) {
      const origin = wokeAt - frame * this.build.frameSeconds;
      this.origins.push(origin);
      if (!this.lastJob) {
        signals.startsAt = origin;
        // The time before the first frame belongs to none.
        chip.settle();
        this.energy.takeUntil(origin);
      }
    }
    this.lastJob = { task: this.build.tasks[task], frame, resets };
  }

  private receive(line: LogLine): void {
    const event = isFrame(line) || isHeader(line) ? undefined : line;
    // The board tells of dropped output only after the frame's record.
    if (this.isComplete && event?.event !== "output-dropped") return;
    if (isFrame(line)) {
      this.framesLogged++;
      this.lastFrame = { seconds: this.emulator.seconds, resets: this.emulator.resets };
    } else if (event?.event === "gap") {
      // Jobs lost in a gap cannot be put down to its frames, so only a gap with none can be cut to length.
      if (event.lost === 0)
        event.frames = event.unsent = Math.min(event.frames, this.options.frames - this.framesLogged);
      this.framesLogged += event.frames;
    }
    if (event) this.options.onNotice?.(eventText(event));
    this.waiting.push(line);
  }

  /** Passes on the lines of the frames that have ended by `seconds`. */
  private release(seconds: number): void {
    for (let line; (line = this.waiting[0]); this.waiting.shift()) {
      if (isFrame(line)) {
        if (this.endOf(line) > seconds) return;
        line.energyJ = this.energy.takeUntil(this.endOf(line));
      } else if (!isHeader(line) && line.event === "reboot" && this.origins.length > 1) this.origins.shift();
      this.tally.add(line);
      this.options.onLine?.(line);
    }
  }

  private endOf({ frame }: Frame): number {
    return (this.origins[0] ?? 0) + (frame + 1) * this.build.frameSeconds;
  }

  private tellOfTrouble(): void {
    const { emulator } = this;
    for (const [what, place] of emulator.notModelled) {
      this.tellOnce(what, () => `Not modelled${this.at(place)}: ${what}.`);
    }
    for (const { message, stack } of emulator.uncaught.splice(0)) {
      this.tellOnce(
        message + stack,
        () =>
          `Uncaught outside the tasks${this.at(stack.match(/\.bootcde:\d+:\d+/g)?.join(" "))}: ${message}`,
      );
    }
    const { family, title, variableBlocks } = emulator.facts;
    if (!family || emulator.seconds < this.memoryCheckedAt + MEMORY_CHECK_SECONDS) return;
    this.memoryCheckedAt = emulator.seconds;
    const blocks = emulator.blocksInUse();
    if (blocks <= variableBlocks) return;
    this.tellOnce(
      "memory",
      () =>
        `The app holds about ${counted(blocks, "block")} of memory, and the ${title} would run out at ${counted(variableBlocks, "block")}. Use typed arrays, or keep less.`,
    );
  }

  private tellOnce(key: string, sentence: () => string): void {
    if (!this.told.has(key)) this.options.onNotice?.(sentence());
    this.told.add(key);
  }

  private failure(): string | undefined {
    const { emulator, lastJob, lastFrame } = this;
    const job = lastJob ? ` The last job to start was ${lastJob.task}, in frame ${lastJob.frame}.` : "";
    const patience = `${Math.round(this.patienceSeconds)} s`;
    if (emulator.stuck) {
      return (
        `Code that cannot be stopped has run for ${patience}${this.at(emulator.stuck.place)}, so a board would hang.${job} ` +
        "Make it end, or set watchdogMs."
      );
    }
    if (emulator.resets - lastFrame.resets > MOST_RESETS_WITHOUT_A_FRAME) {
      return `The board restarts again and again before it has reported a frame.${job}`;
    }
    const isSilent = emulator.seconds > lastFrame.seconds + 2 * this.patienceSeconds;
    if (!isSilent) return undefined;
    return lastJob
      ? `The board has stopped reporting frames.${job}`
      : "No frame ran, because the app's top-level code did not reach its end.";
  }

  /** ", at app.ts:12", if the place is in the app. */
  private at(where: CodePlace | string | undefined): string {
    const place =
      where &&
      this.build.placeOf(typeof where === "string" ? where : `.bootcde:${where.line}:${where.column}`);
    return place ? `, at ${place}` : "";
  }
}
