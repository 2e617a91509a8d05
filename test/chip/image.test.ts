import { suite } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { pico, puckjs, wifi } from "../../hal/boards/espruino";
import { readFirmwareImage } from "../../host-sim/stm32f4/firmware-image";
import { firmwareFor } from "../../toolchain/run/firmware-choice";
import { dvs, environment } from "../../harness/cli";
import { fileWith } from "../../harness/files";

const test = suite("Firmware images");

const PICO = { boardId: "PICO_R1_3", start: 0x10000, stackTop: 0x20018000 };
const WIFI = { boardId: "ESPRUINOWIFI", start: 0x20000, stackTop: 0x20020000 };
const LENGTH = 0x2000;

/** Shaped like a firmware, but its first instruction is undefined. */
function image({ boardId, start, stackTop } = PICO, version = "2v29") {
  const bytes = Buffer.alloc(LENGTH, "filler");
  const put = (at, ...words) => words.forEach((word, index) => bytes.writeUInt32LE(word, at + 4 * index));
  put(0, stackTop, start + 0x201);
  put(0x200, 0xde00de00, start + LENGTH - 0x100, 0x20000000, 0x20000100);
  bytes.write(`\0${boardId}\0Espruino ${version}\0`, 0x400);
  return bytes;
}

function withBootloader(board) {
  const bootloader = Buffer.alloc(board.start, 0xff);
  bootloader.writeUInt32LE(board.stackTop);
  bootloader.writeUInt32LE(0x08000241, 4);
  return Buffer.concat([bootloader, image(board)]);
}

const saved = (bytes) => fileWith("espruino.bin", bytes);

for (const board of [PICO, WIFI]) {
  test(`${board.boardId} gives the same firmware with and without its bootloader`, () => {
    for (const file of [image(board), withBootloader(board)]) {
      const { boardId, version, bytes } = readFirmwareImage(saved(file));
      assert.equal([boardId, version, bytes], [board.boardId, "2v29", image(board)]);
    }
  });
}

const REFUSED: [string, Buffer | string, RegExp][] = [
  ["an empty file", "", /is empty/],
  ["a zip archive", "PK\x03\x04PICO_R1_3\0", /unpack it first/],
  ["an ELF file", "\x7fELF", /an ELF file/],
  ["Intel HEX", ":020000040001F9\n", /Intel HEX/],
  ["a web page", "\n<!DOCTYPE html>", /a web page/],
  ["some other file", "hello, world", /not Espruino's firmware/],
  ["another board's firmware", image({ ...PICO, boardId: "NUCLEOF401RE" }), /of a Pico or a WiFi/],
  ["the bootloader alone", withBootloader(PICO).subarray(0, 0x4000), /not Espruino's firmware/],
  ["one that lacks its last byte", withBootloader(PICO).subarray(0, -1), /cut short/],
  ["one that ends before its start-up code", image().subarray(0, 0x100), /cut short/],
  ["one that lacks its first bytes", image().subarray(4), /no sound vector table/],
  ["one with a hole", image().fill(0, 0x1000, 0x1200), /a stretch of it is blank/],
];

for (const [name, content, message] of REFUSED) {
  test(`${name} is refused, with the file and the cure`, () => {
    const file = saved(content);
    const fits = (error) =>
      error instanceof InputError &&
      error.message.includes(file) &&
      message.test(error.message) &&
      /pico_1r3\.bin/.test(error.message);
    assert.throws(() => readFirmwareImage(file), fits);
  });
}

test("an image for another board is refused if a flag names it, and passed over if the environment does", () => {
  const file = saved(image());
  const notices: string[] = [];
  assert.is(firmwareFor(pico, { file, isStanding: true })?.boardId, PICO.boardId);
  for (const board of [wifi, puckjs]) {
    assert.throws(
      () => firmwareFor(board, { file, isStanding: false }),
      /is for PICO_R1_3, and the app is for the board/,
    );
    assert.is(
      firmwareFor(board, { file, isStanding: true }, (notice) => notices.push(notice)),
      undefined,
    );
    assert.match(notices.pop()!, "so it runs on the model");
  }
});

test("an image that is too old for the driver is refused", () => {
  assert.throws(
    () => firmwareFor(pico, { file: saved(image(PICO, "2v24")), isStanding: false }),
    /is 2v24, and "pico" needs 2v29/,
  );
});

const APP = `import { defineApp } from "espruino-dvs";
  export default defineApp({ board: "pico", frameMs: 50, tasks: [{ name: "idle", run() {}, wcec: 50_000 }] });`;

test("ESPRUINO_FIRMWARE is used unless --model is given, and an image that crashes is called damaged", () => {
  const run = (...flags) =>
    dvs(["run", fileWith("app.ts", APP), "--frames", "2", ...flags], {
      env: { ...environment, ESPRUINO_FIRMWARE: saved(image()) },
    });
  const { status, stderr } = run();
  assert.is(status, 2);
  assert.match(stderr, /espruino\.bin is damaged: it crashes with an undefined instruction/);
  assert.match(run("--model").stdout, "2 frames, 2 jobs, none lost");
});

test.run();
