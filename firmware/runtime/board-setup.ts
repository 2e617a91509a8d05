/** What the runtime knows of the app. The build binds it to constants, as it does the names of `../kernel/setup.ts`. */
export declare const app: {
  taskNames: readonly string[];
  /** Does any task call `lastJobWasKilled`? */
  asksIfKilled: boolean;
  /** Has the compiled app the globals `$H`, `$D` and `$R`? */
  defersStops: boolean;
  countsStack: boolean;
  resumes: boolean;
  /** Does it call `pauseTask`, `resumeTask` or `setEvery`, or may its console? */
  controlsRates: boolean;
  usesPromises: boolean;
  /** Are any of its functions compiled? It then has `$A`. */
  hasMachineCode: boolean;
  /** Might it take more and more memory? */
  mayLeak: boolean;
};
