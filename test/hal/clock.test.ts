/** The native driver's clock, as machine code, beside the same times in whole nanoseconds. */
import fc from "fast-check";
import { join, relative } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { pico } from "../../hal/boards/espruino";
import { driverLinks } from "../../toolchain/build/native-bundle";
import { cases } from "../kernel/arbitraries";
import { bitsOf, compile, floatOf, folder, load } from "../thumb/support";

const test = suite("The native driver's clock");

const CLOCK = relative(folder, join(__dirname, "../../hal/native/clock"));
const PORT = `
  import { maskInterrupts, restoreInterrupts } from "${relative(folder, join(__dirname, "../../hal/ports/cortex-m/intrinsics"))}";
  export { maskInterrupts, restoreInterrupts };
  let ticks: int = 0;
  export function pass(micros: int): int { ticks += micros; return ticks; }
  export function readTicks(): int { return ticks; }
  export function updateTicks(): int { return ticks; }
  export function readCycles(): int { return 0; }`;

function clockFor(frameSeconds) {
  const app = { board: pico, policy: DEFAULT_POLICY, frameSeconds, watchdogSeconds: 0 };
  const { settings } = driverLinks(app, {}, 0);
  const source = `export { moveEpoch, readSeconds, setElapsed, updateClock } from "${CLOCK}"; export { pass } from "./port";`;
  const code = compile(source, { files: { "port.ts": PORT }, links: { settings, port: "port.ts" } });
  return () => ({ ...load(code), nanos: BigInt(-settings.settleMicros) * 1000n });
}

/** As a share of the time to the release: the board runs, or it stays in Stop mode while its timers count a little. */
const wakes = fc.array(
  fc.record({
    stops: fc.boolean(),
    share: fc.double({ min: 0, max: 1, noNaN: true }),
    countedMicros: fc.nat(20_000),
  }),
  { maxLength: 8 },
);
const LONGEST_STAY_MICROS = 1_100_000_000;

for (const frameSeconds of [0.004, 1 / 60, 1, 120, 1234.567891, 86_400]) {
  test(`keeps frames of ${frameSeconds} s on their grid, however it is woken`, () => {
    const start = clockFor(frameSeconds);
    const frameNanos = BigInt(Math.round(frameSeconds * 1e9));
    const mostFrames = Math.max(1, Math.floor(900 / frameSeconds));
    const sleeps = fc.record({
      frames: fc.integer({ min: 1, max: mostFrames }),
      wakes,
      lateMicros: fc.nat(3000),
    });
    fc.assert(
      fc.property(fc.array(sleeps, { minLength: 1, maxLength: 6 }), (each) => {
        const clock = start();
        const pass = (micros, countedMicros = micros) => {
          const before = clock.call("pass", 0);
          clock.call("pass", countedMicros);
          if (countedMicros === micros) clock.call("updateClock");
          else clock.call("setElapsed", before, micros);
          clock.nanos += BigInt(micros) * 1000n;
          const [read, exact] = [floatOf(clock.call("readSeconds")), Number(clock.nanos) / 1e9];
          assert.ok(
            Math.abs(read - exact) <= 1e-6 + Math.abs(exact) * 2 ** -22,
            `${read} s is not ${exact} s`,
          );
        };
        const microsLeft = () => Math.min(LONGEST_STAY_MICROS, Math.max(0, Number(-clock.nanos / 1000n)));
        for (const { frames, wakes, lateMicros } of each) {
          clock.call("moveEpoch", bitsOf(frames * Math.fround(frameSeconds)));
          clock.nanos -= BigInt(frames) * frameNanos;
          for (const { stops, share, countedMicros } of wakes) {
            const micros = Math.floor(share * microsLeft());
            pass(micros, stops ? Math.min(micros, countedMicros) : micros);
          }
          while (microsLeft() > 0) pass(microsLeft(), Math.min(microsLeft(), 9000));
          pass(lateMicros);
        }
      }),
      cases(60),
    );
  });
}

test.run();
