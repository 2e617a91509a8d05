import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { projectRoot } from "../../harness/cli";
import { fileWith } from "../../harness/files";
import { World } from "../../host-sim/world/world";
import { readInputs } from "../../toolchain/run/inputs-file";

const test = suite("devices in input scripts");

const read = (rest) => readInputs(fileWith("in.json", `{ "version": 3, ${rest} }`));

function answerOf(inputs, address, register, count) {
  const bus = new World(inputs, 1, { now: () => 0, lacks: assert.unreachable }).i2c.newBus();
  bus.write(address, [register]);
  return bus.read(address, () => count);
}

test("a script of version 2 opens whole, and its device gives the same bytes for every register", () => {
  const inputs = readInputs(join(projectRoot, "test/fixtures/released/inputs-2.json"));
  assert.equal(
    [inputs.repeat, inputs.pins.A0[1].tones, inputs.pins.C13.length],
    [20, [{ hz: 110, amplitude: 0.3 }], 2],
  );
  assert.is(Buffer.from(inputs.serial.Serial2[0].bytes).toString(), "$GPGGA,123519,4807.038,N\r\n");
  for (const register of [0, 9]) assert.equal(answerOf(inputs, 0x48, register, 3), [25, 128, 255]);
});

test("a register that is named wins over a list that covers it, in any order", () => {
  for (const registers of ['"0x11": 7, "0x10": [1, 2, 3]', '"0x10": [1, 2, 3], "17": 7'])
    assert.equal(
      answerOf(read(`"i2c": { "1": [{ "registers": { ${registers} } }] }`), 1, 0x10, 4),
      [1, 7, 3, 0],
    );
});

test("a fault is named with its place", () => {
  for (const [rest, fault] of [
    ['"i2c": { "1": [{ "registers": { "WHO_AM_I": 1 } }] }', /registers.WHO_AM_I is no register/],
    ['"i2c": { "1": [{ "registers": { "0xFF": [1, 2] } }] }', /reaches register 256/],
    ['"i2c": { "1": [{ "registers": { "0": 256 } }] }', /at most 255/],
    ['"spi": { "B1": [{ "bytes": [], "registers": {} }] }', /either "bytes" or "registers"/],
    ['"spi": { "SPI1": [{ "bytes": [] }] }', /no pin "SPI1"/],
    ['"ds18b20": { "A1": [{ "celsius": 300 }] }', /at most 125/],
  ] as const)
    assert.throws(() => read(rest), fault);
});

test.run();
