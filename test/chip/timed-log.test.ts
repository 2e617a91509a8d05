import { suite } from "uvu";
import * as assert from "uvu/assert";
import { TimedLog } from "../../toolchain/run/timed-log";

const test = suite("The energy of a run's frames");

/** Frames of one second, on a board that draws one watt. Returns the log, and each line's energy so far. */
function oneWatt() {
  const meter = {};
  const joules: number[] = [];
  const log = new TimedLog(meter, 1, (line) => "energyJ" in line && joules.push(line.energyJ!));
  const passTo = (seconds) => {
    meter.onSettle(seconds, seconds);
    log.release(seconds);
  };
  return { log, joules, passTo };
}

const frame = (number) => ({ frame: number, jobs: [], energyJ: 0 });

test("a frame waits for its end, a gap with totals takes its own share, and the boot belongs to none", () => {
  const { log, joules, passTo } = oneWatt();
  log.setOrigin(2.5, true);
  log.setOrigin(3, false);
  log.add(frame(0));
  passTo(3.9);
  assert.equal(joules, []);
  log.add({ event: "gap", frames: 3, lost: 0, unsent: 3, damaged: 0, energyJ: 0 });
  log.add(frame(4));
  passTo(9);
  assert.equal(joules, [1, 3, 1]);
});

test("a reboot that is heard before its first frame gives that frame the time in between", () => {
  const { log, joules, passTo } = oneWatt();
  log.setOrigin(3, true);
  log.add(frame(0));
  log.add({ event: "reboot" });
  passTo(6);
  log.setOrigin(8, true);
  log.add(frame(0));
  log.add(frame(1));
  passTo(10);
  assert.equal(joules, [1, 5, 1]);
});

test.run();
