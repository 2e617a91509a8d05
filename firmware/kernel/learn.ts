/** Learning that a worst case has grown. Jobs are noted as they end; the limits move between frames. */
import type { int } from "../../hal/int";
import { setWorstCase, slowness, spareCycles, worstCycles } from "./limits";
import { intTable, taskTable } from "./per-task";
import { perFrame, periodOf, spreadOf } from "../rates/releases";
import { policy, taskSet } from "./setup";

/** The longest job that has finished, or the first worst case. Only forgetting takes any of this away. */
let provenCycles: Float64Array;
/** What this frame's job needed at the least, if that is above its worst case. Else 0. */
let neededCycles: Float64Array;
/** 1 for a task that needs more than fits. */
export let overloaded: Int32Array;
export let hasLesson: boolean;

/** The time that is set aside for handlers: the second longest that they have taken, since one stall is no habit. */
export let handlerSeconds: number;
let longestHandlerSeconds: number;
let calmStarts: int;
/** It is given back when handlers have not taken half of it for so many frames. */
const HANDLER_MEMORY_FRAMES = 1024;

/** While learning: the cycles that are free in each frame, and the next task to take some back from. */
let room: number;
let donor: int;
let changed: boolean;

export function startLearning(): void {
  provenCycles = new Float64Array(taskSet.worstCycles);
  neededCycles = taskTable();
  overloaded = intTable();
  hasLesson = false;
  // A slow core is slow for the tasks too, so there is no need to wait for their overruns.
  for (let task = 0; slowness > 1 && task < taskSet.taskCount; task++) {
    provenCycles[task] = Math.round(worstCycles[task] * slowness);
    ask(task, provenCycles[task]);
  }
}

export function forgetHandlers(): void {
  handlerSeconds = longestHandlerSeconds = 0;
  calmStarts = 0;
}

/** Code outside the tasks has kept the kernel waiting for so long. Returns whether `handlerSeconds` has changed. @rare */
export function learnHandlers(seconds: number): boolean {
  const before = handlerSeconds;
  if (2 * seconds > handlerSeconds) calmStarts = 0;
  else if (++calmStarts > HANDLER_MEMORY_FRAMES) forgetHandlers();
  // A longer one than the frame makes it skip, and no time that is set aside can help that.
  if (seconds > handlerSeconds && seconds < taskSet.frameSeconds) {
    handlerSeconds = Math.min(seconds, longestHandlerSeconds);
    longestHandlerSeconds = Math.max(seconds, longestHandlerSeconds);
  }
  if (handlerSeconds > before) hasLesson = true;
  return handlerSeconds !== before;
}

function handlerCycles(): number {
  return Math.ceil(handlerSeconds * taskSet.topHz);
}

export function noteFinished(task: int, cycles: number): void {
  if (cycles > provenCycles[task]) noteLongest(task, Math.round(cycles));
}

/** @rare */
function noteLongest(task: int, cycles: number): void {
  if (isImpossible(task, cycles)) return;
  provenCycles[task] = cycles;
  overloaded[task] = 0;
  if (cycles > worstCycles[task]) ask(task, cycles);
}

export function noteKilled(task: int, cycles: number): void {
  // A job that was killed before it reached its worst case is a victim, and teaches nothing.
  if (cycles + 0.5 < worstCycles[task] || isImpossible(task, cycles - 1)) return;
  ask(task, Math.max(oneMore(Math.round(cycles)), provenCycles[task]));
}

/** Past 2^24, single precision has no next whole number, so this takes the next that it has. */
function oneMore(cycles: number): number {
  const next = cycles + 1;
  return next > cycles ? next : cycles * (1 + 1 / 8388608);
}

/** More than a whole period can only be a jump of the clock, or code that no limit could have stopped. */
function isImpossible(task: int, cycles: number): boolean {
  return cycles > taskSet.frameSeconds * taskSet.topHz * periodOf(task);
}

function ask(task: int, cycles: number): void {
  neededCycles[task] = cycles;
  hasLesson = true;
}

/**
 * Raises the worst cases that this frame has passed, and returns whether any changed. Its time must stay
 * linear in the number of tasks, since that is what is set aside for it. @rare
 */
export function learnIncreases(): boolean {
  room = spareCycles();
  donor = 0;
  changed = false;
  hasLesson = false;
  if (taskSet.learnsHandlers && handlerSeconds > 0) makeRoom(handlerCycles());
  for (let task = 0; task < taskSet.taskCount; task++) {
    if (neededCycles[task]) meetNeed(task);
  }
  // A killed job's cycles are only a lower bound. Guesses come second, so that none is in a need's way.
  for (let task = 0; policy.growth > 1 && task < taskSet.taskCount; task++) {
    if (neededCycles[task] > provenCycles[task]) raise(task, Math.round(neededCycles[task] * policy.growth));
  }
  for (let task = taskSet.taskCount; task--;) neededCycles[task] = 0;
  return changed;
}

function meetNeed(task: int): void {
  raise(task, neededCycles[task]);
  const isCapped = worstCycles[task] < neededCycles[task] ? 1 : 0;
  if (isCapped !== overloaded[task]) changed = true;
  overloaded[task] = isCapped;
}

/** A worst case is capped at what fits. Else a task that never ends would push the others out of the frame. @rare */
function raise(task: int, cycles: number): void {
  const wanted = perFrame(task, cycles - worstCycles[task]);
  // Only a need that a finished job has shown comes before the handlers.
  const kept = taskSet.learnsHandlers && cycles > provenCycles[task] ? handlerCycles() : 0;
  // A task that may well never end takes nothing from the others.
  if (!overloaded[task] || worstCycles[task] < provenCycles[task]) makeRoom(wanted + kept);
  const granted = Math.min(wanted, room - kept);
  if (granted <= 0) return;
  setWorstCase(task, granted < wanted ? worstCycles[task] + granted * spreadOf(task) : cycles);
  room -= granted;
  changed = true;
}

/** What a task has on a guess, or for a job that can never fit, goes to a task that can use it. */
function makeRoom(wantedCycles: number): void {
  while (room < wantedCycles && donor < taskSet.taskCount) {
    const cycles = Math.min(guessedCycles(donor), wantedCycles - room);
    if (cycles > 0) {
      setWorstCase(donor, worstCycles[donor] - cycles * spreadOf(donor));
      room += cycles;
      changed = true;
    }
    if (room < wantedCycles) donor++;
  }
}

/** What the task could give back of each frame. */
function guessedCycles(task: int): number {
  if (neededCycles[task] && !overloaded[task]) return 0;
  return -perFrame(task, provenCycles[task] - worstCycles[task]);
}

/** What the other tasks could give back of each frame, for a faster rate of this one. */
export function reclaimableCycles(forTask: int): number {
  let cycles: number = 0;
  for (let task = 0; task < taskSet.taskCount; task++)
    cycles += task === forTask ? 0 : Math.max(0, guessedCycles(task));
  return cycles;
}

/** Takes back guesses until the reservations fit again. */
export function reclaim(): void {
  room = spareCycles();
  donor = 0;
  makeRoom(0);
}

/** Starts the task afresh from a lower worst case. */
export function lowerWorstCase(task: int, cycles: number): void {
  provenCycles[task] = cycles;
  overloaded[task] = 0;
  setWorstCase(task, cycles);
}
