/** What the runtime of compiled tasks is linked with. All that an app does not need folds away. */
import type { int } from "../../../hal/int";

export declare const compiled: {
  /** Room for the values that compiled code keeps locked, or 0 if it keeps none. */
  heldCount: int;
  /** Of that, how much the arguments of one call may take. */
  argumentCount: int;
  taskCount: int;
  /** A bit for each task whose jobs may be suspended in compiled code. */
  suspends: int;
  /** May a suspended job need more than its task's room? */
  outgrowsRoom: boolean;
  /** May the interpreter call compiled code, and stop there? */
  isCalled: boolean;
  /** May a job be suspended with interpreted calls on its stack? */
  passesStops: boolean;
  /** Has compiled code a `try`? */
  catches: boolean;
  /** Does the app have stretches that may not be stopped? */
  defersStops: boolean;
};
