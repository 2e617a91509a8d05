import { ds18b20, registerFile } from "espruino-dvs/testing";
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { rejection } from "../link/rejection";
import { appFile, linesOf, onBoth } from "./support";

const test = suite("a user's test: devices");

const I2C_BUSES = `I2C1.setup({ scl: B8, sda: B9 });
  const soft = new I2C();
  soft.setup({ scl: A6, sda: A7 });`;

onBoth(test, "an I2C device hears whole transfers, and is told how much is read", async (emulate) => {
  const board = await emulate(
    appFile({
      top: `${I2C_BUSES}
      for (const bus of [I2C1, soft]) {
        bus.writeTo(0x68, 1, [2, 255]);
        print([1, 2, 5].map((count) => bus.readFrom(0x68, count).join()).join(" "), bus.readReg(0x68, 9, 40)[39]);
      }`,
    }),
  );
  const heard = [];
  board.attachI2C(0x68, {
    write: (bytes) => heard.push(bytes),
    read: (count) => (heard.push(count), [count, -2, 3]),
  });
  await board.run(0.05);
  const once = [[1, 2, 255], 1, 2, 5, [9], 40];
  assert.equal(heard, [...once, ...once]);
  assert.equal(linesOf(board), Array(2).fill("1 2,254 5,254,3,255,255 255"));
});

onBoth(
  test,
  "an SPI device answers while it is selected, in hardware and in every mode of software",
  async (emulate) => {
    const board = await emulate(
      appFile({
        top: `B1.set();
      B10.set();
      SPI1.setup({ sck: B3, miso: B4, mosi: B5, baud: 2000000 });
      function talk(bus: SPI) {
        bus.write(7, [6], B1);
        bus.write(99);
        B1.reset();
        const answers = [bus.send(1), bus.send([2, 200]).join()];
        B1.set();
        print(answers.join(), bus.send(3, B10));
      }
      talk(SPI1);
      for (let mode = 0; mode < 4; mode++) {
        const soft = new SPI();
        soft.setup({ sck: B13, miso: B14, mosi: B15, mode, order: mode & 1 ? "lsb" : "msb" });
        talk(soft);
      }`,
      }),
    );
    const heard = [];
    board.attachSPI("B1", {
      select: () => heard.push("("),
      transfer: (byte) => (heard.push(byte), byte + 1),
      deselect: () => heard.push(")"),
    });
    board.attachSPI("B10", { transfer: () => 42 });
    await board.run(0.05);
    assert.is(heard.join(" "), Array(5).fill("( 7 6 ) ( 1 2 200 )").join(" "));
    assert.equal(linesOf(board), Array(5).fill("2,3,201 42"));
  },
);

onBoth(test, "a device that fails gives the firmware's own errors, and can be mended", async (emulate) => {
  const board = await emulate(
    appFile({
      top: `${I2C_BUSES}
      function attempt(action: () => unknown) {
        const start = getTime();
        let result;
        try { result = action(); } catch (error: any) { result = error.message; }
        print(result + ";" + (getTime() - start));
      }
      global.ask = () => [I2C1, soft].forEach((bus) => {
        attempt(() => bus.writeTo(0x68, 0));
        attempt(() => bus.readFrom(0x68, 1)[0]);
      });`,
      frameMs: 10_000,
    }),
  );
  const ask = async (seconds) => {
    const before = linesOf(board).length;
    board.type("ask()\n");
    await board.run(seconds);
    return linesOf(board)
      .slice(before)
      .map((line) => line.split(";"));
  };
  const lasts = ([, took], seconds) => assert.ok(Math.abs(took / seconds - 1) < 0.1, `${took} s`);
  const texts = (lines) => lines.map(([text]) => text);
  board.attachI2C(0x68, registerFile({ 0: 5 }));
  await board.run(0.1);
  assert.equal(texts(await ask(0.2)), ["undefined", "5", "undefined", "5"]);
  board.failI2C(0x68, "no-acknowledge");
  const gone = await ask(9);
  lasts(gone[0], 1.43);
  assert.equal(texts(gone), [
    "Timeout on I2C Write Transmit Mode 2",
    "Timeout on I2C Read Receive Mode",
    "undefined",
    "255",
  ]);
  board.failI2C(0x68, "stuck-bus");
  await board.run(1);
  const stuck = await ask(5);
  lasts(stuck[0], 1.25);
  assert.equal(texts(stuck), [
    "Timeout on I2C Write BUSY",
    "I2C device not responding",
    ...Array(2).fill("I2C Error: Arbitration (start)"),
  ]);
  board.mendI2C(0x68);
  assert.equal(texts(await ask(0.2)), ["undefined", "5", "undefined", "5"]);
});

