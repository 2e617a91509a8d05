import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { chartSvg } from "../../scripts/paper/chart";
import { CLAIMS } from "../../scripts/paper/claims";
import { figuresOf } from "../../scripts/paper/figures";
import { runStudies } from "../../scripts/paper/results";
import { killing, paperStudies, suspending } from "../../scripts/paper/studies";
import { claimsTable, withBlock } from "../../scripts/paper/tables";
import { projectRoot } from "../../harness/cli";

const test = suite("the paper's experiments");

const page = readFileSync(join(projectRoot, "docs/internals/paper.md"), "utf8");

/** `figures` is by measure and variant. Whatever it leaves out is 1. */
function holds(name, figures) {
  const { judge } = CLAIMS.find(({ claim }) => claim.includes(name))!;
  return judge((variant, measure) => {
    const value = figures[measure]?.[variant] ?? 1;
    return Array.isArray(value) ? value : [value, value, value];
  }).holds;
}

test("each verdict turns with its figures", () => {
  const [strict, middle, lax] = [0, 0.2, 1].map(killing);
  const compromise = { killingRate: { [strict]: 2, [middle]: 1.1 } };
  const gap = { "no adaptation": 1, clairvoyant: 0 };
  for (const [name, supporting, refuting] of [
    [
      "trades fairness",
      { killingRate: { [lax]: 0.5 }, fairnessLostJobs: { [lax]: 0.5 } },
      { killingRate: { [lax]: 0.5 } },
    ],
    ["on the last task", { lostByLastTask: { [strict]: 0.25 } }, {}],
    [
      "compromise",
      { ...compromise, fairnessLostJobs: { [lax]: 0.5 } },
      { ...compromise, fairnessLostJobs: { [middle]: 0.6, [lax]: 0.5 } },
    ],
    ["affect energy", { energyJ: { [lax]: 1.01 } }, { energyJ: { [lax]: 1.03 } }],
    ["Suspending loses", { killingRate: { [middle]: 2 } }, { killingRate: { [middle]: [0, 1, 3] } }],
    ["δ = 0 is best", {}, { killingRate: { [suspending(0.5)]: 0.9 } }],
    ["clairvoyant in energy", { energyJ: { adaptation: 1.04 } }, { energyJ: { adaptation: 0.9 } }],
    [
      "clairvoyant in kills",
      { killingRate: { ...gap, adaptation: 0.05 } },
      { killingRate: { ...gap, adaptation: 0.2 } },
    ],
    ["less energy", { energyJ: { adaptation: 0.9 } }, {}],
    ["≈ bound", { killingRate: { bound: 1.05 } }, { killingRate: { bound: 1.2 } }],
  ] as const) {
    assert.equal([holds(name, supporting), holds(name, refuting)], [true, false], name);
  }
});

test("a small run judges every claim, and draws every plot that the page shows", async () => {
  const studies = paperStudies();
  for (const study of Object.values(studies)) {
    study.seeds = 2;
    study.framesMs = study === studies.four ? [32, 45] : [64, 104];
    study.workload = { ...study.workload, frames: [40, 40] };
  }
  const results = await runStudies(studies, 1);
  assert.is(claimsTable(results).match(/\*\*(Holds|Does not hold)\./g)?.length, 2 * CLAIMS.length);
  assert.equal(
    results.nineShort.cells[1].clairvoyant.map((run) => run.lost),
    [0, 0],
  );

  const figures = figuresOf(results);
  const files = Object.keys(figures)
    .map((name) => `${name}.svg`)
    .sort();
  assert.equal(page.match(/[\w-]+\.svg/g)?.sort(), files);
  assert.equal(readdirSync(join(projectRoot, "docs/images/paper")).sort(), files);
  for (const chart of Object.values(figures)) {
    const svg = chartSvg(chart);
    assert.ok(chart.lines.every((line) => svg.includes(line.name)) && !svg.includes("NaN"), chart.title);
  }
});

test("only the marked block of the page is rewritten", () => {
  assert.is(withBlock("a<!-- t -->old<!-- /t -->b", "t", "$1"), "a<!-- t -->\n\n$1\n\n<!-- /t -->b");
  assert.throws(() => withBlock(page, "absent", ""), /no block/);
});

test.run();
