/** The other emulator has no USB, so these always run on our own chip. With a host the firmware never sleeps: keep them short. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { decode, edgeTimes, jitterSeconds, told } from "../../harness/measures";
import { firmwareImage } from "../../harness/own-chip";
import { FirmwareBoard } from "../../host-sim/stm32f4/firmware-board";
import { Logbook } from "../../toolchain/link/logbook";
import { assertWithin } from "./support";

const test = suite("USB on the real firmware");

const PULSE = `{ name: "pulse", run() { B3.set(); B3.reset(); }, wcec: 60_000 }`;
/** The first frame has run by then. */
const SETTLED_SECONDS = 2.5;

/** A board that has started with nothing plugged in. `run` gives what the host has read, and keeps what left Serial1. */
async function started(source) {
  const board = new FirmwareBoard(firmwareImage());
  board.storeBootCode((await buildSource(HELPERS + source)).code);
  const { usb, pins, timeline } = board.chip;
  const edges = [];
  let read = "";
  pins.watch((pin, high, seconds) => edges.push({ pin, level: Number(high), seconds }));
  usb.onByte = (byte) => (read += String.fromCharCode(byte));
  const bench = {
    usb,
    serial: board.run(SETTLED_SECONDS),
    run(seconds) {
      read = "";
      bench.serial += board.run(seconds);
      assert.equal([board.chip.fault, [...board.chip.misuses.keys()]], [undefined, []]);
      return read;
    },
    plugInAndOpen() {
      usb.connect("host");
      usb.setOpen(true);
      bench.run(0.5);
    },
    releases: () => edgeTimes(edges, "B3", 1),
    secondsIn: (state, hz?) =>
      timeline.residency().reduce((sum, row) => sum + (!hz || row.hz === hz ? row[state] : 0), 0),
  };
  return bench;
}

/** The board repeats who it is only now and then, so that comes from before it was plugged in. */
const aboutIn = (text) => /~\dA.*\r\n/.exec(text)[0];
const fromFirstRecord = (text) => text.slice(text.indexOf("~"), text.lastIndexOf("\n") + 1);

onBoard(test, "two tasks in 5 ms frames lose nothing, and every record arrives", async () => {
  const bench = await started(`const kept = [];
    export default defineApp({ board: "pico", frameMs: 5, tasks: [${PULSE},
      { name: "churn", run(frame) { kept[frame % 40] = "frame " + frame; }, wcec: 80_000 }] });`);
  bench.plugInAndOpen();
  const { frames, summary, damaged } = decode(aboutIn(bench.serial) + fromFirstRecord(bench.run(1)));
  assertWithin(frames.length, 198, 201);
  assert.equal([summary.lost, damaged], [0, 0]);
  assertWithin(jitterSeconds(bench.releases(), 0.005), 0, 0.00025);
});

onBoard(test, "closing the port delays no frame, and what a handler prints counts as dropped", async () => {
  const bench = await started(`let lines = 0, isOn = false;
    setInterval(() => { if (isOn) print("line", lines++, "${"x".repeat(60)}"); }, 50);
    global.chat = (on) => { isOn = on; if (!on) print("all", lines); };
    export default defineApp({ board: "pico", frameMs: 20, tasks: [${PULSE}] });`);
  bench.plugInAndOpen();
  bench.usb.send(Buffer.from("chat(true)\n"));
  let read = bench.run(0.2);
  bench.usb.setOpen(false);
  bench.run(1);
  bench.usb.setOpen(true);
  read += bench.run(0.2);
  bench.usb.send(Buffer.from("chat(false)\n"));
  const { printed, events, damaged } = decode(aboutIn(bench.serial) + fromFirstRecord(read + bench.run(0.1)));
  const dropped = events.reduce((sum, { characters = 0 }) => sum + characters, 0);
  const missing = told(printed, "all")[0] - printed.filter((line) => line.startsWith("line")).length;
  assertWithin(missing, 5, 20);
  assertWithin(dropped, 69 * missing, 70 * missing);
  assert.is(damaged, 0);
  // A release can wait for one run of the handler.
  assertWithin(jitterSeconds(bench.releases(), 0.02), 0, 0.003);
});

onBoard(test, "a handler that prints more than the outbox holds loses nothing on an open port", async () => {
  const bench =
    await started(`global.dump = () => { for (let i = 0; i < 100; i++) print("row", i, "${"y".repeat(40)}"); };
    export default defineApp({ board: "pico", frameMs: 1000, tasks: [${PULSE}] });`);
  bench.plugInAndOpen();
  bench.usb.send(Buffer.from("dump()\n"));
  const rows = decode(bench.run(0.4)).printed.map((line) => Number(line.split(" ")[1]));
  assert.equal(rows, [...Array(100).keys()]);
});

onBoard(test, "a log starts clean on a port that has been closed for long", async () => {
  const bench = await started(`export default defineApp({ board: "pico", frameMs: 50, tasks: [${PULSE}] });`);
  bench.plugInAndOpen();
  bench.usb.setOpen(false);
  bench.run(2.5);
  bench.usb.setOpen(true);
  const read = bench.run(0.8);
  const lines = [];
  const logbook = new Logbook({ onLine: (line) => lines.push(line), onOutput: (line) => lines.push(line) });
  logbook.decoder.scanner.joinPort();
  logbook.decoder.push(read.slice(0, read.lastIndexOf("\n") + 1) + aboutIn(bench.serial));
  const { summary, remarks } = logbook.close();
  const frames = lines.slice(1).map(({ frame }) => frame);
  assert.equal(remarks, []);
  assert.ok(frames[0] > 55 && summary.frames >= 8, `${frames}`);
  assert.equal(
    frames,
    frames.map((_, index) => frames[0] + index),
  );
});

onBoard(test, "the clock rises before a host that is plugged in during a slow job enumerates", async () => {
  const bench = await started(`export default defineApp({ board: "pico", frameMs: 2000, headroom: 0,
    tasks: [{ name: "slow", run: () => work(900), wcec: 20e6 }] });`);
  assert.ok(bench.secondsIn("run", 21e6) > 0.05);
  bench.usb.connect("host");
  bench.run(0.2);
  assert.equal([bench.usb.isReady, bench.usb.slowestHz], [true, 84e6]);
});

onBoard(test, "unplugging gives the console back to Serial1, and the board stops again", async () => {
  const bench = await started(
    `export default defineApp({ board: "pico", frameMs: 500, deepSleep: "on", tasks: [${PULSE}] });`,
  );
  bench.run(1.2);
  bench.plugInAndOpen();
  assert.match(bench.run(0.5), /~\dF/);
  const [heard, stopped] = [bench.serial.length, bench.secondsIn("stop")];
  bench.usb.connect("none");
  bench.run(3);
  assertWithin(bench.serial.slice(heard).match(/~\dF/g).length, 4, 6);
  assertWithin(bench.secondsIn("stop") - stopped, 1.8, 3);
  assertWithin(jitterSeconds(bench.releases(), 0.5), 0, 0.002);
});

onBoard(test, "on a charger the board sleeps slowly, and stops from a second after each wake", async () => {
  const bench = await started(
    `export default defineApp({ board: "pico", frameMs: 4000, deepSleep: "on", tasks: [${PULSE}] });`,
  );
  bench.usb.connect("charger");
  bench.run(4);
  const before = [bench.secondsIn("sleep", 21e6), bench.secondsIn("stop")];
  bench.run(8);
  assertWithin(bench.secondsIn("sleep", 21e6) - before[0], 1.6, 2.4);
  assertWithin(bench.secondsIn("stop") - before[1], 5.4, 6);
});

test.run();