onBoth(test, "thermometers on one wire are found, addressed and read", async (emulate) => {
  const board = await emulate(
    appFile({
      top: "const wire = new OneWire(A1); const roms = wire.search(); print(roms.join());",
      task: `print(roms.map((rom) => {
        wire.select(rom);
        wire.write(0x44, true);
        wire.select(rom);
        wire.write(0xbe);
        return new Int16Array(wire.read(2).buffer)[0] / 16;
      }).join());`,
      frameMs: 200,
      wcec: 8e6,
    }),
  );
  const sensors = [ds18b20({ serial: 2, celsius: -10.125 }), ds18b20({ serial: 1, celsius: 25.06 })];
  for (const sensor of sensors) board.attachOneWire("A1", sensor);
  await board.run(0.19);
  sensors[0].celsius = 3;
  board.detachOneWire("A1", sensors[1]);
  await board.run(0.2);
  assert.equal(linesOf(board), [`${sensors[0].rom},${sensors[1].rom}`, "-10.125,25.0625", "3,-0.0625"]);
});

onBoth(test, "a device can use the board, and what it throws fails the run", async (emulate) => {
  const board = await emulate(
    appFile({ top: I2C_BUSES, task: "B1.write(frame % 2); I2C1.writeTo(1, frame); print(B5.read());" }),
  );
  const seen = [];
  board.attachI2C(1, {
    write([frame]) {
      seen.push([Math.floor(board.seconds * 10), board.getPin("B1")]);
      board.setPin("B5", frame === 0);
      assert.is.not(frame, 2, "the third frame");
    },
  });
  await board.run(0.19);
  assert.equal(seen, [
    [0, 0],
    [1, 1],
  ]);
  assert.equal(linesOf(board), ["true", "false"]);
  assert.is((await rejection(board.run(0.1))).message, "the third frame");
});

onBoth(test, "a script gives registers, SPI bytes and a temperature", async (emulate) => {
  const board = await emulate(
    appFile({
      top: `${I2C_BUSES} B1.set(); B10.set(); SPI1.setup({ sck: B3, miso: B4, mosi: B5 }); I2C1.writeTo(0x76, 0x12, 9);
        const wire = new OneWire(A1);`,
      task: `wire.reset(); wire.skip(); wire.write(0x44); wire.reset(); wire.skip(); wire.write(0xbe);
        print([I2C1.readReg(0x76, 0x10, 3), SPI1.send([0, 0, 0], B1), SPI1.send([0xd0, 0], B10)[1], wire.read() / 16].join(" "));`,
      wcec: 4e6,
    }),
    {
      inputs: {
        repeat: 0.19,
        i2c: { "0x76": [{ registers: { "0x10": [1, 2] } }, { at: 0.09, registers: { 17: 7 } }] },
        spi: { B1: [{ bytes: [4, 5] }], B10: [{ registers: { "0xD0": 0x60 } }] },
        ds18b20: { A1: [{ celsius: 2.5 }, { at: 0.09, celsius: 4 }] },
      },
    },
  );
  await board.run(0.29);
  assert.equal(linesOf(board), ["1,2,9 4,5,255 96 2.5", "1,7,9 4,5,255 96 4", "1,2,9 4,5,255 96 2.5"]);
});

test("a register file gives back what was written to it, over either bus", () => {
  const bytes = fc.array(fc.nat(255), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(fc.nat(0x7f), bytes, (register, values) => {
      const written = [];
      const file = registerFile({}, { onWrite: (at, value) => written.push([at, value]) });
      file.write([register, ...values]);
      file.select();
      assert.equal([register | 0x80, ...values].map(file.transfer).slice(1), values);
      file.write([register]);
      assert.equal(
        values.flatMap(() => [...(file.read(1) as number[])]),
        values,
      );
      assert.equal(
        written,
        values.map((value, at) => [register + at, value]),
      );
    }),
    { seed: 1 },
  );
  assert.throws(() => registerFile({ 0xff: [1, 2] }), /within the registers/);
});

test.run();
