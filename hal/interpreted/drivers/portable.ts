/** Any Espruino: time from `getTime`, and cycles from time. With several speeds, `E.setClock` takes MHz. */
import type { Espruino } from "../../espruino/built-ins";
import { settings } from "../board-setup";
import { calendarSeconds } from "../built-ins";

declare const E: Espruino;

/** By the calendar. It is always `origin + elapsed`: a sum as large as the calendar would round in every frame. */
let epoch: number;
let origin: number;
let elapsed: number;
let lapStart = 0;
let hz: number;

export function start(): void {
  if (settings.topSpeed) switchTo(settings.topSpeed);
  setNow(0);
}

export function now(): number {
  return calendarSeconds() - epoch;
}

export function lapCycles(): number {
  const start = lapStart;
  lapStart = now();
  return (lapStart - start) * (settings.topSpeed ? hz : settings.topHz);
}

export function moveEpoch(seconds: number): void {
  elapsed += seconds;
  epoch = origin + elapsed;
}

export function setCalendar(seconds: number, builtInSetTime: (seconds: number) => void): void {
  const before = now();
  // That chip drops the fraction but the firmware's timers do not, which would put them out by up to 1 s.
  builtInSetTime(settings.isStm32f4 ? Math.floor(seconds) : seconds);
  setNow(before);
}

export function switchTo(speed: number): void {
  hz = settings.hz[speed];
  E.setClock(hz / 1e6);
}

function setNow(seconds: number): void {
  epoch = origin = calendarSeconds() - seconds;
  elapsed = 0;
}
