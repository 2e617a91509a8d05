import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { decode, edgeTimes, jitterSeconds } from "../../harness/measures";
import { firmwareImage } from "../../harness/own-chip";
import { FirmwareBoard } from "../../host-sim/stm32f4/firmware-board";
import { assertWithin } from "./support";

const test = suite("A console that the app moves, on the real firmware");

onBoard(test, "the records follow it to Serial2, wait while there is none, and come back", async () => {
  const build = await buildSource(`Serial2.setup(9600); Serial2.setConsole(true);
    export default defineApp({ board: "pico", frameMs: 200, tasks: [{ name: "a", wcec: 3e5, run(frame) {
      B3.set(); B3.reset();
      if (frame == 5) E.setConsole(null, { force: true });
      if (frame == 9) Serial1.setConsole(true);
    } }] });`);
  const board = new FirmwareBoard(firmwareImage());
  const edges = [];
  let second = "";
  board.storeBootCode(build.code);
  board.chip.serial.Serial2.onByte = (byte) => (second += String.fromCharCode(byte));
  board.chip.pins.watch((pin, high, seconds) => edges.push({ pin, level: Number(high), seconds }));
  const first = board.run(6);
  const [before, all] = [decode(second), decode(second + first)];
  assert.equal(
    before.frames.map(({ frame }) => frame),
    [0, 1, 2, 3, 4],
  );
  assert.equal([all.printed, all.damaged, all.summary.lost], [[], 0, 0]);
  assertWithin(all.frames.at(-1).frame, 16, 18);
  assertWithin(jitterSeconds(edgeTimes(edges, "B3", 1), 0.2), 0, 0.00025);
});

test.run();
