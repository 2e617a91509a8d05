/** What only the interpreted kernel is linked with. The build binds it, as it does the names of `setup.ts`. */
import type { Keeps } from "../../../hal/interpreted/contracts";
import type * as compiledJobs from "./jobs";
import type { Jobs } from "../../kernel/jobs";

export declare const app: {
  /** Does any task call `lastJobWasKilled`? */
  asksIfKilled: boolean;
  /** Has the compiled app the globals `$H` and `$D`? */
  holdsOffStops: boolean;
  countsStack: boolean;
  /** Can a stopped job be entered again? */
  resumes: boolean;
  /** Does it call `pauseTask`, `resumeTask` or `setEvery`, or may its console? */
  controlsRates: boolean;
};

/** The build links that module as `jobs`. */
export type Checked = Keeps<Jobs, typeof compiledJobs>;
