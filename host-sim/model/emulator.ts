/** An Espruino board in virtual time. The same code, inputs and seed always give the same run. */
import { type Board, topPoint } from "../../hal/description";
import { type Facts, factsOf } from "./board/facts";
import { BOOT_FILE, Firmware, type Hardware } from "./board/firmware";
import { type Inputs, randomStream, type Signals } from "../world/signals";
import { World } from "../world/world";
import { Meter } from "./interpreter/meter";
import type { Site } from "./interpreter/runtime";
import type { Canvas } from "./library/canvas";
import { storedText } from "./library/storage";
import { DescribedMachine } from "./machine/described";
import type { Machine } from "./machine/machine";
import type { Residency } from "./machine/power-meter";
import { Stm32Machine } from "./machine/stm32/stm32-machine";

/** From a reset to the boot code's first statement. */
const BOOT_SECONDS = 0.02;
const KERNEL_LEAD_SECONDS = 0.001;
const DEFAULT_PATIENCE_SECONDS = 60;

export interface EmulatorOptions {
  board: Board;
  /** The boot code. */
  code: string;
  /** For `Math.random` and the inputs' noise; 1 by default. */
  seed?: number;
  inputs?: Inputs;
  /** Code that runs this long without going idle counts as stuck, and ends the run; 60 by default. */
  patienceSeconds?: number;
  /** Told when the kernel starts a job, and when the board woke for it. */
  onJob?(task: number, frame: number, wokeAt: number): void;
  /** Records that go by DMA take their time on the wire, as on a board. Without this every one arrives. */
  pacesDma?: boolean;
  /** A host is attached and reading, so the console is on USB. Only on a Pico or a WiFi. */
  usb?: boolean;
  meter?: Meter;
}

/** A place in the boot code. Lines and columns count from 1, as in the board's stack traces. */
export interface CodePlace {
  line: number;
  column: number;
}

/** Is it modelled on the emulated STM32? The portable driver switches speed by a number of MHz, which only a described board takes. */
export function hasChip(board: Board): boolean {
  return (
    board.device?.driver === "stm32f4" || (factsOf(board).family === "STM32F4" && board.points.length === 1)
  );
}

export class Emulator {
  readonly chip: Machine;
  readonly world: World;
  readonly signals: Signals;
  readonly facts: Facts;
  /** What the code used that the emulator has no model of, and where it first did. */
  readonly notModelled = new Map<string, CodePlace | undefined>();
  /** Exceptions that nothing caught. The board prints them too. */
  readonly uncaught: { message: string; stack: string }[] = [];
  /** By the watchdog, `E.reboot`, `load` or `reset`. */
  resets = 0;
  private readonly hardware: Hardware;
  private firmware?: Firmware;

  constructor(private readonly options: EmulatorOptions) {
    const { board, code, seed = 1, inputs = {}, patienceSeconds = DEFAULT_PATIENCE_SECONDS } = options;
    const { meter = new Meter(), pacesDma = false } = options;
    const world = (this.world = new World(inputs, seed, {
      now: () => this.seconds,
      lacks: (what) => this.firmware?.notModelled(what),
    }));
    const signals = (this.signals = world.signals);
    const facts = (this.facts = factsOf(board));
    this.chip = hasChip(board)
      ? new Stm32Machine(board, meter, signals, !pacesDma, patienceSeconds * topPoint(board).hz)
      : new DescribedMachine(board, meter, signals, facts.console.device);
    if (options.usb && this.chip instanceof Stm32Machine) this.chip.plugInUsb();
    this.hardware = {
      facts,
      world,
      machine: this.chip,
      uart: this.chip.wire(options.usb ? "USB" : facts.console.device),
      // A board reads its code as bytes.
      files: new Map([[BOOT_FILE, Buffer.from(code).toString("latin1")]]),
      random: randomStream(seed),
      patienceSeconds,
      notModelled: (what, site) => this.notModelled.has(what) || this.notModelled.set(what, placeOf(site)),
      uncaught: (message, stack) => this.uncaught.push({ message, stack }),
    };
  }

