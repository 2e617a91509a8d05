/**
 * A stretch is compiled code from where the kernel or the interpreter enters it. A throw or a stop leaves it at one go:
 * the stack pointer goes back, and the held values are let go of, or saved with the stack.
 */
import type { int } from "../../../hal/int";
import { addressOf, callC, load16, load32, store16 } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import { compiled } from "./board-setup";
import { NO_ROOM } from "./faults";
import { heldCount, release } from "./held";
import { DISCARD, IS_STOPPED, RESUME, START } from "./orders";
import * as provided from "./provided";
import { HEADER_BYTES, HELD_END, STACK_END } from "./saved-stack";
import {
  attempt,
  beginAttempt,
  discard,
  endAttempt,
  endAttempts,
  firstRecordOf,
  restore,
  save,
  setAttempt,
} from "./suspended";

/** Who has entered the stretch. An interpreted caller may or may not be able to go on after a stop. */
const KERNEL = 0;
const RESUMABLE_CALLER = 2;

/** A byte that is not 0 while the job should stop. */
export let stopFlag: int;
/** The number of the source line at which something may throw. */
export let place: int;
let flagsAddress: int;
let takeTrouble: int;
let task: int;
/** A bit for each task whose job has stopped at a checkpoint, with nothing interpreted on its stack. */
let stoppedJobs: int = 0;

/** How far the start of a `try` has come. */
const BEGUN = 0;
const BEGINNING = 1;
const CAUGHT = 2;
const FAILED = 3;
let attempting: int = BEGUN;

const base = new Int32Array(1);
let mark: int;
let caller: int;

/** The kernel calls this first. `clearsTrouble` is its `takeTrouble`. Returns the address of `obey`. */
export function meetKernel(exportTable: int, flags: int, clearsTrouble: int, stopByte: int): int {
  js.useExports(exportTable);
  flagsAddress = flags;
  takeTrouble = clearsTrouble;
  stopFlag = stopByte;
  return addressOf(obey);
}

/** The kernel tells of every task's jobs, with one of `orders.ts`. */
function obey(jobTask: int, order: int): boolean {
  const bit = 1 << jobTask;
  const isStopped = (stoppedJobs & bit) !== 0;
  if (order === IS_STOPPED) return isStopped;
  stoppedJobs &= ~bit;
  if (compiled.suspends && order !== RESUME) discard(jobTask);
  if (order === DISCARD) return false;
  task = jobTask;
  place = 0;
  if (!compiled.suspends || order === START || !isStopped) return false;
  run(0, firstRecordOf(task), KERNEL);
  return true;
}

/** What a compiled task's entry of `$T` calls. */
export function runForKernel(body: int, frame: int): void {
  run(body, frame, KERNEL);
}

/** For the interpreter. `list` has the arguments. */
export function runForInterpreter(body: int, list: int, isResumable: int): int {
  return run(body, list, 1 + isResumable);
}

/** What a continuation calls. */
export function resume(_site: int, record: int): int {
  return run(0, record, RESUMABLE_CALLER);
}

function run(body: int, argument: int, from: int): int {
  const outerBase = base[0];
  const outerMark = mark;
  const outerCaller = caller;
  const outerAttempt = attempt;
  if (compiled.catches) setAttempt(0);
  mark = heldCount;
  caller = from;
  const result =
    compiled.suspends && !body
      ? provided.reenter(argument + HEADER_BYTES, restore(task, argument), addressOf(base))
      : provided.enter(body, argument, addressOf(base));
  release(heldCount - mark);
  endAttempts();
  if (compiled.catches) setAttempt(outerAttempt);
  if (compiled.isCalled) {
    base[0] = outerBase;
    mark = outerMark;
    caller = outerCaller;
  }
  return result;
}

export function setPlace(number: int): void {
  place = number;
}

export function trouble(): int {
  return load16(flagsAddress) & js.TROUBLE;
}

export function isSet(name: int): boolean {
  const value = js.valueOf(name);
  const isTruthy = js.isTruthy(value);
  js.unlock(value);
  return isTruthy;
}

/** At a checkpoint whose flag is up, or once the interpreter has thrown. It returns only if the job goes on here. */
export function onPause(top: int): void {
  const isResumable = (compiled.suspends & (1 << task)) !== 0;
  if (compiled.catches && attempting === BEGINNING) {
    attempting = beginAttempt(top, base[0], mark) ? BEGUN : FAILED;
    return;
  }
  if (!trouble()) {
    if (compiled.defersStops && isSet(provided.deferralsName())) return;
    if (!compiled.isCalled || caller === KERNEL) {
      if (!isResumable || save(task, top, base[0], mark)) stoppedJobs |= 1 << task;
      return provided.leave(base[0]);
    }
    if (isResumable && caller !== RESUMABLE_CALLER) return;
    js.unlock(js.call(provided.stopHook(), 0, 0));
    if (!trouble()) return;
  }
  if (compiled.passesStops && isResumable && !(trouble() & js.INTERRUPTED) && isSet(provided.stoppedName())) {
    callC(takeTrouble);
    const record = save(task, top, base[0], mark);
    if (record) js.call(provided.continuationHook(), js.newInteger(record), 0);
    else js.assign(provided.stoppedName(), 0);
  }
  if (compiled.catches && attempt && !(trouble() & js.INTERRUPTED) && !isSet(provided.stoppedName())) land();
  provided.leave(base[0]);
}

/** Goes back to where the innermost `try` began. */
function land(): void {
  const record = attempt;
  callC(takeTrouble);
  release(heldCount - mark - load32(record + HELD_END));
  endAttempt();
  attempting = CAUGHT;
  provided.rewind(record + HEADER_BYTES, load32(record + STACK_END), base[0]);
}

/** Starts a `try`. It returns once more, with false, if something throws before `endAttempt`. */
export function tries(): boolean {
  attempting = BEGINNING;
  provided.pause();
  if (attempting === FAILED) {
    if (!trouble()) js.call(provided.faultHook(), js.newInteger(NO_ROOM), 0);
    provided.pause();
  }
  return attempting === BEGUN;
}

/** For the JavaScript that catches the exception on compiled code's behalf. */
export function throwAgain(): void {
  store16(flagsAddress, load16(flagsAddress) | js.THREW);
}
