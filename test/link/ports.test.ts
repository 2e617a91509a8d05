import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { openPort } from "../../toolchain/link/port";
import { candidatesAmong, onlyPort } from "../../toolchain/link/ports";
import { serialCure } from "../../toolchain/link/serial";
import { dvs, environment } from "../../harness/cli";
import { countSkipped } from "../../harness/skipped";
import { fileWith, folderWith } from "../../harness/files";
import { Cable } from "./cable";
import { rejection } from "./rejection";

async function refusal(port) {
  const error = await rejection(openPort(port, 9600));
  assert.instance(error, InputError);
  return error.message;
}

test("only USB ports are candidates, and only a single one is chosen", () => {
  const builtIn = { path: "/dev/ttyS0" };
  const adapter = { path: "/dev/ttyUSB0", manufacturer: "FTDI", vendorId: "0403", productId: "6001" };
  const pico = { path: "COM7", vendorId: "0483", productId: "5740" };
  assert.equal(candidatesAmong([builtIn, adapter, pico]), [
    { path: "COM7", description: "USB 0483:5740", espruino: true },
    { path: "/dev/ttyUSB0", description: "FTDI 0403:6001", espruino: false },
  ]);
  assert.is(onlyPort(candidatesAmong([builtIn, adapter])), "/dev/ttyUSB0");
  assert.throws(() => onlyPort(candidatesAmong([builtIn])), /No board was found/);
  assert.throws(() => onlyPort(candidatesAmong([adapter, pico])), /COM7, \/dev\/ttyUSB0. Choose one/);
});

test("a port that is missing, or is no port, gets its cure", async () => {
  assert.match(await refusal(join(folderWith(), "ttyACM0")), /no such port.*dvs ports/);
  assert.match(await refusal(fileWith("capture.txt", "")), "--input");
  for (const address of ["tcp://127.0.0.1", "tcp://127.0.0.1:70000", "tcp://:23", "udp://127.0.0.1:23"]) {
    assert.match(await refusal(address), "tcp://HOST:PORT");
  }
  const cable = await new Cable().plugIn();
  await cable.close();
  assert.match(await refusal(cable.port), "nothing listens there");
});

test("the systems' words for a forbidden and a busy port get their cures", () => {
  assert.match(serialCure("Error: Permission denied, cannot open /dev/ttyACM0"), "dialout");
  assert.match(serialCure("Error: Device or resource busy", "linux"), /ModemManager.*45-espruino.rules/);
  assert.not.match(serialCure("Opening COM3: Access denied", "win32"), "ModemManager");
  assert.match(serialCure("Error: Resource busy, cannot open /dev/tty.usbmodem1"), "another program");
  assert.match(serialCure("Opening COM3: Access denied"), "another program");
});

const PTY_TEST = "a pty is busy while it is open, and its loss is noticed";
if (spawnSync("socat", ["-V"]).error) countSkipped(`${PTY_TEST} (needs socat)`);
else {
  test(PTY_TEST, async () => {
    const cable = await new Cable("pty").plugIn();
    const port = await openPort(cable.port, 9600);
    try {
      assert.match(await refusal(cable.port), "another program has it open");
      await cable.pull();
      assert.match((await rejection(port.until(() => false, 10))).message, "broke");
    } finally {
      await Promise.all([port.close(), cable.close()]);
    }
  });
}

test("without the native binding, only a serial device is out of reach", async () => {
  const cable = await new Cable().plugIn();
  await cable.close();
  const env = { ...environment, NODE_OPTIONS: "--no-addons" };
  const device = dvs(["stop", "--port", join(folderWith(), "ttyACM0")], { env });
  assert.equal([device.status, /npm rebuild.*tcp:/.test(device.stderr)], [1, true], device.stderr);
  assert.match(dvs(["stop", "--port", cable.port], { env }).stderr, "nothing listens there");
});

test.run();
