/** Follows each piece of advice as a user would, from its words alone, and holds it to what it promised. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { boardFileText } from "../../formats/board-file";
import { pico } from "../../hal/boards/espruino";
import { topPoint } from "../../hal/description";
import { dvs } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";

const test = suite("advice that has been tried");

const TOLERANCE = 0.1;
const UNITS = { W: 1, mW: 1e-3, µW: 1e-6 };

function succeed(cwd, ...args) {
  const result = dvs(args.map(String), { cwd });
  assert.is(result.status, 0, result.stderr);
  return result;
}

function reported(cwd, log) {
  succeed(cwd, "report", log, "-o", "report.html");
  const page = readFileSync(join(cwd, "report.html"), "utf8").replaceAll("&#34;", '"');
  const [, title, list] = /<h2 class="second">([^<]*)<\/h2><ul id="steps">(.*?)<\/ul>/s.exec(page);
  const items = [...list.matchAll(/<li>(.*?)<\/li>/g)].map((item) => item[1]);
  return title.startsWith("What") ? { steps: items, reasons: [] } : { steps: [], reasons: items };
}

function assertKept(step, summary, frameMs) {
  const [, figure, unit] = /([\d.]+) (\S?W) in place of/.exec(step);
  const watts = summary.energyJ / ((summary.frames * frameMs) / 1000);
  assert.is(summary.lost + summary.failed, 0, step);
  assert.ok(Math.abs(watts / (figure * UNITS[unit]) - 1) < TOLERANCE, `${step} It takes ${watts} W.`);
}

const kindsOf = (steps) => [...new Set(steps.map((step) => step.split(" ")[0]))].sort();

test("for seeded traces", () => {
  const followed = [];
  const cases = fc.record({
    board: fc.constantFrom("pico", "wifi", "xscale", "puckjs"),
    means: fc.array(fc.integer({ min: 2e5, max: 4e6 }), { minLength: 1, maxLength: 3 }),
    spreads: fc.array(fc.integer({ min: 50, max: 150 }), { minLength: 60, maxLength: 60 }),
    frameMs: fc.constantFrom(8, 30, 120, 500),
    train: fc.constantFrom(5, "all"),
    overrun: fc.constantFrom("kill", "suspend"),
  });
  for (const { board, means, spreads, frameMs, train, overrun } of fc.sample(cases, {
    seed: 18,
    numRuns: 10,
  })) {
    const rows = spreads.map((_, row) =>
      means.map((mean, task) => Math.round((mean * spreads.at(task - row)) / 100)),
    );
    const cwd = folderWith({ "trace.csv": [means.map((_, task) => `task${task}`), ...rows].join("\n") });
    const flags = ["--trace", "trace.csv", "--board", board, "--train", train, "--overrun", overrun];
    const simulate = (...more) => succeed(cwd, "sim", ...flags, "--frame", `${frameMs}ms`, "--json", ...more);
    const warned = /Lengthen.*/.exec(simulate("--log", "sim.jsonl").stderr) ?? [];
    const { steps, reasons } = reported(cwd, "sim.jsonl");
    assert.ok(steps.length + reasons.length > 0);
    for (const step of new Set([...warned, ...steps])) {
      const [, flag, value] = /with (--\S+) (\S+):/.exec(step);
      assertKept(
        step,
        JSON.parse(simulate(flag, value).stdout),
        flag === "--frame" ? parseFloat(value) : frameMs,
      );
      followed.push(step);
    }
  }
  assert.equal(kindsOf(followed), ["Allow", "Give", "If", "Lengthen"]);
});

function runApp({ code = "", tasks, ...settings }, ...flags) {
  const list = tasks.map(({ run, ...task }) => `{ ...${JSON.stringify(task)}, run(frame) { ${run} } }`);
  const cwd = folderWith();
  writeFileSync(
    join(cwd, "app.js"),
    `import { defineApp } from "espruino-dvs";
    let sum = 0;
    function work(turns) { for (let i = Math.randInt(turns >> 2); i < turns; i++) sum += i; }
    ${code}
    export default defineApp({ board: "pico", ...${JSON.stringify(settings)}, tasks: [${list}] });`,
  );
  const { stdout } = succeed(cwd, "run", "app.js", "--frames", 20, ...flags);
  return { cwd, stdout };
}

