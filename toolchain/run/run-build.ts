/** Runs a build on the model or on the real firmware, and reads what the board sends as `dvs log` would. */
import { eventNotices, eventText } from "../../formats/event-text";
import { readable } from "../../formats/files/text";
import { isFrame, isHeader, type LogEvent, type LogLine } from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import { type Summary, Tally } from "../../formats/summary";
import { Decoder } from "../../formats/wire/decoder";
import type { FirmwareImage } from "../../host-sim/stm32f4/firmware-image";
import type { Inputs } from "../../host-sim/world/signals";
import { Emulator, hasChip } from "../../host-sim/model/emulator";
import type { Residency } from "../../host-sim/model/machine/power-meter";
import type { Build } from "../build/build";
import type { LogOptions } from "../link/logbook";
import { FirmwareRun } from "./firmware-run";
import { StopReasons } from "./stop-reasons";
import { Recording, type RecordingFiles } from "./recording";
import { TimedLog } from "./timed-log";
import { Troubles } from "./troubles";

export interface RunOptions extends Omit<LogOptions, "app"> {
  frames: number;
  /** Ends the run sooner. */
  isEnough?(): boolean;
  /** For `Math.random` and the inputs' noise; 1 by default. */
  seed?: number;
  inputs?: Inputs;
  /** A USB host is attached and reading. */
  usb?: boolean;
  /** Without one, the model of Espruino runs the app. */
  image?: FirmwareImage;
  record?: RecordingFiles;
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
/** Until the first frame, which a run with no job in it knows only by when its record came. */
const FIRST_STEP_SECONDS = 0.01;

export function runBuild(build: Build, options: RunOptions): RunResult {
  const run = new Run(build, options);
  while (!run.isOver) run.digest(run.board.run(run.longestStepSeconds));
  const unwritten = run.recording?.write(run.failure !== undefined);
  return { summary: run.summary(), failure: run.failure ?? unwritten };
}

/** Its owner runs the board, step by step, and gives it what the board sent in each. */
export class Run {
  /** Why it ended before its last frame, if it did. */
  failure?: string;
  readonly board: Emulator | FirmwareRun;
  readonly recording?: Recording;
  private readonly decoder: Decoder;
  private readonly log: TimedLog;
  private readonly troubles: Troubles;
  private readonly stopReasons?: StopReasons;
  private readonly tally = new Tally();
  private readonly noticeOf = eventNotices();

  private readonly patienceSeconds: number;
  private framesLogged = 0;
  private lastLoggedFrame = -1;
  private progress = { seconds: 0, resets: 0, heardFrame: -1 };
  /** The boot whose origin is known, and whether a job has shown it exactly. */
  private timed?: { resets: number; exactly: boolean };
  private lastJob?: { task: string; frame: number };
  private driverFault?: string;
  private stepFrom = 0;

  constructor(
    private readonly build: Build,
    private readonly options: RunOptions,
  ) {
    const { seed, inputs, image, usb = false } = options;
    if (usb && !hasChip(build.board))
      throw new InputError(
        `The emulated ${build.board.name} has no USB: only a Pico and a WiFi do. Leave out --usb.`,
      );
    const patienceSeconds = (this.patienceSeconds = PATIENCE_SECONDS + PATIENCE_FRAMES * build.frameSeconds);
    const shared = { seed, inputs, usb, patienceSeconds, onJob: this.noteJob.bind(this) };
    this.board = image
      ? new FirmwareRun(build, image, shared)
      : new Emulator({ board: build.board, code: build.code, ...shared });
    this.board.signals.startsAt = Infinity;
    this.recording = options.record && new Recording(build, this.board, options.record);
    this.troubles = new Troubles(build, this.board, options.onNotice);
    if (build.policy.deepSleep === "on")
      this.stopReasons = new StopReasons(build, this.board.world.outputs, usb);
    this.log = new TimedLog(this.board.chip, build.frameSeconds, (line) => {
      this.tally.add(line);
      this.stopReasons?.add(line);
      if (isFrame(line)) this.recording?.addFrame(line, this.log.endOf(line.frame - 1));
      options.onLine?.(line);
    });
    this.decoder = new Decoder({
      source: "run",
      onLine: (line) => this.receive(line),
      onOutput: (line) => this.isPastLastFrame || options.onOutput?.(readable(line)),
      placeOf: (stack) => build.placeOf(stack),
    });
  }

  get isOver(): boolean {
    return this.failure !== undefined || (this.isComplete && this.log.isEmpty);
  }

  get longestStepSeconds(): number {
    const isStarting = !this.timed && this.board.seconds < PATIENCE_SECONDS;
    return Math.min(this.build.frameSeconds / 2, isStarting ? FIRST_STEP_SECONDS : Infinity);
  }

