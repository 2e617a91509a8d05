import type { int } from "../int";

/**
 * What the native driver asks of a chip, in machine code. `template/` is a blank port to copy.
 *
 * A *tick* is a microsecond, and a count of them wraps at 32 bits. Unless it says otherwise, a function is called
 * with interrupts masked or from the timer's interrupt, and does not wait.
 */
export interface Port extends Masking, Timer, Interrupts, Switch, Sleep, Serial {
  RAM_START: int;
  /** Makes the watch of `BootPort.watchSignal` fall due. The firmware may drop it, and two may count as one. */
  raiseSignal(): void;
  /** With interrupts open: raises the signal, and says whether the firmware's handler has taken it. */
  testSignal(): boolean;
  feedWatchdog(): void;
}

interface Masking {
  /** Keeps out every interrupt that passes through us. Pairs of these calls nest, in a handler too. */
  maskInterrupts(): int;
  restoreInterrupts(mask: int): void;
}

interface Timer {
  /** The ticks start at 0. They keep their rate at every speed and in sleep, and may stand still in Stop mode. */
  startTimer(): void;
  stopTimer(): void;
  /** Needs no mask. It is right for `LONGEST_WAIT_MICROS` after an `updateTicks`, and a little longer. */
  readTicks(): int;
  /** The ticks, right even if the core has stalled for a flash erase since the last call. */
  updateTicks(): int;
  LONGEST_WAIT_MICROS: int;
  /** Replaces the last request. A time already past interrupts at once. An interrupt may also come for nothing. */
  interruptAfter(ticks: int, micros: int): void;
  /** The first thing that the timer's handler does. */
  acknowledgeTimer(): void;
  /** Needs no mask. The core's cycles, which wrap at 32 bits and may stand still in sleep. */
  readCycles(): int;
}

interface Interrupts {
  /**
   * Sends the timer's interrupt to `onTimer`, and to `onFirmware` each of the firmware's that can end a sleep
   * or reads the time. None of these may cut into `onTimer`. `room` is as `BootPort` asks for it.
   */
  takeInterrupts(room: int, onTimer: int, onFirmware: int): void;
  /** Afterwards neither handler runs again, even if it was pending. */
  returnInterrupts(): void;
  /** In `onFirmware`: which one this is. The firmware's own tick and its console's port have these numbers. */
  activeInterrupt(): int;
  TICK_INTERRUPT: int;
  SERIAL_INTERRUPT: int;
  /** Before the firmware's handler: will the app hear of this, as of a pin's edge or a byte received? */
  bringsEvent(interrupt: int): boolean;
  /** With interrupts open. A tick that `correctFirmwareClock` has raised is served first. */
  runFirmwareHandler(interrupt: int): void;
}

interface Switch {
  /** It changes no peripheral's rate, and damages no byte on a wire. */
  setSpeed(speed: int): void;
  /** Just before the top speed is left, and just after it is back. The firmware's time is right at both. */
  takeFirmwareClock(): void;
  returnFirmwareClock(): void;
  /** In between: sets the firmware's time right. It must be called by `firmwareTickDue()`, or soon after. */
  correctFirmwareClock(): void;
  firmwareTickDue(): int;
}

interface Sleep {
  /** Directly in `onTimer`: did it come in the firmware's sleep? A wrong no costs only energy. */
  cameInSleep(): boolean;
  /** In `onFirmware`: has this interrupt ended Stop mode? */
  wokeFromStop(): boolean;
  /** While true, the core sleeps on after an interrupt, and the interpreter does not notice. */
  stayAsleep(stays: boolean): void;
  /** A clock that runs in Stop mode, perhaps a tenth off. It counts up, and wraps after `RTC_TURN_SECONDS`. */
  readRtc(): int;
  rtcCountsPerSecond(): int;
  RTC_TURN_SECONDS: int;
}

interface Serial {
  startSerial(): void;
  /** Sends from memory on the console's port, and wakes nobody. Neither we nor the firmware may be sending. */
  startTransfer(address: int, count: int): void;
  isTransferring(): boolean;
  /** Of the latest transfer. The bytes before these may be overwritten. */
  bytesLeft(): int;
  /** Cuts off a transfer, if there is one, and waits until it reads no more. */
  stopTransfer(): void;
  /** At the present baud rate, rounded down. It is 0 for a port that the app has shut. */
  byteMicros(): int;
  /** Has the last bit of the last byte left? */
  isLineQuiet(): boolean;
  /** Does the firmware have bytes to send? While that is set to false, they wait in its buffer. */
  isFirmwareSending(): boolean;
  setFirmwareSending(sends: boolean): void;
  /** Before the firmware's handler: is this a USB plug going in, or a host's reset or start of frame? */
  comesFromUsbHost(interrupt: int): boolean;
  /** Needs no mask. Can one packet be written without waiting? */
  isUsbBeingRead(): boolean;
}

/** What the loader asks of a chip, in Espruino's JavaScript. */
export interface BootPort {
  /** Is the clock as at power-up? Nothing else is called if it is not. */
  hasBootClock(): boolean;
  /** The end of a sentence about the first thing that the port needs and cannot have. */
  findFault(): string | undefined;
  /** At top speed: readies the peripherals' clocks for `setSpeed`, or puts them back. The console keeps its rate. */
  setBuses(forSwitching: boolean): void;
  /** Sets a repeating watch that only `raiseSignal` fires, and changes no pin. Returns its id. */
  watchSignal(callback: () => unknown): number;
  /** Frees the watch from its pin again, once the firmware has set it up anew. */
  detachSignal(this: void): void;
  /** False once that watch is cleared, by whomever. */
  isSignalWatched(): boolean;
  /** `takeInterrupts` gets so many bytes from the first multiple of the alignment on. */
  VECTOR_BYTES: number;
  VECTOR_ALIGNMENT: number;
  /** For messages. */
  TIMER_NAME: string;
  SIGNAL_NAME: string;
}
