/** What only the native kernel is linked with. The build binds it, as it does the names of `../../kernel/setup.ts`. */
export declare const app: {
  /** Does any task call `lastJobWasKilled`? */
  asksIfKilled: boolean;
  /** Does it call `uninterruptible`, or any function that is run that way? */
  defersStops: boolean;
  /** Can a stopped job be entered again? */
  resumes: boolean;
  /** Does it call `pauseTask`, `resumeTask` or `setEvery`, or may its console? */
  controlsRates: boolean;
  usesPromises: boolean;
  /** Might it take more and more memory? */
  mayLeak: boolean;
};