  digest(sent: string): void {
    const { board, log } = this;
    this.decode(sent);
    this.troubles.look();
    const failure = (this.failure = this.isComplete ? undefined : this.findFailure());
    // Frames that wait for a job to end will wait no longer.
    if (failure) this.decoder.end();
    log.release(failure || board.stuck ? Infinity : board.seconds);
    if (failure && board instanceof FirmwareRun) board.refuseDamagedImage();
    const neverStopped = this.isOver && !failure && this.stopReasons?.verdict(board.residency());
    if (neverStopped) this.options.onNotice?.(neverStopped);
  }

  summary(): RunSummary {
    const { garbledBytes, notModelled } = this.board;
    const summary = { ...this.tally.summary(), residency: this.board.residency(), garbledBytes };
    if (this.stopReasons?.verdict(summary.residency))
      summary.raceEnergyJ = this.stopReasons.withoutStop.summary().raceEnergyJ;
    return { ...summary, notModelled: [...notModelled.keys()] };
  }

  private get isComplete(): boolean {
    return this.framesLogged >= this.options.frames || this.options.isEnough?.() === true;
  }

  /** The run goes on past its last frame while a job that began in it is open. */
  private get isPastLastFrame(): boolean {
    return (
      this.framesLogged + Math.max(0, this.decoder.lastHeardFrame - this.lastLoggedFrame) >=
      this.options.frames
    );
  }

  private decode(sent: string): void {
    const { board, decoder, stepFrom: from } = this;
    const { frameSeconds } = this.build;
    this.stepFrom = board.seconds;
    decoder.push(sent);
    const heardFrame = decoder.lastHeardFrame;
    if (heardFrame >= 0 && heardFrame !== this.progress.heardFrame) {
      this.noteProgress();
      if (this.timed?.resets !== board.resets) this.setOrigin(from - heardFrame * frameSeconds, false);
    }
    if (!board.stuck && this.timed?.resets === board.resets)
      decoder.passFrame(this.log.frameAt(board.seconds));
  }

  private noteProgress(): void {
    this.progress = {
      seconds: this.board.seconds,
      resets: this.board.resets,
      heardFrame: this.decoder.lastHeardFrame,
    };
  }

  private noteJob(task: number, frame: number, wokeAt: number): void {
    if (this.timed?.resets !== this.board.resets || !this.timed.exactly)
      this.setOrigin(wokeAt - frame * this.build.frameSeconds, true);
    this.lastJob = { task: this.build.tasks[task], frame };
  }

  private setOrigin(seconds: number, exactly: boolean): void {
    const { resets, signals } = this.board;
    this.log.setOrigin(seconds, this.timed?.resets !== resets);
    const framesLeft = this.options.frames - this.framesLogged + this.lastLoggedFrame + 1;
    this.recording?.expectEnd(seconds + framesLeft * this.build.frameSeconds);
    if (signals.startsAt === Infinity) signals.startsAt = seconds;
    this.timed = { resets, exactly };
  }

  private receive(line: LogLine): void {
    const event = isFrame(line) || isHeader(line) ? undefined : line;
    // The board tells of dropped output only after the frame's record.
    if (this.isComplete && event?.event !== "output-dropped") return;
    if (isFrame(line)) {
      this.framesLogged++;
      this.lastLoggedFrame = line.frame;
      if (line.frame > this.decoder.lastHeardFrame) this.noteProgress();
    }
    if (event) this.noteEvent(event);
    this.log.add(line);
  }

  private noteEvent(event: LogEvent): void {
    if (event.event === "fault") return void (this.driverFault = eventText(event));
    if (event.event === "reboot") this.lastLoggedFrame = -1;
    if (event.event === "gap") {
      // A gap's totals cannot be put down to its frames, so only a gap with none can be cut to length.
      if (event.lost === 0 && event.jobs === undefined)
        event.frames = event.unsent = Math.min(event.frames, this.options.frames - this.framesLogged);
      this.framesLogged += event.frames;
      this.lastLoggedFrame += event.frames;
    }
    const notice = this.noticeOf(event);
    if (notice) this.options.onNotice?.(notice);
    if (event.event !== "error") return;
    this.troubles.look();
    this.troubles.noteError();
  }

  private findFailure(): string | undefined {
    const { board, lastJob, progress } = this;
    const job = lastJob ? ` The last job to start was ${lastJob.task}, in frame ${lastJob.frame}.` : "";
    const ended = this.driverFault ?? this.troubles.stuck(this.patienceSeconds, job);
    if (ended) return ended;
    if (board.resets - progress.resets > MOST_RESETS_WITHOUT_A_FRAME)
      return `The board restarts again and again before it has reported a frame.${job}`;
    if (board.seconds <= progress.seconds + 2 * this.patienceSeconds) return undefined;
    return this.timed
      ? `The board has stopped reporting frames.${job}`
      : "No frame ran, because the app's top-level code did not reach its end.";
  }
}
