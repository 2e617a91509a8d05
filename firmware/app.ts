import type { Policy } from "./policy";

export interface Task {
  name: string;
  run: (frame: number) => void;
  /** The expected worst case in cycles. Without it, the build takes it from a profile. */
  wcec?: number;
  /** The task gets a job every so many frames, 1 by default. The job is due at the next one's release. */
  every?: number;
  /** The frame of its first job, 0 by default. */
  offset?: number;
  /** Its jobs never run below this clock speed. Other tasks, and sleep, still may. */
  minHz?: number;
  /** As the app's `compile`, for this task alone. */
  compile?: App["compile"];
}

export interface App extends Partial<Policy> {
  /** A built-in board's name, or the path of a board file relative to the app. */
  board: string;
  frameMs: number;
  /** They run in this order in every frame. */
  tasks: readonly Task[];
  /** Never run below this clock speed. The top speed pins the clock. */
  minHz?: number;
  /** While USB is attached, "hold" (the default) keeps the boot clock and "scale" switches as usual. */
  usb?: "hold" | "scale";
  /** The serial console's baud rate, if not the one that the board boots with. */
  baud?: number;
  /** "native" (the default) is machine code where the board has it. "interpreted" is safe mode, and needs far longer frames. */
  kernel?: "native" | "interpreted";
  /** The older spelling: "off" means `kernel: "interpreted"`. */
  jit?: "on" | "off";
  /** "off" sends no records, and leaves their code out of the bundle. What a job throws is then printed as text. */
  telemetry?: "on" | "off";
  /**
   * Turns the tasks into machine code. "exact" keeps JavaScript's numbers, and "float" keeps fractions in single precision.
   * "off" by default.
   */
  compile?: "off" | "exact" | "float";
  /** Reboot the board when no frame has ended for this long. */
  watchdogMs?: number;
  /** What the build would refuse, by the names that it gives, such as "eval". Such code throws if it is reached. */
  allow?: readonly string[];
}

/** Declares an app. Make the result the default export of the file that you give to `dvs`. */
export function defineApp(app: App): App {
  return app;
}

/** Runs `action` to its end even if the job's time-out passes meanwhile. */
export function uninterruptible<Result>(action: () => Result): Result {
  return action();
}

/** Inside a task: was this task's previous job killed before it finished? Outside a build, never. */
export function lastJobWasKilled(): boolean {
  return false;
}

/** From the next frame on, the task gets no jobs. Outside a build, this and the next two do nothing. */
export const pauseTask: (name: string) => void = () => {};

/** From the next frame on, a paused task gets jobs again. They always fit, since it kept its share. */
export const resumeTask: (name: string) => void = () => {};

/** From the next frame on, the task gets a job every `frames` frames. Throws, and changes nothing, if that would not fit. */
export const setEvery: (name: string, frames: number) => void = () => {};
