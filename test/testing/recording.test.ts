import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PNG } from "pngjs";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { dvs } from "../../harness/cli";
import { countSkipped } from "../../harness/skipped";
import { appFile, onBoth } from "./support";

const test = suite("dvs run --vcd and --screen");

function run(app, firmware, ...flags) {
  const cwd = dirname(app);
  const result = dvs(["run", app, "--frames", "4", ...(firmware ? ["--firmware", firmware] : []), ...flags], {
    cwd,
  });
  return { ...result, path: (name) => join(cwd, name) };
}

/** For each variable, its changes as [milliseconds, value]. */
function changesIn(text) {
  const names = new Map(
    [...text.matchAll(/\$var \w+ \d+ (\S+) (\S+)/g)].map(([, code, name]) => [code, name]),
  );
  const changes = Object.fromEntries([...names.values()].map((name) => [name, []]));
  let ms = 0;
  for (const line of text.split("$enddefinitions $end\n")[1].trim().split("\n")) {
    const [, value, code] = /^(#|[01]|r\S+ )(\S+)$/.exec(line);
    if (value === "#") ms = Number(code) / 1e4;
    else changes[names.get(code)].push([ms, Number(value.replace("r", ""))]);
  }
  return changes;
}

const BLINKER = appFile({
  task: "LED1.set(); analogWrite(A8, 0.2 * (frame + 1), { freq: 1000 }); LED1.reset();",
});

onBoth(test, "the waveforms show a pin inside its job, the duties and the clock", (_, firmware) => {
  const { status, stderr, path } = run(BLINKER, firmware, "--vcd", "run.vcd");
  assert.is(status, 0, stderr);
  const { LED1, B2, A8_duty, task_only, clock_MHz } = changesIn(readFileSync(path("run.vcd"), "utf8"));
  assert.equal(LED1, B2);
  assert.equal(
    LED1.map(([ms, level]) => [Math.floor(ms / 100), level]).slice(1),
    [0, 1, 2, 3].flatMap((frame) => [
      [frame, 1],
      [frame, 0],
    ]),
  );
  const isRunning = (ms) => task_only.findLast(([at]) => at <= ms)[1] === 1;
  assert.ok(LED1.slice(1).every(([ms]) => isRunning(ms)));
  assert.not(isRunning(90));
  assert.equal(
    [...new Set(A8_duty.map(([, duty]) => duty.toFixed(2)))],
    ["0.00", "0.20", "0.40", "0.60", "0.80"],
  );
  assert.ok(clock_MHz.some(([, megahertz]) => megahertz === 21));
});

const name = "sigrok's own decoder finds the PWM";
if (spawnSync("sigrok-cli", ["--version"]).error) countSkipped(`${name} (needs sigrok-cli)`);
else
  test(name, () => {
    const file = run(BLINKER, undefined, "--vcd", "sigrok.vcd").path("sigrok.vcd");
    const { stdout, stderr } = spawnSync(
      "sigrok-cli",
      ["-I", "vcd", "-i", file, "-P", "pwm:data=A8", "-A", "pwm=duty-cycle"],
      { encoding: "utf8" },
    );
    const duties = stdout.match(/[\d.]+(?=%)/g).map((text) => Math.round(Number(text)));
    assert.equal([stderr, ...new Set(duties)], ["", 20, 40, 60, 80]);
    assert.ok(duties.length > 390 && duties.length <= 400, `${duties.length} periods`);
  });

onBoth(test, "the picture is of the largest buffer, as the last frame left it", (_, firmware) => {
  const cases = [
    ["8, 8, 1, { vertical_byte: true, msb: false }", 1, [255, 255, 255]],
    ["8, 8, 2, { zigzag: true }", 1, [85, 85, 85]],
    ["8, 8, 16", 0xf81f, [255, 0, 255]],
  ];
  for (const [shape, colour, shown] of cases) {
    const app = appFile({
      top: `const screen = Graphics.createArrayBuffer(${shape}); Graphics.createArrayBuffer(4, 4, 8).setPixel(0, 0, 9);`,
      task: `screen.clear().setPixel(frame, 1, ${colour});`,
    });
    const { width, height, data } = PNG.sync.read(
      readFileSync(run(app, firmware, "--screen", "s.png").path("s.png")),
    );
    const expected = Array.from({ length: 64 }, (_, at) => [
      ...(at === 8 + 3 ? (shown as number[]) : [0, 0, 0]),
      255,
    ]);
    assert.equal([width, height, [...data]], [8, 8, expected.flat()]);
  }
});

test("an app with no screen, and outputs that cannot be written, are told of", () => {
  const { status, stderr, path } = run(BLINKER, undefined, "--screen", "none.png");
  assert.is(status, 1);
  assert.match(stderr, "none.png was not written");
  assert.not(existsSync(path("none.png")));
  for (const [flags, fault] of [
    ["--vcd app.ts", "would overwrite an input"],
    ["--vcd same --log ./same", "Two outputs"],
    ["--screen absent/s.png", "absent/s.png"],
  ]) {
    const refused = run(BLINKER, undefined, ...flags.split(" "));
    assert.equal([refused.status, refused.stderr.includes(fault)], [2, true], refused.stderr);
  }
});

test.run();
