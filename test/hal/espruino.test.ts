import { suite } from "uvu";
import * as assert from "uvu/assert";
import { esp8266, pico } from "../../hal/boards/espruino";
import { Emulator } from "../../host-sim/model/emulator";
import { withKernel } from "../../toolchain/build/app-settings";
import { DISPATCHES_PER_TASK } from "../../planner/timing";
import { doctorProgram, parseDoctorOutput } from "../../toolchain/build/doctor-program";
import { costsFrom, isMeasured, measuringBuild, observationsIn } from "../../toolchain/link/doctor/overheads";
import { onBoard, runOnBoard } from "../../harness/board";

const test = suite("HAL conformance: the Espruino drivers");
const SECONDS = 26;
/** A stated cost that is further above the measured one than this wastes the frame. */
const MOST_EXCESS = 2;

const safePico = withKernel(pico, "interpreted");
const NO_COUNTER = "time and cycles are right across the counter's wrap-around: no counter wraps";
const ONE_SPEED = "any other switch cancels the time-out: the clock stays at top speed";
const NO_STOP = "an idle in Stop mode ends on time: no Stop mode";

function notPassed(output) {
  const { checks, finished } = parseDoctorOutput(output);
  assert.ok(finished && checks.length > 20, output.slice(-300));
  return checks.filter((check) => check.verdict !== "passed").map(({ name, detail }) => `${name}: ${detail}`);
}

async function emulate(board, before = "") {
  const emulator = new Emulator({ board, code: before + (await doctorProgram(board)) });
  return { emulator, output: emulator.run(SECONDS) };
}

for (const [name, board, skipped] of [
  ["the native driver", pico, []],
  ["the portable driver, as a Pico's safe mode", safePico, [NO_COUNTER, ONE_SPEED]],
  ["the portable driver, with two speeds and no timer", esp8266, [NO_COUNTER, NO_STOP]],
]) {
  test(`${name} conforms on the emulator, and leaves the board at top speed`, async () => {
    const { emulator, output } = await emulate(board);
    assert.equal(notPassed(output), skipped);
    assert.equal(
      [emulator.garbledBytes, emulator.uncaught, emulator.chip.hz],
      [0, [], board.points.at(-1).hz],
    );
    assert.not(parseDoctorOutput(output.slice(0, 400)).finished, "output that breaks off");
  });
  if (board === esp8266) continue;

  onBoard(test, `${name} conforms on the real firmware, and its stated costs are upper bounds`, async () => {
    const { output, report } = runOnBoard(await doctorProgram(board), SECONDS);
    assert.equal(notPassed(output), skipped);
    assert.equal([report.garbledBytes, report.waitStateFaults, report.overclockFaults], [0, 0, 0]);
    assert.equal(report.misuses ?? [], []);
    assert.ok(report.residency.some(({ stop }) => stop > 0.5));

    const build = await measuringBuild(board);
    const observations = observationsIn(runOnBoard(build.code, 3 + 28 * build.frameSeconds).output);
    assert.ok(isMeasured(observations));
    const measured = costsFrom(build.board, observations, parseDoctorOutput(output).switchSeconds);
    // A close is stated as what it takes beyond some dispatches for each task, so it is compared beyond the same ones.
    const fewerCycles = board.costs.dispatchCycles - measured.dispatchCycles;
    measured.closeCycles -= build.tasks.length * DISPATCHES_PER_TASK.review * fewerCycles;
    const disagreeing = Object.entries(board.costs).filter(
      ([cost, stated]) => stated > 0 && !(measured[cost] <= stated && stated <= MOST_EXCESS * measured[cost]),
    );
    assert.equal(disagreeing, [], JSON.stringify(measured));
  });
}

test("a board whose clock does not really switch fails", async () => {
  const { output } = await emulate(esp8266, "E.setClock=function(){};");
  assert.ok(parseDoctorOutput(output).checks.some((check) => check.verdict === "failed"));
});

test.run();
