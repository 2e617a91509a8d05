import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { dvs } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";
import { example } from "./experiments";

const test = suite("dvs compare and dvs sweep");

const setting = ["--board", "xscale", "--frame", "40ms"];
const growing = ["--workload", example("growing"), ...setting, "--train", "300", "--seed", "3"];

test("compare, sweep on threads and sim agree", () => {
  const csv = join(folderWith(), "sweep.csv");
  const vary = ["--vary", "scheduler=ours,paper", "--seeds", "1", "--csv", csv];
  const [simulated, compared, swept] = [["sim"], ["compare"], ["sweep", ...vary]].map((command) => {
    const { status, stdout, stderr } = dvs([...command, ...growing, "--json"]);
    assert.equal([status, stderr], [0, ""]);
    return JSON.parse(stdout);
  });
  assert.is(compared.schedulers[0].energyJ, simulated.energyJ);
  assert.equal(
    swept.points.map((point) => point.energyJ.mean),
    compared.schedulers.slice(0, 2).map((scheduler) => scheduler.energyJ),
  );
  assert.match(readFileSync(csv, "utf8"), `\nours,1,${simulated.energyJ},,`);
});

test("compare prints a table, and warns of overload", () => {
  const { status, stdout, stderr } = dvs([
    "compare",
    "--trace",
    fileWith("a.csv", "a\n50000000\n1000\n"),
    ...setting,
  ]);
  assert.is(status, 0);
  assert.match(stdout, /^race .*\s1\s+nothing$/m);
  assert.match(stderr, /overload.*shortest frame that fits/);
});

test("sweep refuses to write over its trace", () => {
  const trace = fileWith("a.csv", "a\n1000\n");
  const { status, stderr } = dvs(["sweep", "--trace", trace, ...setting, "--csv", trace]);
  assert.is(status, 2);
  assert.match(stderr, /overwrite an input/);
  assert.is(readFileSync(trace, "utf8"), "a\n1000\n");
});

test.run();
