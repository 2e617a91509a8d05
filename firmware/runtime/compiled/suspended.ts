/**
 * A suspended stretch of compiled code is a record: its part of the stack, registers included, and its held values.
 * Nothing on the stack points into the stack, so it may go on at another depth.
 */
import type { int } from "../../../hal/int";
import { addressOf, load32, store32 } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import { compiled } from "./board-setup";
import { heldCount, pop, push, release } from "./held";
import { roomHook } from "./provided";
import { ATTEMPT, HEADER_BYTES, HELD_END, NEXT, ROOM_END, STACK_END } from "./saved-stack";

/** A list for each task, one of the spare records, and one for `try`. A job has several if interpreted calls lie between its compiled ones. */
const firstRecords = new Int32Array(compiled.taskCount + 2);
const SPARE = compiled.taskCount;
const ATTEMPTS = SPARE + 1;
/** So that a stack which is a little deeper each time does not take new room each time. */
const GROWTH = 2;

export function firstRecordOf(task: int): int {
  return firstRecords[task];
}

/** The loader gives each task that can be suspended the room that its jobs need without recursion. */
export function addRoom(address: int, bytes: int): void {
  store32(address + ROOM_END, address + bytes);
  add(SPARE, address);
}

function add(list: int, record: int): void {
  store32(record + NEXT, firstRecords[list]);
  firstRecords[list] = record;
}

function move(record: int, from: int, to: int): void {
  let link = addressOf(firstRecords) + 4 * from;
  while (load32(link) !== record) link = load32(link) + NEXT;
  store32(link, load32(record + NEXT));
  add(to, record);
}

/** New room stays locked, for the next time. */
function findRoom(bytes: int): int {
  let record = firstRecords[SPARE];
  if (!compiled.outgrowsRoom) return record;
  while (record && load32(record + ROOM_END) - record < bytes) record = load32(record + NEXT);
  if (record) return record;
  const text = js.call(roomHook(), js.newInteger(GROWTH * bytes), 0);
  record = js.takeInteger(js.call(roomHook(), js.lock(text), 0));
  if (record) addRoom(record, GROWTH * bytes);
  return record;
}

/** The record of the innermost `try` of the running stretch. It has the stack as it was when the `try` began. */
export let attempt: int = 0;

export function setAttempt(record: int): void {
  attempt = record;
}

/** Returns 0 if the memory is full. */
function copyStack(list: int, top: int, base: int, extraBytes: int): int {
  const record = findRoom(HEADER_BYTES + base - top + extraBytes);
  if (compiled.outgrowsRoom && !record) return 0;
  move(record, SPARE, list);
  let at = record + HEADER_BYTES;
  for (; top < base; top += 4, at += 4) store32(at, load32(top));
  store32(record + STACK_END, at);
  if (compiled.catches) store32(record + ATTEMPT, attempt);
  return record;
}

/** In the place of an end, its record has how many values the stretch held. */
export function beginAttempt(top: int, base: int, mark: int): boolean {
  const record = copyStack(ATTEMPTS, top, base, 0);
  if (!record) return false;
  store32(record + HELD_END, heldCount - mark);
  attempt = record;
  return true;
}

export function endAttempt(): void {
  move(attempt, ATTEMPTS, SPARE);
  attempt = load32(attempt + ATTEMPT);
}

export function endAttempts(): void {
  if (compiled.catches) while (attempt) endAttempt();
}

/** Returns the record, or 0 if the memory is full. It takes over the values that were held from `mark` on. */
export function save(task: int, top: int, base: int, mark: int): int {
  const record = copyStack(task, top, base, 4 * (heldCount - mark));
  if (compiled.outgrowsRoom && !record) return 0;
  if (compiled.catches) attempt = 0;
  let at = load32(record + STACK_END);
  if (compiled.heldCount) {
    for (; heldCount > mark; at += 4) store32(at, pop());
    store32(record + HELD_END, at);
  }
  return record;
}

/** Makes the record spare, and holds its values again. Returns the end of its stack. */
export function restore(task: int, record: int): int {
  move(record, task, SPARE);
  if (compiled.catches) attempt = load32(record + ATTEMPT);
  const end = load32(record + STACK_END);
  if (compiled.heldCount) for (let at = load32(record + HELD_END); at > end; at -= 4) push(load32(at - 4));
  return end;
}

export function discard(task: int): void {
  while (firstRecords[task]) {
    const mark = heldCount;
    restore(task, firstRecords[task]);
    release(heldCount - mark);
    endAttempts();
  }
}
