/**
 * Once the worst cases have moved, the plan describes a load that is gone. Pacing then stands in for it
 * with step functions that the board builds from its recent jobs. With boost, any start speed is safe.
 */
import type { int } from "../../hal/int";
import { boostLimit } from "./headroom";
import { budgetCycles, dispatchSeconds, taskInTurn, turnCount } from "./limits";
import { taskSet } from "./setup";

/** A running mean of each task's jobs. */
let likelyCycles: Float64Array;

/** The newest job is one part in so many of the mean. */
const MEMORY_JOBS = 4;

export function startPacing(): void {
  likelyCycles = new Float64Array(taskSet.meanCycles);
}

export function notePace(task: int, cycles: number): void {
  likelyCycles[task] += (cycles - likelyCycles[task]) / MEMORY_JOBS;
}

/** A job that spans frames counts with its part of this one. */
function likelyInFrame(task: int): number {
  return taskSet.hasRates ? Math.min(likelyCycles[task], budgetCycles[task]) : likelyCycles[task];
}

export function likelyFrameCycles(): number {
  let cycles: number = 0;
  for (let turn = turnCount(); turn--;) cycles += likelyInFrame(taskInTurn(turn));
  return cycles;
}

/** A speed's step ends at the last start from which this job and the later ones can likely keep that speed. */
export function placePacedSteps(): void {
  const speeds = taskSet.topSpeed + 1;
  for (let speed = taskSet.topSpeed; speed--;) {
    const lag = taskSet.paceLag[speed];
    let stepEnd: number = taskSet.paceEndSeconds;
    for (let turn = turnCount(); turn--;) {
      const task = taskInTurn(turn);
      const cycles = likelyInFrame(task);
      const latestStart = stepEnd - (cycles / taskSet.topHz + dispatchSeconds);
      stepEnd = Math.min(latestStart, boostLimit[task]) - cycles * lag;
      taskSet.paceTable[taskSet.taskCount * speeds + 2 * (task * speeds + speed)] = stepEnd;
    }
  }
}
