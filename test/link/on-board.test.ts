/**
 * The whole path, on real firmware. With DVS_PORT it runs on that Pico, and OVERWRITES its program. Otherwise it
 * starts the emulated Pico, if there is one. The steps that pull a cable or switch the power need the emulated one.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { pico as picoBoard } from "../../hal/boards/espruino";
import { doctorProgram } from "../../toolchain/build/doctor-program";
import { buildApp } from "../../toolchain/build/build";
import { stopApp, withConsole } from "../../toolchain/link/console";
import { examineBoard } from "../../toolchain/link/doctor";
import { flashBuild } from "../../toolchain/link/flash";
import { logPort } from "../../toolchain/link/log-port";
import { LinkLostError } from "../../toolchain/link/port";
import { needs } from "../../harness/board";
import { fileWith } from "../../harness/files";
import { listener } from "./captures";
import { EmulatedPico } from "./emulated-pico";
import { rejection } from "./rejection";

const RCC_CFGR = 0x40023808;
const CORE_DIVIDER = 0xf0;
const STOPPED_AFTER_MS = 5000;
const RCC_PLLCFGR = 0x40023804;
/** A busy computer runs the emulated Pico slower than real time. */
const patienceSeconds = 40;

const APPS = {
  steady: `frameMs: 400, watchdogMs: 1000, tasks: [{ name: "count", run: (f) => { work(20); if (f % 2) console.log("odd " + f); }, wcec: 2e6 }]`,
  endless: `frameMs: 400, jit: "off", tasks: [{ name: "spin", run: () => { for (;;) total++; }, wcec: 1e6 }, { name: "calm", run: () => work(10), wcec: 1e6 }]`,
  small: `frameMs: 400, jit: "off", overrun: "kill", adapt: "none", tasks: [{ name: "none", run() {}, wcec: 1e6 }]`,
  sleepy: `frameMs: 3_600_000, deepSleep: "on", baud: 38400, tasks: [{ name: "nap", run: () => work(3), wcec: 1e6 }]`,
  silent: `frameMs: 400, telemetry: "off", tasks: [{ name: "nap", run: () => work(3), wcec: 1e6 }]`,
  overplanned: `frameMs: 400, replan: "on", replanDelay: 2, pace: "off", tasks: ["a", "b"].map((name) => ({ name, run: () => work(120), wcec: 11e6 }))`,
};

const builds = new Map();
function built(name) {
  const source = `import { defineApp } from "espruino-dvs";
    let total = 0;
    function work(turns: number) { for (let i = 0; i < turns; i++) total += i; }
    export default defineApp({ board: "pico", ${APPS[name]} });`;
  if (!builds.has(name)) builds.set(name, buildApp(fileWith("app.ts", source)));
  return builds.get(name);
}

async function flash(link, name, options = {}) {
  const build = await built(name);
  assert.is((await flashBuild(build, { ...link, ...options })).build, build.id);
  return build;
}

async function listen({ port }, frames) {
  const { heard, hooks } = listener();
  const { summary } = await logPort({ port, frames, seconds: 240, ...hooks });
  assert.is(summary.frames, frames);
  return { ...heard, summary, header: heard.lines[0] };
}

const ask = (link, expression) => withConsole(link, [], (board) => board.ask(expression));
const clockRegisters = (link) => ask(link, `[peek32(${RCC_CFGR}),peek32(${RCC_PLLCFGR})]`);

function onRig(name, kind, body) {
  needs("ESPRUINO_FIRMWARE", test, `${name}, over ${kind}`, async () => {
    const pico = new EmulatedPico(kind);
    try {
      await pico.cable.plugIn();
      pico.powerOn();
      await body({ port: pico.cable.port, patienceSeconds }, pico);
    } finally {
      await pico.powerOff();
      await pico.cable.close();
    }
  });
}

function onBoard(name, kind, body) {
  if (!process.env.DVS_PORT) onRig(name, kind, body);
  else test(name, () => body({ port: process.env.DVS_PORT, patienceSeconds }));
}

onBoard("flash, power-cycle, log, stop at a slow clock", "pty", async (link, pico) => {
  const bootClock = await clockRegisters(link);
  const steady = await flash(link, "steady");
  await pico?.powerCycle();
  const sentBefore = pico?.cable.received.length;
  const log = await listen(link, 6);
  assert.is(pico?.cable.received.length, sentBefore, "the log sends nothing");
  assert.equal([log.header.build, log.header.tasks, log.summary.lost], [steady.id, ["count"], 0]);
  assert.ok(log.output.some((line) => /^odd \d+$/.test(line)));
  assert.ok(log.summary.tasks[0].secondsAtHz[21e6] > 0, "the clock is slow when we stop it");

  assert.is(await stopApp(link), true);
  assert.match((await rejection(logPort({ port: link.port, seconds: 2 }))).message, "No app on");
  const [dividers, pll] = await clockRegisters(link);
  assert.equal([dividers & CORE_DIVIDER, pll], [bootClock[0] & CORE_DIVIDER, bootClock[1]]);
});

