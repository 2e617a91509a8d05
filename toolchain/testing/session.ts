/** A run that a test steps through. It lives in the same thread as its board, and all that it takes and gives is plain data or a device. */
import type { FirmwareImage } from "../../host-sim/stm32f4/firmware-image";
import type { I2CDevice, I2CFailure, OneWireDevice } from "../../host-sim/world/devices";
import type { Inputs } from "../../host-sim/world/signals";
import type { SpiLink } from "../../host-sim/world/spi";
import type { Build } from "../build/build";
import { Run, type RunSummary } from "../run/run-build";

/** The first release is known only once it has passed, so the board goes up to it in steps this short. */
const STARTING_STEP_SECONDS = 0.0001;
/** So that a frame whose end is the step's end, but for rounding, counts as ended. */
const SLACK_SECONDS = 1e-8;

export interface SessionOptions {
  seed?: number;
  inputs?: Inputs;
  usb?: boolean;
  image?: FirmwareImage;
}

export interface Listener {
  onOutput(line: string): void;
  onNotice(sentence: string): void;
  onSerial(port: string, text: string): void;
}

/** What a test's board asks of a session, in whichever thread that is. */
export type Remote = Pick<
  Session,
  | "seconds"
  | "setPin"
  | "getPin"
  | "attachI2C"
  | "failI2C"
  | "attachSPI"
  | "attachOneWire"
  | "detachOneWire"
  | "send"
  | "readFile"
  | "summary"
> & {
  /** Returns why the board cannot go on, if that is so. */
  runUntil(seconds: number): string | undefined;
  close(): void;
};

export class Session {
  readonly run: Run;
  /** Seconds from the first release. */
  goal = -Infinity;
  private unsent: [bytes: string, port?: string][] = [];

  constructor(build: Build, options: SessionOptions, { onOutput, onNotice, onSerial }: Listener) {
    this.run = new Run(build, { ...options, frames: Infinity, onOutput, onNotice });
    this.run.board.world.onSerial = onSerial;
  }

  /** How long the board should run now. 0 once it is at the goal, or cannot go on. */
  nextStepSeconds(): number {
    const { run } = this;
    if (run.failure || this.goal < 0) return 0;
    if (!this.hasStarted) return STARTING_STEP_SECONDS;
    for (const message of this.unsent.splice(0)) run.board.send(...message);
    const left = this.goal + SLACK_SECONDS - this.seconds();
    return left > SLACK_SECONDS / 2 ? Math.min(left, run.longestStepSeconds) : 0;
  }

  /** Only for a board that can be left in the middle of a statement. */
  runUntil(seconds: number): string | undefined {
    this.goal = seconds;
    for (let step; (step = this.nextStepSeconds());) this.run.digest(this.run.board.run(step));
    return this.run.failure;
  }

  /** From the first release, and 0 until then. */
  seconds(): number {
    const { seconds, signals } = this.run.board;
    return Math.max(0, seconds - signals.startsAt);
  }

  setPin(pin: string, level: number): void {
    this.run.board.signals.hold(pin, level);
  }

  getPin(pin: string): number {
    return this.run.board.world.levelOf(pin);
  }

  attachI2C(address: number, device: I2CDevice): void {
    this.run.board.world.i2c.attach(address, device);
  }

  failI2C(address: number, failure: I2CFailure | undefined): void {
    this.run.board.world.i2c.fail(address, failure);
  }

  attachSPI(selectPin: string | undefined, link: SpiLink): void {
    this.run.board.world.spi.attach(selectPin, link);
  }

  attachOneWire(pin: string, device: OneWireDevice): void {
    this.run.board.world.oneWireAt(pin).attach(device);
  }

  detachOneWire(pin: string, rom: string): void {
    this.run.board.world.oneWireAt(pin).detach(rom);
  }

  /** What is sent before the first release waits for it, since no port listens yet. */
  send(bytes: string, port?: string): void {
    if (this.hasStarted) this.run.board.send(bytes, port);
    else this.unsent.push([bytes, port]);
  }

  readFile(name: string): Uint8Array | undefined {
    return this.run.board.readFile(name);
  }

  summary(): RunSummary {
    return this.run.summary();
  }

  /** The collector takes a board in this thread. */
  close(): void {}

  private get hasStarted(): boolean {
    return this.run.board.signals.startsAt < Infinity;
  }
}
