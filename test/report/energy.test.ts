/** The split of the energy. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { resolveBoard } from "../../formats/board-file";
import { Ledger } from "../../toolchain/report/ledger";
import { simulate } from "../../toolchain/simulate/simulate";
import { fileWith } from "../../harness/files";
import { frame, HEADER, job } from "./logs";

const board = resolveBoard(
  fileWith(
    "board.json",
    JSON.stringify({
      points: [
        { hz: 20e6, watts: 0.012, idleWatts: 0.008 },
        { hz: 80e6, watts: 0.04, idleWatts: 0.016 },
      ],
      costs: {
        switchSeconds: 1e-4,
        switchJoules: 3e-6,
        dispatchCycles: 2e4,
        releaseCycles: 3e4,
        closeCycles: 5e4,
      },
      stop: { watts: 4e-5, enterSeconds: 0.002, wakeSeconds: 0.003 },
    }),
  ),
);
const column = (cycles) => Float64Array.from({ length: 60 }, (_, number) => cycles * (1 + (number % 3) / 4));
const WORKLOAD = { tasks: ["read", "draw"], cycles: [column(2e5), column(2e6)] };

function run({ frameSeconds = 0.5, workload = WORKLOAD, ...policy } = {}) {
  const ledger = new Ledger();
  const scenario = {
    workload,
    training: workload,
    board,
    frameSeconds,
    policy: { ...DEFAULT_POLICY, ...policy },
  };
  const { summary } = simulate(scenario, (line) => ledger.add(line));
  return { ledger, summary };
}

const near = (actual, expected, share) =>
  assert.ok(Math.abs(actual / expected - 1) < share, `${actual} against ${expected}`);

for (const [frameSeconds, deepSleep] of [
  [0.5, "off"],
  [0.5, "on"],
  [0.06, "off"],
]) {
  test(`the parts add up to the whole, in frames of ${frameSeconds} s with deep sleep ${deepSleep}`, () => {
    const { ledger, summary } = run({ frameSeconds, deepSleep });
    const uses = ledger.uses();
    const parts = [...Object.values(uses), ...ledger.atHz.values()];
    near(
      parts.reduce((sum, { joules }) => sum + joules, 0),
      summary.energyJ,
      1e-9,
    );
    near(
      parts.reduce((sum, { seconds }) => sum + seconds, 0),
      60 * frameSeconds,
      0.005,
    );
    assert.equal(
      [uses.outside.joules, uses.stop.joules > 0, uses.idle.joules > 0],
      [0, deepSleep === "on", deepSleep === "off"],
    );
  });
}

test("each part is its time at its power, and what the model cannot explain is shown as such", () => {
  const ledger = new Ledger();
  ledger.add({
    ...HEADER,
    board: { ...HEADER.board, costs: { ...HEADER.board.costs, closeCycles: 10_000 } },
  });
  // 10 ms of the kernel, 20 of a job and 5 to close, all at 30 mW; then 65 ms at 1 mW; and 0.5 mJ more.
  ledger.add(frame(0, [job("read", "done", [[10, 30, 2]])], { energyJ: 1.615e-3 }));
  const { kernel, idle, outside } = ledger.uses();
  for (const [actual, expected] of [
    [kernel.seconds, 0.015],
    [kernel.joules, 450e-6],
    [idle.joules, 65e-6],
    [outside.joules, 500e-6],
  ])
    near(actual, expected, 1e-9);
});

test("the native kernel closes a frame at top speed, in less than it reserves", () => {
  const ledger = new Ledger();
  const costs = { ...HEADER.board.costs, releaseCycles: 97_000, closeCycles: 8000 };
  ledger.add({
    ...HEADER,
    version: 2,
    source: "run",
    board: { ...HEADER.board, costs, device: { driver: "stm32f4" } },
  });
  ledger.add(frame(0, [job("read", "done", [[0, 10, 1]])]));
  near(ledger.uses().kernel.seconds, 2000 / 2e6, 1e-9);
});

test.run();