onRig(
  "the first release's build is logged, stopped and flashed over, and so are an endless task and Stop",
  "tcp",
  async (link, pico) => {
    const code = readFileSync(join(__dirname, "../fixtures/link/wire-1-app.js"), "utf8");
    await flashBuild({ ...(await built("steady")), stored: Buffer.from(code), id: "4IeJjB" }, link);
    const first = await listen(link, 6);
    assert.equal([first.header.tasks, first.summary.lost > 0], [["count", "spin"], true]);
    assert.is(await stopApp(link), true);
    await pico.powerCycle();
    await listen(link, 2);

    await flash(link, "endless");
    const { frames } = await listen(link, 4);
    assert.ok(frames.every(({ jobs }) => jobs[0].outcome === "killed" && jobs[1].outcome === "done"));

    const { baud } = await flash(link, "sleepy");
    await sleep(STOPPED_AFTER_MS);
    // A board in Stop mode may be deaf. The user does as the hint says.
    assert.is(await stopApp({ ...link, baud, onWaiting: () => pico.powerCycle() }), true);
  },
);

onRig("the second release's build is logged, stopped and flashed over", "tcp", async (link, pico) => {
  const stored = readFileSync(join(__dirname, "../fixtures/released/second/app.js"));
  await flashBuild({ ...(await built("steady")), stored, id: "Qas2ih" }, link);
  assert.equal((await listen(link, 6)).header.tasks, ["fast", "slow"]);
  assert.is(await stopApp(link), true);
  await pico.powerCycle();
  const { id } = await flash(link, "small");
  assert.is((await listen(link, 2)).header.build, id);
});

onRig("an upload cut halfway leaves the old app, and the next upload works", "tcp", async (link, pico) => {
  const old = await flash(link, "endless");
  let pulled;
  const small = await built("small");
  const onProgress = (sent, total) => (pulled ??= sent > total / 2 ? pico.cable.pull() : undefined);
  assert.instance(await rejection(flashBuild(small, { ...link, onProgress })), LinkLostError);
  await pulled;
  await pico.cable.plugIn();
  await pico.powerCycle();
  assert.is((await listen(link, 2)).header.build, old.id);
  await flash(link, "small");
  assert.equal(await ask(link, 'require("Storage").list()'), [".bootcde"]);
});

onRig("with room for one copy only, a cut upload leaves a board that boots", "tcp", async (link, pico) => {
  const { stored } = await built("small");
  const fill = (spare) => `(S=require("Storage")).write("data","x",0,S.getFree()-${spare})`;
  await ask(link, fill(Math.round(1.5 * stored.length)));
  const onProgress = (sent, total) => sent > total - 400 && pico.cable.pull();
  assert.instance(await rejection(flash(link, "small", { onProgress })), LinkLostError);
  await pico.powerCycle();
  assert.is(await stopApp(link), false, "no part of the kernel ran");
  const build = await flash(link, "small");

  const tooLong = await rejection(flashBuild({ ...build, stored: Buffer.concat([stored, stored]) }, link));
  assert.instance(tooLong, InputError);
  assert.match(tooLong.message, /room for \d+.*Nothing was written/);
  assert.is((await listen(link, 2)).header.build, build.id, "a refusal starts the app again");
});

onRig("flashes over a foreign endless loop that survives reset()", "tcp", async (link, pico) => {
  await ask(link, 'E.setBootCode("setTimeout(function(){var n=0;while(1){n++}},10)",true)');
  await pico.powerCycle();
  const result = await flashBuild(await built("small"), link);
  assert.equal(result.erased, [".bootrst"]);
});

onBoard("a live replan lowers the modelled energy", "tcp", async (link) => {
  await flash(link, "overplanned");
  const { heard, hooks } = listener();
  const stop = new AbortController();
  const onLine = (line) => {
    hooks.onLine(line);
    if (line.frame >= heard.events[0]?.atFrame + 8) stop.abort();
  };
  const { summary } = await logPort({
    port: link.port,
    replan: true,
    frames: 300,
    onLine,
    signal: stop.signal,
  });
  const {
    frames,
    events: [swap],
  } = heard;
  assert.is(swap?.event, "replan");
  const meanJoules = (some) => some.reduce((sum, frame) => sum + frame.energyJ, 0) / some.length;
  const before = meanJoules(frames.filter(({ frame }) => frame < swap.atFrame));
  const after = meanJoules(frames.filter(({ frame }) => frame >= swap.atFrame));
  assert.ok(after < 0.98 * before, `${before} J a frame, then ${after} J`);
  assert.equal([summary.lost, summary.missingFrames], [0, 0]);
});

onBoard("doctor passes its checks, measures every cost, and leaves the stored app", "tcp", async (link) => {
  const build = await flash(link, "steady");
  // Storage is left with room for the checks, and none for the app that measures.
  const spareBytes = (await doctorProgram(picoBoard)).length + 200;
  await ask(link, `(S=require("Storage")).write("data","x",0,S.getFree()-${spareBytes})`);
  const { checks, measured, described } = await examineBoard(link);
  assert.equal(
    checks.filter(({ verdict }) => verdict === "failed"),
    [],
  );
  assert.ok(checks.length > 10);
  // Over USB the clock is held, so no switch is timed, and no close is seen by itself.
  for (const [cost, figure] of Object.entries(described.costs)) {
    if (process.env.DVS_PORT && /^(switch|close)/.test(cost)) continue;
    assert.ok(measured[cost] > figure / 3 && measured[cost] < figure * 3, `${cost} is ${measured[cost]}`);
  }
  assert.is((await listen(link, 2)).header.build, build.id);
  assert.equal(await ask(link, 'require("Storage").erase("data")||require("Storage").list(/dvs/)'), []);
});

onRig("an app that sends no records is flashed, stopped and flashed over", "tcp", async (link) => {
  await flash(link, "silent");
  assert.is(await stopApp(link), true);
  await flash(link, "silent");
});

test.run();
