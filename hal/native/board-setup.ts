/** What the native driver is linked with. The build binds these names to constants, and to a port. */
import type { int } from "../int";
import type { BootPort, Port } from "../ports/port";

export interface Settings {
  topSpeed: int;
  topMegahertz: int;
  /** The slowest speed while a USB host is active. */
  usbSpeed: int;
  /** The frame, and the same again exactly: whole seconds, then microseconds, then nanoseconds. */
  frameSeconds: number;
  frameWholeSeconds: int;
  frameMicros: int;
  frameNanos: int;
  /** How long after boot the firmware's clocks can be trusted. */
  settleMicros: int;
  deepSleep: boolean;
  /** How long entering and leaving Stop mode may take together. */
  stopSeconds: number;
  /** How long a stay in it must last to save what they cost. */
  stopPaysMicros: int;
  /** 0 for no watchdog. */
  watchdogSeconds: number;
  sendsRecords: boolean;
  outboxBytes: int;
  /** The backlog up to which an ordinary record is taken. */
  leewayBytes: int;
  /** What the app does, as far as the build can see. */
  queuesPrints: boolean;
  readsClock: boolean;
  setsTimers: boolean;
  movesConsole: boolean;
  /** Its long jobs give way, so a timer that a job sets has to be noticed at once. */
  noticesTimers: boolean;
  holdsTopSpeed: boolean;
  hasCompiledTasks: boolean;
}

export declare const settings: Settings;
export declare const port: Port;
export declare const bootPort: BootPort;

/** What only the JavaScript in `boot/` needs. */
export declare const boot: {
  /** Its keys are what `process.env.BOARD` may say. False if any board will do. */
  boardIds: Record<string, 1> | false;
  /** Of the machine code with all its data. */
  imageBytes: int;
  /** Of the machine code that is freed with the loader. */
  startUpBytes: int;
  /** 0 to leave the console as it boots. */
  baud: int;
  txPin: string;
  rxPin: string;
};

/** Where each function of the entry module starts. Offsets from `imageBytes` on are in the start-up code. */
export declare const entries: Record<string, int>;
