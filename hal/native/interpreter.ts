/**
 * Calls into Espruino, through the table that it exports for compiled code (`exportPtrs`, src/jswrap_process.c).
 * A *value* is the address of one of its variables. None of this may run in an interrupt, `deferCtrlC` aside.
 */
import type { int } from "../int";
import { port } from "./board-setup";
import { KEPT_COUNT } from "./hooks";
import { addressOf, callC, load16, load32, store16 } from "../machine";

const LOCK = 0;
const UNLOCK = 1;
const SKIP_NAME = 2;
const NEW_INTEGER = 6;
const NEW_BOOLEAN = 8;
const GET_INTEGER = 10;
const GET_BOOLEAN = 11;
const REPLACE = 12;
const CALL = 13;
const FIND_VARIABLE = 14;

/** The interpreter's `JsExecFlags` (src/jsparse.h). */
const EXECUTING = 1;
export const INTERRUPTED = 16;
export const THREW = 32;
export const TROUBLE = INTERRUPTED | THREW | 64;
const IN_FOR_INITIALISER = 256;
const IN_LOOP = 512;
const CTRL_C = 2048;
const ANY_CTRL_C = CTRL_C | 4096;
/** The flags lie within this many bytes of the pointer to the root scope, in the same structure. */
const FLAGS_WITHIN_BYTES = 48;

let exportTable: int;
let flagsAddress: int = 0;
let hasDeferredCtrlC = false;
/** Locked values, which neither the garbage collector nor `E.defrag` touches. */
const kept = new Int32Array(KEPT_COUNT);
const callArguments = new Int32Array(2);

export function useExports(table: int): void {
  exportTable = table;
}

export function addressOfExport(index: int): int {
  return load32(exportTable + 4 * index);
}

function callExport(index: int, first: int, second: int): int {
  return callC(addressOfExport(index), first, second);
}

/** Tells other machine code how to reach the interpreter, and gives it one word more. */
export function introduce(entry: int, word: int): int {
  return callC(entry, exportTable, flagsAddress, addressOf(takeTrouble), word);
}

export function lock(value: int): int {
  return callExport(LOCK, value, 0);
}

export function unlock(value: int): void {
  callExport(UNLOCK, value, 0);
}

export function newInteger(number: int): int {
  return callExport(NEW_INTEGER, number, 0);
}

export function newBoolean(truth: boolean): int {
  return callExport(NEW_BOOLEAN, truth ? 1 : 0, 0);
}

/** Takes over the lock on `value`. */
export function takeInteger(value: int): int {
  const number = callExport(GET_INTEGER, value, 0);
  unlock(value);
  return number;
}

export function isTruthy(value: int): boolean {
  return (callExport(GET_BOOLEAN, value, 0) & 0xff) !== 0;
}

/** The global whose name is `$` and this letter. */
export function findGlobal(letter: int): int {
  callArguments[0] = (letter << 8) | "$".charCodeAt(0);
  return callExport(FIND_VARIABLE, addressOf(callArguments), 0);
}

export function valueOf(name: int): int {
  return callExport(SKIP_NAME, name, 0);
}

/** Takes over the lock on `value`. */
export function assign(name: int, value: int): void {
  callExport(REPLACE, name, value);
  unlock(value);
}

/** Takes over the lock on `value`, and lets go of what was in the slot. */
export function keep(slot: int, value: int): void {
  unlock(kept[slot]);
  kept[slot] = value;
}

export function keptIn(slot: int): int {
  return kept[slot];
}

export function dropKept(): void {
  for (let slot = 0; slot < KEPT_COUNT; slot++) keep(slot, 0);
}

/** Takes over the locks on the arguments, and returns the result, locked. A `second` of 0 is no argument. */
export function call(callee: int, first: int, second: int): int {
  callArguments[0] = first;
  callArguments[1] = second;
  const result = callC(
    load32(exportTable + 4 * CALL),
    callee,
    0,
    0,
    0,
    second ? 2 : 1,
    addressOf(callArguments),
  );
  unlock(first);
  if (second) unlock(second);
  return result;
}

/** Calls one of our own JavaScript functions. It gives 0 if that fails, as it does when the memory is full. */
export function callHook(slot: int, first: int, second: int): int {
  const number = takeInteger(call(kept[slot], newInteger(first), newInteger(second)));
  return takeTrouble() ? 0 : number;
}

/**
 * The flags are not exported, so they are found by what they do: call this from the initialiser of a `for`,
 * and `flagsAreFound` from its body. `root` is the value of `global`, the first of the variables.
 * The linker may have put the flags on either side of those, so the search goes up to the end of the static data.
 */
export function findFlags(root: int, end: int): void {
  let bytesLeft = 0;
  for (let address = port.RAM_START; address < end && !flagsAddress; address += 4) {
    bytesLeft = load32(address) === root ? FLAGS_WITHIN_BYTES : bytesLeft - 4;
    if (bytesLeft > 0 && load16(address) === (EXECUTING | IN_FOR_INITIALISER)) flagsAddress = address;
  }
}

export function flagsAreFound(): boolean {
  return flagsAddress !== 0 && load16(flagsAddress) === (EXECUTING | IN_LOOP);
}

/** Returns those of `clear` that were set. The firmware's interrupts write the flags too. */
function changeFlags(clear: int, set: int): int {
  const mask = port.maskInterrupts();
  const flags = load16(flagsAddress);
  store16(flagsAddress, (flags & ~clear) | set);
  port.restoreInterrupts(mask);
  return flags & clear;
}

/** Ends an exception or an interruption, as a `catch` would. Returns its flags, or 0. */
export function takeTrouble(): int {
  return load16(flagsAddress) & TROUBLE ? changeFlags(TROUBLE, EXECUTING) : 0;
}

/** Throws the last exception again, in the JavaScript that calls this. */
export function rethrow(): void {
  changeFlags(0, THREW);
}

/** Each SysTick takes a Ctrl-C one step further, to the debugger and then to an interruption. Not in a frame. */
export function deferCtrlC(): void {
  if (changeFlags(ANY_CTRL_C, 0)) hasDeferredCtrlC = true;
}

/** Between frames it does what it does on an idle board, and clears the console's line. */
export function returnCtrlC(): void {
  if (hasDeferredCtrlC) changeFlags(0, CTRL_C);
  hasDeferredCtrlC = false;
}
