/**
 * Every `$` global of a bundle: all that the compiled app, the kernel, its driver and a host know of each other.
 * The names are short because the interpreter reads them again at each use. A bundle has only those that it needs.
 */
import type { StandIns } from "../../hal/interpreted/stand-in-state";
import type { Loader } from "../../hal/native/boot/loader";

/** `meet` is the kernel's `meetCompiled`, and `unpack` puts the image in place. It gives a sentence if it cannot load. */
export type LoadCompiled = (
  meet: (entry: number) => void,
  unpack: (address: number) => void,
) => string | undefined;

declare global {
  // Between the kernel and the compiled app.

  /** The tasks' `run` functions, in order. The app sets it as its last statement. */
  var $T: ((frame: number) => void)[];
  /**
   * The stop flag. The kernel sets it at a time-out, and clears it before the next job and between frames.
   * Where checkpoints have to poll, it is a getter that reads the clock. Under machine code it is a float that an
   * interrupt overwrites. So tasks only test it for truth.
   */
  var $F: boolean | number;
  /**
   * Falsy when a job is started or resumed. Truthy afterwards if, and only if, a checkpoint stopped the job,
   * whether the call then returned or threw. For a job that can be suspended it is the continuation.
   */
  var $K: unknown;
  /** Goes on with a continuation. It ends as a call of the task does. */
  var $R: (continuation: unknown) => void;
  /** `lastJobWasKilled()` for the running task. */
  var $C: boolean;
  /** How many stretches that may not be stopped are open. The kernel clears it if the firmware cuts a job off. */
  var $H: number;
  /** The stack that recursion has used. Likewise cleared. */
  var $D: number;
  /** `$B(1)` holds top speed until the matching `$B(0)`, or the job's end. It nests. */
  var $B: (held: number) => void;
  /** `controlTask` of `../rates/control.ts`. */
  var $N: (task: number, frames: number) => number;
  /** The arguments of the calls of `$N` that came before the kernel had started. */
  var $Q: number[];
  /** Loads the tasks that are machine code. It then becomes the address at which they note where they may throw. */
  var $A: LoadCompiled | number;
  /** For machine code, which joins a line itself: what queues a line and its length or gives false, and the firmware's `print`. */
  var $G: unknown[];

  // Within the compiled app. The compiler writes these, and the kernel leaves them alone.

  /** Stops the job at the checkpoint with this number. A checkpoint is `$F && $S(site)`. */
  var $S: (site?: number) => void;
  /** The exception that ends a job, and that a task may not catch. */
  var $E: string;
  /** Ends the job with `$E`, unless the stack has room for so many more bytes. */
  var $O: (place: string, neededBytes: number) => void;
  /** Whether the running job may be suspended. */
  var $J: boolean;
  /** The function through which a suspended call is being entered again. */
  var $Y: (...state: unknown[]) => unknown;
  /** In that function: returns or throws what the call that it was waiting for did. */
  var $V: (isNew?: boolean) => unknown;

  // Between the parts of a driver, which are bundled apart.

  /** The interpreted driver's stand-ins for built-ins. */
  var $I: StandIns;
  /** The native driver's loader. It is there only while the image is loaded, and truthy only while all is well. */
  var $L: Loader;
  /** As long as `$L`: unpacks the bundle's next piece. What it returns is overwritten by the next call. */
  var $U: (piece: string) => string;
  /** Whether the app allows Stop mode, by the native driver's `setDeepSleep`. */
  var $W: boolean;

  // What a host types at the console. Boards in the field have these, so they never change.

  /** Ends the scheduling, and leaves the rest of the app running at top speed. */
  var $X: () => void;
  /** Offers a new plan. */
  var $P: (base64: string, crc32: number) => void;

  /** The same names as properties of `global`, through which code declares, tests for and deletes them. */
  type AbiGlobals = Partial<Pick<typeof globalThis, AbiName>>;
}

export type AbiName = keyof typeof globalThis & `$${string}`;
