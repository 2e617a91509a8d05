import { suite } from "uvu";
import * as assert from "uvu/assert";
import { pico } from "../../hal/boards/espruino";
import { xscale } from "../../hal/boards/xscale";
import { checkConformance } from "../../hal/conformance";
import { VirtualBoard } from "../../host-sim/virtual/board";
import { parseDoctorOutput } from "../../toolchain/build/doctor-program";

const test = suite("HAL conformance: the virtual board");

/** Keeps a wall clock, which is the sum of the epoch's moves and the time since. */
class WatchedBoard extends VirtualBoard {
  epoch = 0;
  idleUntil(at, speed, deep, wake) {
    this.setSpeed(speed);
    const wall = this.epoch + Math.max(at, this.seconds);
    super.idleUntil(at, speed, deep, wake);
    this.epoch = wall - this.seconds;
  }
}

function faultsOf(Board, description = xscale) {
  const board = new Board(description);
  let finished = false;
  checkConformance(board, {
    hz: description.points.map((point) => point.hz),
    soonSeconds: 0.01,
    exact: true,
    work(seconds) {
      for (let left = seconds * board.hz; (left -= board.work(left)) > 0;) board.poll();
    },
    wallSeconds: () => board.epoch + board.seconds,
    wallTolerance: 0,
    wrapCounterIn: board.wrapCounterIn?.bind(board),
    moveCalendar: board.moveCalendar?.bind(board),
    finish: () => (finished = true),
  });
  while (board.wake());
  const report = parseDoctorOutput(board.sent);
  assert.ok(finished && report.finished && report.checks.length > 20);
  return report.checks.filter((check) => check.verdict === "failed");
}

for (const description of [xscale, pico, { ...xscale, name: "one speed", points: xscale.points.slice(-1) }]) {
  test(`it conforms as ${description.name}`, () => assert.equal(faultsOf(WatchedBoard, description), []));
}

/** For each check that must fail: a board with that one fault. */
const BROKEN = {
  "starts with the time at 0": class extends WatchedBoard {
    seconds = 2;
  },
  "right at every speed": class extends WatchedBoard {
    lapCycles() {
      return (super.lapCycles() * 1e9) / this.hz;
    }
  },
  "wrap-around": class extends WatchedBoard {
    count = 0;
    wrapCounterIn(cycles) {
      this.count = 2 ** 32 - cycles;
    }
    lapCycles() {
      return -this.count + (this.count = (this.count + super.lapCycles()) % 2 ** 32);
    }
  },
  "does not jump at a switch": class extends WatchedBoard {
    setSpeed(speed) {
      if (speed < this.speed) this.seconds -= 0.001;
      return super.setSpeed(speed);
    }
  },
  "takes no time": class extends WatchedBoard {
    setSpeed(speed) {
      this.seconds += 1e-6;
      return super.setSpeed(speed);
    }
  },
  setTime: class extends WatchedBoard {
    moveCalendar(seconds) {
      this.seconds += seconds;
    }
  },
  "fires once, on time": class extends WatchedBoard {
    armTimeout(at, action) {
      super.armTimeout(at - 0.001, action);
    }
  },
  "already past": class extends WatchedBoard {
    armTimeout(at, action) {
      if (at > this.now()) super.armTimeout(at, action);
    }
  },
  "ties with": class extends WatchedBoard {
    work(cycles) {
      const done = super.work(cycles);
      this.poll();
      return done;
    }
  },
  "cancelled time-out": class extends WatchedBoard {
    cancelTimeout() {
      if (this.seconds >= this.timeoutAt) super.cancelTimeout();
    }
  },
  "arming replaces": class extends WatchedBoard {
    armTimeout(at, action) {
      super.armTimeout(Math.min(at, this.timeoutAt), action);
    }
  },
  "poll does not": class extends WatchedBoard {
    poll() {
      if (this.timeoutAt < Infinity) this.timeoutAt = 0;
      super.poll();
    }
  },
  "keeps the time-out": class extends WatchedBoard {
    setSpeed(speed) {
      this.cancelTimeout();
      return super.setSpeed(speed);
    }
  },
  "other switch cancels": class extends WatchedBoard {
    setSpeed(speed) {
      return (this.speed = speed);
    }
  },
  "arm again": class extends WatchedBoard {
    poll() {
      const due = this.seconds >= this.timeoutAt;
      super.poll();
      if (due) this.cancelTimeout();
    }
  },
  "more time-outs": class extends WatchedBoard {
    slots = 16;
    armTimeout(at, action) {
      if (this.slots-- > 0) super.armTimeout(at, action);
    }
    wake() {
      this.slots = 16;
      return super.wake();
    }
  },
  "ends on time": class extends WatchedBoard {
    idleUntil(at, speed, deep, wake) {
      super.idleUntil(at - 0.001, speed, deep, wake);
      this.seconds -= 0.001;
    }
  },
  "keeps the lateness": class extends WatchedBoard {
    idleUntil(at, speed, deep, wake) {
      super.idleUntil(Math.max(at, this.now()), speed, deep, wake);
    }
  },
  "do not drift": class extends WatchedBoard {
    idleUntil(at, speed, deep, wake) {
      super.idleUntil(at + 0.002, speed, deep, wake);
    }
  },
  "record of words": class extends WatchedBoard {
    sendWords() {
      return false;
    }
  },
  "records arrive": class extends WatchedBoard {
    sendWords(kind, words, count, urgent) {
      return super.sendWords(kind, words, count + 1, urgent);
    }
  },
  "never waits": class extends WatchedBoard {
    send(record) {
      this.seconds += record.length / 960;
      return super.send(record);
    }
  },
  "arrive whole": class extends WatchedBoard {
    setSpeed(speed) {
      if (speed !== this.speed) this.sent = this.sent.replace(/UU([^U\n]*\n)$/, "U\xd5$1");
      return super.setSpeed(speed);
    }
  },
};

for (const [name, Board] of Object.entries(BROKEN)) {
  test(`a broken board fails: ${name}`, () => {
    const failed = faultsOf(Board).map((check) => check.name);
    assert.ok(
      failed.some((each) => each.includes(name)),
      `only these failed: ${failed}`,
    );
  });
}

test.run();
