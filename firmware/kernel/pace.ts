/**
 * Once the worst cases have moved, the plan describes a load that is gone. Pacing then stands in for it
 * with step functions that the board builds from its recent jobs. With boost, any start speed is safe.
 */
import type { int } from "../../hal/int";
import { partInFrame, taskInTurn, turnCount } from "../rates/budgets";
import { boostLimit } from "./headroom";
import { dispatchSeconds } from "./limits";
import { taskSet } from "./setup";
import { allowedSpeed } from "./speed";

/** A running mean of each task's jobs. */
let likelyCycles: Float64Array;
/** For each task and each speed below the top: the time from which a job starts faster than that. */
let stepEnds: Float32Array;

/** The newest job is one part in so many of the mean. */
const MEMORY_JOBS = 4;

export function startPacing(): void {
  likelyCycles = new Float64Array(taskSet.meanCycles);
  stepEnds = new Float32Array(taskSet.taskCount * taskSet.topSpeed);
}

export function notePace(task: int, cycles: number): void {
  likelyCycles[task] += (cycles - likelyCycles[task]) / MEMORY_JOBS;
}

function likelyInFrame(task: int): number {
  return partInFrame(task, likelyCycles[task]);
}

export function likelyFrameCycles(): number {
  let cycles: number = 0;
  for (let turn = turnCount(); turn--;) cycles += likelyInFrame(taskInTurn(turn));
  return cycles;
}

/** A speed's step ends at the last start from which this job and the later ones can likely keep that speed. */
export function placePacedSteps(): void {
  for (let speed = taskSet.topSpeed; speed--;) {
    let stepEnd: number = taskSet.paceEndSeconds;
    for (let turn = turnCount(); turn--;) {
      const task = taskInTurn(turn);
      const cycles = likelyInFrame(task);
      const latestStart = stepEnd - (cycles / taskSet.topHz + dispatchSeconds);
      stepEnd = Math.min(latestStart, boostLimit[task]) - cycles * lagOf(task, speed);
      stepEnds[task * taskSet.topSpeed + speed] = stepEnd;
    }
  }
}

function lagOf(task: int, wanted: int): number {
  const speed = allowedSpeed(task, wanted);
  return taskSet.hasLeastSpeeds && speed === taskSet.topSpeed ? 0 : taskSet.paceLag[speed];
}

export function pacedSpeed(task: int, atSeconds: number): int {
  let speed = 0;
  while (speed < taskSet.topSpeed && atSeconds >= stepEnds[task * taskSet.topSpeed + speed]) speed++;
  return speed;
}
