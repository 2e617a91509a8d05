/** What the stand-ins of `prelude.ts` share with the HAL, as the global `$I`. They are in separate bundles. */
export interface StandIns {
  /** The built-ins that they replace. */
  clearTimeout(this: void, id: number): void;
  getConsole(this: void): string | null;
  setConsole(this: void, device: unknown, options?: { force?: unknown }): void;
  setDeepSleep(this: void, allowed: boolean): void;

  /** The one `setTimeout` that the HAL has pending. */
  timerId?: number;
  /** The console's device, while the HAL has moved the console away from it. */
  awayConsole?: string | null;
  /** What the app last gave to `setConsole`. The firmware does not tell whether a console is forced. */
  consoleOptions?: { force?: unknown };
  forbidsStop?: boolean;

  /** Set from the HAL's start until it is halted. */
  scheduler?: Scheduler;
  /** The kernel's entry sets them. `save()` halts the scheduler, and it is started again afterwards. */
  halt(): void;
  start(): void;
  awaitsRestart?: boolean;
}

export interface Scheduler {
  /** The HAL's timer is gone, or its sleep is no longer as the app wants it. */
  setTimerAgain(): void;
  setCalendar(seconds: number, builtInSetTime: (seconds: number) => void): void;
  /** Returns false if the values can be printed at once. */
  queueLine(values: unknown[]): boolean;
}
