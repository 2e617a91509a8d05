export {
  defineApp,
  lastJobWasKilled,
  pauseTask,
  resumeTask,
  setEvery,
  uninterruptible,
} from "./firmware/app";
export type { App, Task } from "./firmware/app";
