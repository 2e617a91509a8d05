import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { findPhaseStarts } from "../../host-sim/virtual/baselines/phases";
import { InputError } from "../../formats/input-error";
import { generateWorkload } from "../../formats/synthetic";
import { readWorkloadFile } from "../../formats/workload-file";
import { projectRoot } from "../../harness/cli";
import { fileWith } from "../../harness/files";
import { example, repeated, workloadWith } from "./experiments";

const test = suite("workloads from descriptions");

const oneTask = (phases, frames) => ({ frames, tasks: [{ name: "a", phases }] });
const drawn = (distribution, frames, seed = 1) => [
  ...generateWorkload(oneTask([distribution], [frames]), seed).cycles[0],
];
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function correlation(first, second) {
  const [a, b] = [first, second].map((values) =>
    values.map(
      (
        (centre) => (value) =>
          value - centre
      )(mean(values)),
    ),
  );
  const product = (x, y) => mean(x.map((value, index) => value * y[index]));
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}

test("a seed gives the same jobs every time, and another seed gives others", () => {
  const description = readWorkloadFile(example("growing"));
  assert.equal(generateWorkload(description, 7), generateWorkload(description, 7));
  assert.not.equal(generateWorkload(description, 7), generateWorkload(description, 8));
});

test("a change to one task leaves the others' jobs alone", () => {
  const description = readWorkloadFile(example("four-tasks"));
  const before = generateWorkload(description, 1).cycles;
  description.tasks[0].phases = [{ kind: "constant", cycles: 5 }];
  assert.equal(generateWorkload(description, 1).cycles.slice(1), before.slice(1));
});

test("phases follow each other, and a task keeps its last", () => {
  const phases = [1, 2].map((cycles) => ({ kind: "constant", cycles }));
  assert.equal([...generateWorkload(oneTask(phases, [2, 1, 2]), 1).cycles[0]], [1, 1, 2, 2, 2]);
});

test("each distribution has the mean and deviation that it was given", () => {
  const [centre, deviation] = [1e6, 2e5];
  const reach = deviation * Math.sqrt(3);
  for (const distribution of [
    { kind: "uniform", min: centre - reach, max: centre + reach },
    { kind: "normal", mean: centre, deviation },
    { kind: "bursty", mean: centre, deviation, burstFrames: 3 },
  ]) {
    const jobs = drawn(distribution, 40_000);
    assert.ok(Math.abs(mean(jobs) / centre - 1) < 0.01, distribution.kind);
    const spread = Math.sqrt(mean(jobs.map((cycles) => (cycles - centre) ** 2)));
    assert.ok(Math.abs(spread / deviation - 1) < 0.03, distribution.kind);
  }
});

test("bursts last as long as they were told to", () => {
  const levels = drawn({ kind: "bursty", mean: 1e6, deviation: 1e6, burstFrames: 8 }, 40_000).map(Math.log);
  assert.ok(Math.abs(correlation(levels.slice(8), levels.slice(0, -8)) - 1 / Math.E) < 0.04);
});

test("neighbouring seeds are unrelated from their first job on", () => {
  const firsts = Array.from(
    { length: 3000 },
    (_, seed) => drawn({ kind: "uniform", min: 0, max: 1e6 }, 1, seed + 1)[0],
  );
  assert.ok(Math.abs(mean(firsts) / 5e5 - 1) < 0.05);
  assert.ok(Math.abs(correlation(firsts.slice(1), firsts.slice(0, -1))) < 0.1);
});

test("jobs are whole cycles within their limits", () => {
  const cycles = fc.integer({ min: 1, max: 1e9 });
  const kind = fc.constantFrom("uniform", "normal", "bursty");
  const property = fc.property(
    kind,
    cycles,
    cycles,
    cycles,
    cycles,
    cycles,
    (kind, mean, deviation, min, range, seed) =>
      drawn({ kind, mean, deviation, min, max: min + range, burstFrames: 4 }, 50, seed).every(
        (job) => Number.isInteger(job) && job >= min && job <= min + range,
      ),
  );
  fc.assert(property, { seed: 1 });
});

test("the manual's example is a workload file", () => {
  const [, text] = /## Workload files[^]*?```json\n([^]*?)```/.exec(
    readFileSync(join(projectRoot, "docs/formats.md"), "utf8"),
  )!;
  assert.is(generateWorkload(readWorkloadFile(fileWith("manual.json", text)), 1).cycles[1].length, 250);
});

test("a faulty file is refused with its name and the place", () => {
  const constant = { kind: "constant", cycles: 1 };
  const good = oneTask([constant], [5]);
  for (const [content, message] of [
    [{ ...good, version: 99 }, /version is newer than 2/],
    [{ ...good, frames: 5 }, /frames is 5\. Make it a list/],
    [{ ...good, frames: [1e9] }, /limit is 50000000/],
    [{ ...good, tasks: [] }, /tasks is a list of 0/],
    [{ ...good, tasks: repeated(good.tasks[0], 2) }, /tasks\[1\] repeats the name "a"/],
    [oneTask([constant, constant], [5]), /tasks\[0\] has 2 phases/],
    [oneTask([{ kind: "gauss" }], [5]), /tasks\[0\]\.phases\[0\]\.kind.*"bursty"/],
    [oneTask([{ kind: "normal", mean: 5 }], [5]), /phases\[0\]\.deviation is missing/],
    [oneTask([{ ...constant, sigma: 1 }], [5]), /unknown key "sigma"/],
    [oneTask([{ kind: "uniform", min: 2, max: 1 }], [5]), /phases\[0\] has its min above its max/],
  ] as const) {
    assert.throws(
      () => readWorkloadFile(fileWith("load.json", JSON.stringify(content))),
      (error) =>
        error instanceof InputError && error.message.includes("load.json") && message.test(error.message),
      String(message),
    );
  }
});

test("the phases of a recording are found where its load steps", () => {
  const phases = [4e6, 9e6, 6e6].map((mean) => ({ kind: "normal", mean, deviation: 3e5 }));
  assert.equal(findPhaseStarts(generateWorkload(oneTask(phases, [150, 70, 200]), 1)), [0, 150, 220]);
});

test("a steady recording, or a very short one, is one phase", () => {
  assert.equal(findPhaseStarts(workloadWith(drawn({ kind: "normal", mean: 1e6, deviation: 2e5 }, 500))), [0]);
  assert.equal(findPhaseStarts(workloadWith(repeated(0.1, 500))), [0]);
  assert.equal(findPhaseStarts(workloadWith([1, 1, 9, 9])), [0]);
});

test.run();
