import type { int } from "../../hal/int";

/** The step functions S_i(t), one for each task and each speed that the board may be at beforehand. */
export interface Plan {
  /** What the plan took each task to need of a frame, at worst. */
  worstCycles: ArrayLike<number>;
  /** Where a function starts in `steps`, at index `task * speeds + presentSpeed`. */
  firstStep: ArrayLike<number>;
  /** Pairs: the time at which a step ends, then its speed. A function's last step never ends. */
  steps: ArrayLike<number>;
}

/** Where a function's last step ends. */
export const NEVER = 1e9;

/** The time that the board and the kernel take for themselves. */
export interface Overheads {
  /** From a release to the first dispatch, however the board slept. */
  releaseSeconds: number;
  /** From one job's end to the next one's start, at top speed and with a clock switch. */
  dispatchSeconds: number;
  /** From a time-out until the job is put away, at top speed, and beyond the task's `stopCycles`. */
  checkpointSeconds: number;
  /** How much longer a dispatch and a checkpoint take together at the slowest speed. */
  lagSeconds: number;
  /** The work between frames, at top speed. */
  closeSeconds: number;
  /** The same at the slowest speed. */
  slowCloseSeconds: number;
  /** A switch is so quick that a job is put away at top speed, whatever it ran at. */
  stopsAtTop: boolean;
}

/** What the checkpoints of each task cost, at top speed. A task with none is short, and always runs to its end. */
export interface Checkpoints {
  /** Else both tables are all 0. */
  hasCheckpoints: boolean;
  /** From a time-out to the job's next checkpoint, and out of its calls. */
  stopCycles: ArrayLike<number>;
  /** To enter the stopped job again. */
  resumeCycles: ArrayLike<number>;
}

/** When each task has a job. */
export interface Rates {
  /** Some task does not run in every frame, or the app may change that. Else the rest of this is unused. */
  hasRates: boolean;
  every: ArrayLike<int>;
  offset: ArrayLike<int>;
  /** 1 for a task whose stopped job can go on in a later frame. */
  canSpan: ArrayLike<int>;
  /** The speed at which a cycle costs the least more than idling. */
  thriftySpeed: int;
}

/** What the board needs in order to build step functions of its own (`pace.ts`). */
export interface Pacing {
  /** The policy asks for it, and a speed below the top one pays on this board. */
  paces: boolean;
  /** The jobs were not measured, so a board that paces does so from the start, and its plan has no steps. */
  guessed: boolean;
  /** Each task's mean job when the plan was made. */
  meanCycles: ArrayLike<number>;
  /** For each speed below the top: the spare seconds that a likely cycle must have for that speed to pay. */
  paceLag: Float32Array;
  /** When a frame's jobs should be over. */
  paceEndSeconds: number;
}

/** Everything about an app or a simulation that the host works out beforehand. */
export interface TaskSet extends Overheads, Checkpoints, Pacing, Rates {
  /** N */
  taskCount: int;
  /** D */
  frameSeconds: number;
  /** f_1 … f_M */
  hz: ArrayLike<number>;
  topSpeed: int;
  topHz: number;
  /** The first worst cases. */
  worstCycles: ArrayLike<number>;
  plan: Plan;
  /** How many frames the plan was made from, and their mean. */
  trainedFrames: int;
  meanFrameCycles: number;
  /** κ(ε), for each task. */
  percentileCycles: ArrayLike<number>;
  /** The speed to sleep at, and the least slack that pays for the switch to it. */
  idleSpeed: int;
  idleSlackSeconds: number;
  /** The least slack that pays for Stop mode. */
  stopSlackSeconds: number;
  /** The kernel wakes after this many frames, also with no job. */
  longestIdleFrames: int;
  /** How much of `closeSeconds` has no room in the frame, and waits for slack (`chores.ts`). Mostly 0. */
  choreSeconds: number;
  /** The app has handlers, and the time that they take is learned. */
  learnsHandlers: boolean;
  /** Long jobs let them run in the middle of a frame. */
  givesWay: boolean;
  /** Some task has a slowest speed of its own. Else the table is unused. */
  hasLeastSpeeds: boolean;
  leastSpeeds: ArrayLike<int>;
  /** Jobs may take hold of top speed for a while, and let go again. */
  holdsTopSpeed: boolean;
  /** How long a frame's first job runs at top speed before it slows down. 0 if its pins do not matter. */
  leadInSeconds: number;
  sendsRecords: boolean;
  /** What a host needs to explain the records. */
  about: string;
  aboutEveryFrames: int;
}
