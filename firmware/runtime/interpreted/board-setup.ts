/** What only the interpreted kernel is linked with. The build binds it, as it does the names of `setup.ts`. */
export declare const app: {
  /** Does any task call `lastJobWasKilled`? */
  asksIfKilled: boolean;
  /** Has the compiled app the globals `$H` and `$D`? */
  defersStops: boolean;
  countsStack: boolean;
  /** Can a stopped job be entered again? */
  resumes: boolean;
  /** Does it call `pauseTask`, `resumeTask` or `setEvery`, or may its console? */
  controlsRates: boolean;
};
