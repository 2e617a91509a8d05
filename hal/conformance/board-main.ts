/** The entry of the suite's bundle: a harness for any Espruino. It leaves the board's clocks as they booted. */
import { checkConformance } from "../conformance";
import { doctor, driver, hal, settings } from "./board-setup";

declare function getTime(): number;
declare function setTime(seconds: number): void;
declare function poke32(address: number, value: number): void;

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

function wrapCounterIn(cycles: number): void {
  poke32(doctor.counterAddress, -cycles);
  driver.resync();
}

function moveCalendar(seconds: number): void {
  calendarOffset += seconds;
  setTime(getTime() + seconds);
}

driver.prepare();
checkConformance(
  {
    start: hal.start,
    now: hal.now,
    lapCycles: hal.lapCycles,
    setSpeed: hal.setSpeed,
    armTimeout: hal.armTimeout,
    cancelTimeout: hal.cancelTimeout,
    poll: hal.poll,
    idleUntil: hal.idleUntil,
    sendWords: hal.sendWords,
    send: hal.send,
  },
  {
    hz: settings.hz,
    soonSeconds: doctor.soonSeconds,
    exact: false,
    work: work,
    wallSeconds: wallSeconds,
    wallTolerance: WALL_TOLERANCE,
    wrapCounterIn: doctor.counterAddress ? wrapCounterIn : undefined,
    moveCalendar: moveCalendar,
    finish: hal.halt,
  },
);
