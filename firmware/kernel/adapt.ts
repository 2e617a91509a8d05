/** Between frames: brings the limits and the plan up to date with what the frame has shown. Decisions only. */
import type { int } from "../../hal/int";
import { budgetsLast } from "../rates/budgets";
import { hasDecrease, learnDecreases, startForgetting } from "./forget";
import { placeBoosts, startHeadroom } from "./headroom";
import { hasLesson, learnIncreases, startLearning } from "./learn";
import { placeZones } from "./limits";
import { likelyFrameCycles, placePacedSteps, startPacing } from "./pace";
import { shiftPlan, startPlan, usePacedPlan } from "./plan";
import { startReplanning, takeDuePlan } from "./replan";
import { policy, taskSet } from "./setup";

const REVIEW_EVERY_FRAMES = 12;
/** By then the headroom has long faded. Counting on would overflow. */
const MOST_QUIET_FRAMES = REVIEW_EVERY_FRAMES * 1_000_000;

/** With boost: the frames since the worst cases last moved, from 1. It stays 0 while the plan is up to date. */
let quietFrames: int;

export function startAdapting(): void {
  quietFrames = 0;
  startPlan();
  if (boosts()) startHeadroom();
  if (taskSet.paces) startPacing();
  if (policy.adapt !== "none") startLearning();
  if (policy.forget !== "off") startForgetting();
  if (policy.replan === "on") startReplanning();
  if (learn() || (taskSet.paces && taskSet.guessed)) followWorstCases();
  else if (budgetsLast()) followBudgets();
}

/** Is there more to do than the usual? */
export function hasToLearn(): boolean {
  return (policy.adapt !== "none" && hasLesson) || (policy.forget !== "off" && hasDecrease);
}

/** Returns whether the limits or the plan have changed. */
export function adapt(): boolean {
  const learned = hasToLearn() && learn();
  if (learned) followWorstCases();
  else if (followsLoad() && quietFrames) countQuietFrame();
  return (policy.replan === "on" && takeDuePlan()) || learned;
}

/** Returns whether any worst case has moved. @rare */
function learn(): boolean {
  const raised = policy.adapt !== "none" && hasLesson && learnIncreases();
  if (policy.forget === "off" || !hasDecrease) return raised;
  learnDecreases(policy.forget);
  return true;
}

/** @rare */
function followWorstCases(): void {
  if (taskSet.paces) usePacedPlan();
  quietFrames = 1;
  if (budgetsLast()) followBudgets();
}

/** @rare */
export function followBudgets(): void {
  placeZones();
  if (taskSet.topSpeed) shiftPlan();
  if (boosts()) review();
}

function countQuietFrame(): void {
  if (++quietFrames > MOST_QUIET_FRAMES) quietFrames -= REVIEW_EVERY_FRAMES;
  if (budgetsLast() && quietFrames % REVIEW_EVERY_FRAMES === 0) review();
}

/** The headroom fades, and the pace follows the load. @rare */
function review(): void {
  const frames = quietFrames ? quietFrames : taskSet.trainedFrames;
  placeBoosts(frames, taskSet.paces ? likelyFrameCycles() : taskSet.meanFrameCycles);
  if (taskSet.paces) placePacedSteps();
}

function boosts(): boolean {
  return policy.boost === "on" && taskSet.topSpeed > 0;
}

function followsLoad(): boolean {
  return taskSet.paces || (boosts() && policy.headroom === "auto");
}
