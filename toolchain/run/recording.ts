/** The files that `dvs run` can write beside its log: the waveforms, and the screen. */
import { writeOutput } from "../../formats/files/output";
import type { Frame } from "../../formats/frame-log";
import type { Emulator } from "../../host-sim/model/emulator";
import type { Build } from "../build/build";
import { FirmwareRun } from "./firmware-run";
import { pngOf } from "./screen";
import { Waveforms } from "./waveforms";

export interface RecordingFiles {
  vcd?: string;
  screen?: string;
}

/** Times are seconds from power-up. */
export class Recording {
  private readonly waveforms?: Waveforms;
  private picture?: Buffer;
  private lastFrameEndsAt = 0;

  constructor(
    private readonly build: Build,
    private readonly board: Emulator | FirmwareRun,
    private readonly files: RecordingFiles,
  ) {
    if (files.vcd !== undefined) this.waveforms = new Waveforms(build, board.world, board.chip);
    if (files.screen !== undefined && board instanceof FirmwareRun) board.watchScreen();
  }

  /** The run itself goes on a little longer, into a frame that may be half drawn. */
  expectEnd(seconds: number): void {
    if (this.files.screen !== undefined) this.board.at(seconds, () => this.takePicture());
  }

  addFrame(frame: Frame, releasedAt: number): void {
    this.waveforms?.addFrame(frame, releasedAt);
    this.lastFrameEndsAt = releasedAt + this.build.frameSeconds;
  }

  /** A run that has failed is written too, up to where it did. Returns why a file is missing, if one is. */
  write(hasFailed: boolean): string | undefined {
    const { board, files, waveforms } = this;
    const { startsAt } = board.signals;
    const until = hasFailed ? board.seconds : this.lastFrameEndsAt;
    if (waveforms) writeOutput(files.vcd!, waveforms.text(startsAt < Infinity ? startsAt : 0, until));
    if (files.screen === undefined) return undefined;
    if (!this.picture) this.takePicture();
    if (this.picture) return void writeOutput(files.screen, this.picture);
    return `${files.screen} was not written, because the app has made no buffer with Graphics.createArrayBuffer.`;
  }

  private takePicture(): void {
    const canvas = this.board.screen();
    this.picture = canvas && pngOf(canvas);
  }
}
