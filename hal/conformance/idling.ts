/** `idleUntil`. */
import {
  check,
  expect,
  expectBetween,
  hal,
  harness,
  idleThen,
  skip,
  soon,
  topSpeed,
  workUntil,
} from "./runner";

const PERIOD_SECONDS = 0.2;
const PERIODS = 8;
/** A driver may have to measure its real-time clock before it first stops. */
const STOP_SECONDS = 1;

export function checkIdling(): void {
  check("an idle ends on time, at every speed", function () {
    idleAtSpeedsFrom(0);
  });

  check("an idle until a past time ends at once, and keeps the lateness", function () {
    let returned = false;
    workUntil(2 * PERIOD_SECONDS);
    const lateness = hal.now() - PERIOD_SECONDS;
    idleThen(PERIOD_SECONDS, topSpeed, function () {
      expect(returned, "it woke inside the call");
      // Across an idle a board may go by another clock.
      const margin = 2 * PERIOD_SECONDS * harness.wallTolerance + 2 * soon(topSpeed);
      expectBetween(hal.now(), lateness - margin, lateness + margin, "the time was");
    });
    returned = true;
  });

  check("a second idle replaces the first", function () {
    if (harness.exact) return skip("no code runs during an idle");
    const start = harness.wallSeconds();
    hal.idleUntil(hal.now() + 4 * PERIOD_SECONDS, topSpeed, false, function () {
      expect(false, "the first one ended");
    });
    idleThen(-3 * PERIOD_SECONDS, topSpeed, function () {
      expectWakeUp(start, PERIOD_SECONDS, topSpeed);
    });
  });

  check("an idle in Stop mode ends on time", function () {
    if (!harness.hasStop) return skip("no Stop mode");
    const start = harness.wallSeconds();
    const onWake = function (speed: number): void {
      expectWakeUp(start, STOP_SECONDS, speed);
    };
    idleThen(hal.now() + STOP_SECONDS, topSpeed, onWake, true);
  });

  check("releases do not drift", function () {
    release(0, harness.wallSeconds() - hal.now());
  });
}

function idleAtSpeedsFrom(speed: number): void {
  const start = harness.wallSeconds();
  idleThen(hal.now() + PERIOD_SECONDS, speed, function (inEffect) {
    expectWakeUp(start, PERIOD_SECONDS, inEffect);
    expect(inEffect >= speed && inEffect <= topSpeed, "it woke at speed " + inEffect);
    if (speed < topSpeed) idleAtSpeedsFrom(speed + 1);
  });
}

function expectWakeUp(wallStart: number, seconds: number, speed: number): void {
  const at = hal.now();
  expectBetween(at, 0, soon(speed), "the wake-up came at");
  expectSpan(harness.wallSeconds() - wallStart - at, seconds, soon(0), "the idle took");
}

/** Every other period is overrun, so a board that counts from its wake-ups falls far behind. */
function release(count: number, wallOrigin: number): void {
  if (count === PERIODS) {
    const seconds = harness.wallSeconds() - hal.now() - wallOrigin;
    return expectSpan(seconds, PERIODS * PERIOD_SECONDS, soon(topSpeed), "the periods took");
  }
  workUntil(count % 2 ? 0 : 1.5 * PERIOD_SECONDS);
  idleThen(PERIOD_SECONDS, topSpeed, function () {
    release(count + 1, wallOrigin);
  });
}

function expectSpan(wallSeconds: number, seconds: number, slackSeconds: number, what: string): void {
  const margin = seconds * harness.wallTolerance + slackSeconds;
  expectBetween(wallSeconds, seconds - margin, seconds + margin, what);
}
