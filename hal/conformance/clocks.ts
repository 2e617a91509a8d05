/** `start`, `now`, `lapCycles` and `setSpeed`. */
import { SWITCH } from "./records";
import {
  check,
  expect,
  expectBetween,
  hal,
  harness,
  idleThen,
  readyAt,
  skip,
  slowness,
  soon,
  topSpeed,
} from "./runner";

const WORK_SECONDS = 0.2;
const SPIN_TURNS = 200;
/** Flash may keep a fast core waiting for more cycles than a slow one. */
const SPIN_TOLERANCE = 0.35;
const LONGEST_SETTLE_SECONDS = 5;
const CALENDAR_JUMP_SECONDS = 1000;

export function checkClocks(): void {
  check("starts with the time at 0, or before", function () {
    expect(slowness >= 1, "the slowness is " + slowness);
    expectBetween(readyAt, -LONGEST_SETTLE_SECONDS, soon(topSpeed), "the time was");
  });

  check("time and cycles are right at every speed", function () {
    for (let speed = 0; speed <= topSpeed; speed++) {
      const inEffect = hal.setSpeed(speed);
      expect(inEffect >= speed && inEffect <= topSpeed, "speed " + speed + " became " + inEffect);
      measureWork(inEffect);
    }
  });

  check("a slower speed really is slower", function () {
    if (harness.exact) return skip("the suite's statements take no time");
    const topCycles = spinCycles(topSpeed);
    for (let speed = 0; speed < topSpeed; speed++) {
      const share = spinCycles(hal.setSpeed(speed)) / topCycles;
      expect(Math.abs(share - 1) < SPIN_TOLERANCE, "the same loop took " + share + " times the cycles");
    }
  });

  check("time and cycles are right across the counter's wrap-around", function () {
    if (!harness.wrapCounterIn) return skip("no counter wraps");
    harness.wrapCounterIn((harness.hz[topSpeed] * WORK_SECONDS) / 2);
    measureWork(topSpeed);
  });

  check("time does not jump at a switch", function () {
    let longest = 0;
    for (let from = 0; from <= topSpeed; from++) {
      for (let to = 0; to <= topSpeed; to++) {
        const before = hal.setSpeed(from);
        const seconds = secondsToSwitch(to);
        if (hal.setSpeed(to) !== before) longest = Math.max(longest, seconds);
      }
    }
    if (longest) hal.send(SWITCH + Math.ceil(longest * 1e6));
  });

  check("a switch to the present speed takes no time", function () {
    const before = hal.now();
    for (let turn = 0; turn < 5; turn++) expect(hal.setSpeed(topSpeed) === topSpeed, "the speed changed");
    expectBetween(hal.now() - before, 0, harness.exact ? 0 : soon(topSpeed), "five of them took");
  });

  check("setTime moves neither the time nor a wake-up", function () {
    if (!harness.moveCalendar) return skip("no calendar clock");
    idleAcrossJump(CALENDAR_JUMP_SECONDS, function () {
      idleAcrossJump(-CALENDAR_JUMP_SECONDS, function () {});
    });
  });
}

function spinCycles(speed: number): number {
  const start = hal.now();
  for (let turn = 0; turn < SPIN_TURNS; turn++);
  return (hal.now() - start) * harness.hz[speed];
}

function measureWork(speed: number): void {
  const start = hal.now();
  hal.lapCycles();
  harness.work(WORK_SECONDS);
  const lapSeconds = hal.lapCycles() / harness.hz[speed];
  const nextLapSeconds = hal.lapCycles() / harness.hz[speed];
  const seconds = hal.now() - start;
  const margin = WORK_SECONDS * harness.wallTolerance;
  expectBetween(seconds, WORK_SECONDS - margin, WORK_SECONDS + margin + soon(speed), "the work took");
  expectBetween(lapSeconds, seconds - soon(speed), seconds, "its cycles came to");
  expectBetween(nextLapSeconds, 0, soon(speed), "an empty lap came to");
}

function secondsToSwitch(speed: number): number {
  const before = hal.now();
  let timed = 0;
  if (harness.timeSwitch) timed = harness.timeSwitch(speed);
  else hal.setSpeed(speed);
  const seconds = hal.now() - before;
  expectBetween(seconds, 0, soon(0), "a switch took");
  return timed || seconds;
}

function idleAcrossJump(jumpSeconds: number, next: () => void): void {
  const before = hal.now();
  harness.moveCalendar!(jumpSeconds);
  expectBetween(hal.now() - before, 0, 2 * soon(topSpeed), "setTime took");
  idleThen(hal.now() + WORK_SECONDS, topSpeed, function () {
    expectBetween(hal.now(), 0, soon(topSpeed), "the wake-up came at");
    next();
  });
}
