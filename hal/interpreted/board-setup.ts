/** What the Espruino HAL is linked with. The build binds these names to a driver and to constants. */
import type { Driver } from "./driver";

export interface Settings {
  hz: ArrayLike<number>;
  topSpeed: number;
  topHz: number;
  slowestHz: number;
  /** Its real-time clock and its USB port need care. */
  isStm32f4: boolean;
  /** The build has no facts of the board's firmware. */
  isUnknown: boolean;
  baud: number;
  /** The app names a baud rate, and the console has a serial port. */
  setsBaud: boolean;
  /** That port's pins, or "" if they are not known. */
  txPin: string;
  rxPin: string;
  /** False if the app needs the firmware's timer queue for itself. */
  mayUseTimer: boolean;
  /** The app has code that runs on an event. */
  hasHandlers: boolean;
  /** The board has a Stop mode, and the policy allows it. */
  hasStop: boolean;
  deepSleep: boolean;
  /** How long entering and leaving Stop mode may take together. */
  stopSeconds: number;
  sendsRecords: boolean;
  /** 0 for no watchdog. */
  watchdogSeconds: number;
}

export declare const driver: Driver;
export declare const settings: Settings;