  /** Since power-up. */
  get seconds(): number {
    return this.chip.seconds;
  }

  /** Set once code has run past the emulator's patience, or the core has met a fault. Nothing runs after that. */
  get stuck(): { place?: CodePlace; fault?: string } | undefined {
    const end = this.firmware?.end;
    return end?.reason === "stuck" ? { place: placeOf(end.site), fault: end.cause } : undefined;
  }

  /** How many locks machine code has on the interpreter's values. */
  get lockCount(): number {
    return this.firmware?.native.lockCount?.() ?? 0;
  }

  get garbledBytes(): number {
    return this.chip.garbledBytes;
  }

  /**
   * Runs for `seconds`, and on until the interpreter is idle. The first call powers the board up.
   * Returns the bytes that left the serial port, one character each.
   */
  run(seconds: number): string {
    const until = this.seconds + seconds;
    do {
      if (this.firmware && !this.firmware.end) this.firmware.step(until);
      else if (!this.stuck) this.boot();
    } while (this.seconds < until && !this.stuck);
    return this.collect();
  }

  /**
   * Runs for good, but stops for `onStop` at the very times that it asks for, even in the middle of a statement.
   * That is given what `run` would return, and returns the seconds until the next stop. The first is before power-up.
   */
  runWithStops(onStop: (sent: string) => number): never {
    const stop = (): void => this.chip.stopAt(onStop(this.collect()) + this.seconds, stop);
    for (stop(); ;) {
      if (this.stuck) stop();
      else if (this.firmware && !this.firmware.end) this.firmware.step(Infinity);
      else this.boot();
    }
  }

  /** Starts sending bytes to a serial port, by default the console's, at its baud rate. */
  send(bytes: string, port?: string): void {
    (port === undefined ? this.hardware.uart : this.chip.wire(port)).receive(bytes);
  }

  /** Calls `action` at that very time. A new call replaces the last. Not with `runWithStops`. */
  at(seconds: number, action: () => void): void {
    this.chip.stopAt(seconds, action);
  }

  screen(): Canvas | undefined {
    return this.firmware?.screen;
  }

  /** From Storage. */
  readFile(name: string): Buffer | undefined {
    const text = storedText(this.hardware.files, name);
    return text === undefined ? undefined : Buffer.from(text, "latin1");
  }

  /** Seconds spent running, asleep and stopped, for each clock speed. */
  residency(): Residency[] {
    return this.chip.residency();
  }

  /** An estimate of the variable blocks that the program holds. */
  blocksInUse(): number {
    return this.firmware?.blocksInUse() ?? 0;
  }

  private collect(): string {
    if (!this.stuck) this.chip.settle();
    for (const what of this.chip.takeGaps()) this.hardware.notModelled(what, undefined);
    this.firmware?.ports.passOnSent();
    return this.hardware.uart.takeSent();
  }

  private boot(): void {
    const end = this.firmware?.end;
    if (end) this.resets++;
    if (end?.reason !== "load") this.chip.powerUp();
    this.firmware?.ports.passOnSent();
    this.world.outputs.releaseAll(this.seconds);
    const firmware = (this.firmware = new Firmware(this.hardware));
    this.chip.spin(BOOT_SECONDS);
    firmware.boot(end?.reason === "load" ? end.file : BOOT_FILE);
    const { onJob } = this.options;
    // A kernel in machine code has been at work for a moment by the time that it wakes the interpreter.
    const wokeAt = (): number =>
      firmware.wokeAt - this.chip.wokeAt < KERNEL_LEAD_SECONDS ? this.chip.wokeAt : firmware.wokeAt;
    if (onJob) firmware.watchCalls("$T", (task, [frame]) => onJob(task, Number(frame), wokeAt()));
  }
}

function placeOf(site: Site | undefined): CodePlace | undefined {
  if (site?.source.file !== BOOT_FILE) return undefined;
  const { line, column } = site.source.lineAndColumn(site.offset);
  return { line, column: column + 1 };
}
