import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { assertPossible } from "../../harness/possible";
import { assertClose } from "../kernel/support";
import { dvs } from "../../harness/cli";
import { folderWith } from "../../harness/files";

const test = suite("dvs sim");

const folder = folderWith({
  "trace.csv": "a,note,b\n1000000,1,2000000\n1000000,2,2000000\n1000000,3,9000000\n1000000,4,9000000\n",
  "times.csv": "a\n2.5\n5\n",
  "empty.csv": "",
  "words.csv": "a,b\n1,2\n3,many\n",
  "board.json":
    '{ "points": [{ "hz": 150e6, "watts": 0.08 }, { "hz": 400e6, "watts": 0.27 }], "idleWatts": 0.04 }',
  "flat.json": '{ "points": [{ "hz": 200e6, "watts": 0.3 }, { "hz": 400e6, "watts": 0.4 }], "idleWatts": 0 }',
});
const sim = (line) => dvs(["sim", ...line.split(" ")], { cwd: folder });
const TRACE = "--trace trace.csv --columns a,b";

test("it plans on the first rows, runs them all, and logs each frame", () => {
  const policy = "--overrun kill --delta 0 --adapt shift --forget off --boost off --headroom 0 --replan off";
  const { status, stdout, stderr } = sim(
    `${TRACE} --board board.json --frame 40ms --train 2 ${policy} --json --log log.jsonl`,
  );
  assert.equal([status, stderr], [0, ""]);
  const summary = JSON.parse(stdout);
  assert.equal([summary.frames, summary.jobs, summary.lost], [4, 8, 1]);

  const lines = readFileSync(join(folder, "log.jsonl"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  assertPossible(lines);
  const frames = lines.filter((line) => "frame" in line);
  assert.equal(
    frames.map(({ frame, jobs }) => [frame, ...jobs.map((job) => `${job.task} ${job.outcome}`)].join()),
    ["0,a done,b done", "1,a done,b done", "2,a done,b killed", "3,a done,b done"],
  );
  const aboveIdle = ({ start, end, hz }) => (end - start) * ((hz === 150e6 ? 0.08 : 0.27) - 0.04);
  const slices = frames.flatMap(({ jobs }) => jobs.flatMap((job) => job.slices));
  assertClose(
    summary.energyJ,
    slices.reduce((sum, slice) => sum + aboveIdle(slice), 4 * 0.04 * 0.04),
    1e-5,
  );
});

test("a time in a trace means that long at top speed, and racing is said in words", () => {
  const { stdout } = sim("--trace times.csv --unit ms --board flat.json --frame 10000us");
  assert.match(stdout, /^a +2 +0 +2,000,000 +2,000,000 +7\.5 ms$/m);
  assert.match(stdout, "Scaling does not pay");
});

test("an overload is run, with a warning that names the shortest frame", () => {
  const { status, stdout, stderr } = sim(`${TRACE} --board board.json --frame 20ms --json`);
  assert.is(status, 0);
  assert.match(stderr, /warning: overload.*shortest frame that fits is 25 ms/);
  assert.is(JSON.parse(stdout).frames, 4);
});

test("a frame too short even for the kernel loses every job, and still ends", () => {
  const { frames, lost, energyJ } = JSON.parse(sim(`${TRACE} --board pico --frame 1ms --json`).stdout);
  assert.equal([frames, lost, energyJ > 0], [4, 8, true]);
});

const REFUSED = [
  [`${TRACE} --board xscale --frame 40`, /--frame.*unit.*40ms/],
  [`${TRACE} --board nano --frame 40ms`, /nano.*pico.*xscale/s],
  [`${TRACE} --board xscale --frame 40ms --boots on`, /unknown option '--boots'.*--boost/s],
  [`${TRACE} --board xscale --frame 40ms --delta 2`, /--delta.*1/],
  [`${TRACE} --board xscale --frame 40ms --delta 0,0,0`, /3 values for 2 tasks.*Give/],
  ["--trace empty.csv --board xscale --frame 40ms", /empty\.csv/],
  ["--trace words.csv --board xscale --frame 40ms", /words\.csv.*3.*many/s],
];

for (const [line, message] of REFUSED) {
  test(`it refuses ${line}`, () => {
    const { status, stdout, stderr } = sim(`${line} --json`);
    assert.equal([status, stdout], [2, ""]);
    assert.match(stderr, message);
    assert.not.match(stderr, /^\s+at /m);
  });
}

test.run();
