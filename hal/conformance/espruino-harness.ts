/** What the suite needs of any Espruino, whichever driver it checks. */
import { doctor } from "./board-setup";
import type { Harness } from "./runner";

declare function getTime(): number;
declare function setTime(seconds: number): void;

/** A real-time clock without a crystal can be a tenth off. */
const WALL_TOLERANCE = 0.15;

let calendarOffset = 0;

function wallSeconds(): number {
  return getTime() - calendarOffset;
}

function work(seconds: number): void {
  const end = getTime() + seconds;
  while (getTime() < end);
}

function moveCalendar(seconds: number): void {
  const before = getTime();
  setTime(before + seconds);
  calendarOffset += getTime() - before;
}

export function espruinoHarness(finish: () => void): Harness {
  return {
    hz: doctor.hz,
    hasStop: doctor.hasStop,
    soonSeconds: doctor.soonSeconds,
    exact: false,
    work: work,
    wallSeconds: wallSeconds,
    wallTolerance: WALL_TOLERANCE,
    moveCalendar: moveCalendar,
    finish: finish,
  };
}
