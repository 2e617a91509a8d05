/** A branch that the constants rule out is never checked, so only many builds together check all of the board's code. */
import fc from "fast-check";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { readProgram } from "../../compiler/subset";
import { pico } from "../../hal/boards/espruino";
import { makeTaskSet } from "../../planner";
import { driverLinks } from "../../toolchain/build/native-bundle";
import { cases, within } from "../kernel/arbitraries";
import { rateScenarios, slowestPlan } from "../kernel/rate-scenarios";

const test = suite("The native kernel and its driver");

const flags = (...names) => fc.record(Object.fromEntries(names.map((name) => [name, fc.boolean()])));
const configurations = fc.record({
  scenario: rateScenarios({ share: within }),
  points: fc.constantFrom(pico.points, pico.points.slice(1), pico.points.slice(2)),
  frameSeconds: fc.constantFrom(0.004, 1 / 60, 1, 120, 86400),
  watchdogSeconds: fc.constantFrom(0, 2),
  leadInSeconds: fc.constantFrom(0, 0.0005),
  uses: flags("queuesPrints", "readsClock", "setsTimers", "noticesTimers", "movesConsole", "holdsTopSpeed"),
  app: flags(
    "asksIfKilled",
    "defersStops",
    "resumes",
    "controlsRates",
    "usesPromises",
    "mayLeak",
    "hasMachineCode",
  ),
  more: flags("hasRates", "guessed", "hasHandlers", "hasMinHz", "isTight", "holdOnUsb"),
});

test("keep to the subset under any policy, frame and app", () => {
  for (const each of fc.sample(configurations, { ...cases(50), unbiased: true })) {
    const { scenario, frameSeconds, leadInSeconds, uses, app, more } = each;
    const { policy, worstCycles, every, offset } = scenario;
    const board = { ...pico, points: each.points };
    const rates = more.hasRates || app.controlsRates ? { every, offset } : undefined;
    const request = {
      board,
      frameSeconds,
      policy,
      samples: worstCycles.map((cycles) => [cycles]),
      rates,
      guessed: more.guessed,
      hasHandlers: more.hasHandlers,
      minHz: more.hasMinHz ? [42e6] : [],
    };
    const planned = makeTaskSet(request, { worstCycles, ...slowestPlan(request) });
    const { entries } = readProgram(
      join(__dirname, "../.."),
      "firmware/runtime/native/main.ts",
      {
        hal: "hal/native/hal.ts",
        jobs: "firmware/runtime/native/jobs.ts",
        policy,
        app,
        taskSet: {
          ...planned,
          sendsRecords: true,
          choreSeconds: more.isTight ? 1e-4 : 0,
          holdsTopSpeed: uses.holdsTopSpeed,
          leadInSeconds,
        },
        ...driverLinks({ ...each, ...more, board, policy }, uses, 200),
      },
      [],
    );
    assert.ok(entries.has("onSignal"));
  }
});

test.run();
