import { suite } from "uvu";
import * as assert from "uvu/assert";
import { pico } from "../../hal/boards/espruino";
import { Emulator } from "../../host-sim/emulator/emulator";
import { doctorProgram, parseDoctorOutput } from "../../toolchain/build/doctor-program";
import { needs, runOnRig } from "../support/board";

const test = suite("HAL conformance: the Espruino drivers");
const SECONDS = 22;

function notPassed(output) {
  const { checks, finished } = parseDoctorOutput(output);
  assert.ok(finished && checks.length > 20, output.slice(-300));
  return checks.filter((check) => check.verdict !== "passed").map(({ name, detail }) => `${name}: ${detail}`);
}

async function emulate(board, change = (code) => code) {
  const emulator = new Emulator({ board, code: change(await doctorProgram(board)) });
  return { emulator, output: emulator.run(SECONDS) };
}

test("the STM32F4 driver conforms on the emulator, and leaves the clocks as they booted", async () => {
  const { emulator, output } = await emulate(pico, (code) => `var boot=peek32(0x40023808);${code}`);
  assert.equal(notPassed(output), []);
  assert.equal([emulator.garbledBytes, emulator.uncaught, emulator.chip.hz], [0, [], 84e6]);
  emulator.send('print("same",boot==peek32(0x40023808))\n');
  assert.match(emulator.run(1), "same true");
  assert.not(parseDoctorOutput(output.slice(0, 400)).finished, "output that breaks off");
});

test("the portable driver conforms on the emulator", async () => {
  const { output } = await emulate({ ...pico, device: { ...pico.device, driver: "portable" } });
  assert.equal(notPassed(output), [
    "time and cycles are right across the counter's wrap-around: no counter wraps",
  ]);
});

test("a board whose clock does not really switch fails", async () => {
  const { output } = await emulate(pico, (code) => `E.setClock=function(){};${code}`);
  assert.not.equal(
    parseDoctorOutput(output).checks.filter((check) => check.verdict === "failed"),
    [],
  );
});

needs("DVS_RIG", test, "the STM32F4 driver conforms on the real firmware", async () => {
  const { output, report } = runOnRig(await doctorProgram(pico), SECONDS);
  assert.equal(notPassed(output), []);
  assert.equal([report.garbledBytes, report.waitStateFaults, report.overclockFaults], [0, 0, 0]);
});

test.run();
