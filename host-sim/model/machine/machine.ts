/** The hardware under the model: virtual time, energy, the serial ports and the watchdog. It outlasts a reset. */
import type { Board } from "../../../hal/description";
import type { Meter } from "../interpreter/meter";
import type { Value } from "../interpreter/values";
import { PowerMeter } from "./power-meter";

/** A serial port, with the firmware's buffers for it. Text is one character a byte. */
export interface Wire {
  readonly queuedBytes: number;
  /** When `takeReceived` next has something. Infinity too where an interrupt will tell of it. */
  readonly nextArrival: number;
  /** The far end follows. */
  setup(baud: number): void;
  /** Blocks while the buffer is full. */
  write(text: string): void;
  flush(): void;
  /** What has arrived, less what the buffer could not hold. */
  takeReceived(): string;
  /** The far end starts to send, after whatever it is still sending. */
  receive(text: string, from?: number): void;
  /** What has reached the far end since the last call. */
  takeSent(): string;
}

export interface Edge {
  pin: string;
  state: boolean;
  at: number;
}

/** The changes of the watched pins, kept until the interpreter takes them. */
export interface Edges {
  /** As `Wire.nextArrival`. */
  readonly nextAt: number;
  /** False if the pin cannot be watched beside those that are. */
  watch(pin: string, on: boolean): boolean;
  take(): Edge[];
}

/** What would be a HardFault, or would wreck the interpreter's memory. The message names the cause. */
export class Crash extends Error {}

export abstract class Machine extends PowerMeter {
  abstract readonly edges: Edges;
  abstract readonly hz: number;
  /** The ports on which the machine itself plays the script. */
  readonly scriptedPorts: string[] = [];
  /** The firmware keeps going round its idle loop, as it does for a USB host. */
  neverSleeps = false;

  constructor(
    board: Board,
    readonly meter: Meter,
  ) {
    super(board);
  }

  /** Since power-up. Asking lets the hardware catch up with the meter. */
  abstract get seconds(): number;
  abstract get garbledBytes(): number;
  /** The watchdog has bitten, or the program has asked for a reset. */
  abstract get wantsReset(): boolean;

  /** What the meter will read at that time, or at the hardware's next event if that is sooner. */
  abstract cyclesAt(seconds: number): number;
  /** Waits awake, as the firmware does for a peripheral. */
  abstract spin(seconds: number): void;
  /** True once it has woken, at `wakeAt` or by an interrupt. If `limit` or a reset comes first, the next call sleeps on. */
  abstract sleep(state: "sleep" | "stop", wakeAt: number, limit: number): boolean;
  /** Calls `action` at that very time, whatever the program is doing. Time stands still meanwhile. A new call replaces the last. */
  abstract stopAt(seconds: number, action: () => void): void;
  /** Resets the chip, and sets it up as the firmware does before the boot code. */
  abstract powerUp(): void;
  /** By the firmware's name for the port. */
  abstract wire(port: string): Wire;
  /** `E.setClock`. */
  abstract setClock(options: Value): number;
  abstract enableWatchdog(seconds: number): void;
  abstract kickWatchdog(): void;

  /** Lets all happen that is due by now, before the program meets the world. */
  catchUp(): void {
    void this.seconds;
  }

  /** What the program has done to the hardware, since the last call, that has no model. */
  takeGaps(): string[] {
    return [];
  }
}