function following(app, step) {
  const [, key, text, names] = /with (\w+): ("\w+"|[\d.]+)(?: on ([\w ]+))?:/.exec(step);
  const change = { [key]: JSON.parse(text) };
  return names
    ? {
        ...app,
        tasks: app.tasks.map((task) =>
          names.split(" and ").includes(task.name) ? { ...task, ...change } : task,
        ),
      }
    : { ...app, ...change };
}

test("for seeded apps", () => {
  const followed = [];
  const turns = fc.sample(fc.integer({ min: 40, max: 70 }), { seed: 18, numRuns: 2 });
  const task = (name, count, wcec = 20_000 * count) => ({ name, wcec, run: `work(${count});` });
  for (const app of [
    { frameMs: 150, tasks: [task("read", 5), task("filter", turns[0])] },
    { frameMs: 6, tasks: [task("late", turns[1], 100_000)] },
    {
      frameMs: 40,
      compile: "off",
      tasks: [{ name: "rare", wcec: 1e5, run: "work(frame === 10 ? 180 : 4);" }],
    },
  ]) {
    const { cwd, stdout } = runApp(app, "--log", "run.jsonl");
    const steps = [...stdout.matchAll(/^- (.*)/gm)].map((line) => line[1]);
    assert.equal(reported(cwd, "run.jsonl").steps, steps);
    assert.match(readFileSync(join(cwd, "run.jsonl"), "utf8"), '"app":');
    for (const step of steps) {
      const changed = following(app, step);
      assertKept(step, JSON.parse(runApp(changed, "--json").stdout), changed.frameMs);
      followed.push(step);
    }
  }
  assert.equal(kindsOf(followed), ["Allow", "Compile", "Give", "If", "Lengthen", "Plan"]);
});

test("Stop is not offered to an app with PWM, nor a short frame to a logger, and the run says why", () => {
  const tasks = [{ name: "dim", wcec: 4e5, run: "analogWrite(B3, 0.25, { freq: 200 });" }];
  const { stdout } = runApp({ frameMs: 60_000, tasks });
  assert.match(
    stdout,
    /Why there is no advice:.*nothing is saved with deepSleep: "on".*far longer than its work/s,
  );
});

test("the figure for racing is what a board takes on which no slower speed pays", () => {
  const tasks = [
    { name: "count", wcec: 1e6, run: "work(40); print(sum);" },
    { name: "long", every: 10, wcec: 8e6, run: "work(300);" },
  ];
  const points = pico.points.map((point) => ({ ...point, watts: topPoint(pico).watts }));
  const racer = fileWith("racer.json", boardFileText({ ...pico, points }));
  const [ours, raced] = ["pico", racer].map((board) =>
    JSON.parse(runApp({ board, frameMs: 60, tasks }, "--json").stdout),
  );
  assert.ok(ours.energyJ < 0.95 * ours.raceEnergyJ);
  assert.ok(
    Math.abs(ours.raceEnergyJ / raced.energyJ - 1) < 0.03,
    `${ours.raceEnergyJ} against ${raced.energyJ}`,
  );
});

test("a board with one speed saves nothing against racing", () => {
  const tasks = [{ name: "count", wcec: 2e6, run: "work(30);" }];
  const { cwd, stdout } = runApp(
    { board: "puckjs", frameMs: 200, tasks },
    "--no-advice",
    "--log",
    "run.jsonl",
  );
  assert.match(stdout, "the same as racing");
  assert.match(reported(cwd, "run.jsonl").reasons.join(), "--advice");
  const flags = ["--board", "puckjs", "--frame", "200ms", "--every", "count=4"];
  assert.match(succeed(cwd, "sim", "--trace", "run.jsonl", ...flags).stdout, "the same as racing");
});

test.run();
