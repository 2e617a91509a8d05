/** What a user's test sees of a board. */
import type { Summary } from "../../formats/summary";
import type { Bytes, I2CDevice, I2CFailure, OneWireDevice, SPIDevice } from "../../host-sim/world/devices";

export interface EmulateOptions {
  /** The file of a Pico's or a WiFi's real firmware. Without one, the model of Espruino runs the app. */
  firmware?: string;
  /** An input script: its file, or what such a file holds. By default APP.inputs.json, if it lies beside the app. */
  inputs?: string | object;
  /** For `Math.random` and the inputs' noise; 1 by default. */
  seed?: number;
  /** A USB host is attached and reading, so the console is on USB. Only on a Pico or a WiFi. */
  usb?: boolean;
}

export interface TestSummary extends Summary {
  /** Seconds in each state at each clock speed, since power-up. */
  residency: { hz: number; run: number; sleep: number; stop: number }[];
  garbledBytes: number;
  /** What the app used that the emulator has no model of, or that nothing is attached to. */
  notModelled: string[];
}

/** It is off until the first `run`, so the app's top-level code finds what the test has set and attached by then. */
export interface TestBoard {
  /** Emulated seconds since the first release. */
  readonly seconds: number;
  /** The lines that have reached the far end of the console, each with its "\n". */
  readonly printed: string;
  /** What `dvs run` would have remarked so far: the build's warnings, exceptions, and what is not modelled. */
  readonly notices: string[];

  /**
   * Lets so many emulated seconds pass, and stops there even in the middle of a job. The first call powers the board
   * up and counts from the first release. It rejects if the board hangs or crashes, or with what a device threw.
   */
  run(seconds: number): Promise<void>;

  /** Holds a pin at a level from 0 (ground) to 1 (the supply), in place of its script. From 0.5 up it reads as high. */
  setPin(pin: string, level: number | boolean): void;
  /** The level that the board puts on a pin, or the duty of its PWM. For an input, the level that it is given. */
  getPin(pin: string): number;

  /** It answers on whichever bus its address is called, in hardware or in software. */
  attachI2C(address: number, device: I2CDevice): void;
  failI2C(address: number, failure: I2CFailure): void;
  mendI2C(address: number): void;
  /** It hears every bus while its select pin is low. With null, it always does. */
  attachSPI(selectPin: string | null, device: SPIDevice): void;
  attachOneWire(pin: string, device: OneWireDevice): void;
  detachOneWire(pin: string, device: OneWireDevice): void;

  /** Starts typing at the console, at its baud rate. A command needs its "\n". */
  type(text: string): void;
  /** Starts sending to a port such as "Serial2", at the rate that the app has set. */
  writeSerial(port: string, data: string | Bytes): void;
  /** What the app has sent on that port since the last call. What goes to the console is in `printed` instead. */
  readSerial(port: string): Buffer;

  /** From Storage, a `StorageFile` too. Undefined if there is no such file. */
  readFile(name: string): Buffer | undefined;
  /** As `dvs run --json` gives it, of the frames that have ended together with their jobs. */
  summary(): TestSummary;
  /** Frees its memory at once. A board that is left open keeps no process alive. */
  close(): void;
}
