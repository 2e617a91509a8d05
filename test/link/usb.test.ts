/** The commands that reach a board, through the emulated chip's USB and on the real firmware. */
import { setTimeout as sleep } from "node:timers/promises";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { firmwareImage } from "../../harness/own-chip";
import { stopApp, withConsole } from "../../toolchain/link/console";
import { flashBuild } from "../../toolchain/link/flash";
import { logPort } from "../../toolchain/link/log-port";
import { RealTimeBoard } from "../../toolchain/serve/real-time-board";
import { Cable } from "./cable";
import { listener } from "./captures";

const test = suite("The link over USB");

/** The firmware never sleeps on USB, so a busy computer runs it far slower than real time. */
const patienceSeconds = 120;

onBoard(test, "flash, log, unplug, plug in, log and stop", async () => {
  const build = await buildSource(`export default defineApp({ board: "pico", frameMs: 100,
    tasks: [{ name: "count", run: (frame) => console.log("frame " + frame), wcec: 1e6 }] });`);
  const cable = await new Cable().plugIn();
  const board = new RealTimeBoard(firmwareImage(), (bytes) => cable.send(bytes), undefined, true);
  const link = { port: cable.port, patienceSeconds };
  const listen = async () => {
    const { heard, hooks } = listener();
    const { summary, remarks } = await logPort({
      ...link,
      frames: 4,
      seconds: 240,
      silentSeconds: 240,
      ...hooks,
    });
    assert.equal([summary.frames, summary.lost, remarks, heard.notices], [4, 0, [], []]);
    assert.is(heard.lines[0].build, build.id);
    return heard.frames.map(({ frame }) => frame);
  };
  cable.onData = (bytes) => board.write(bytes);
  cable.onConnect = () => board.usb.setOpen(true);
  cable.onClose = () => board.usb?.setOpen(false);
  board.powerOn();
  try {
    assert.is((await flashBuild(build, link)).build, build.id);
    const before = await listen();
    board.usb.connect("none");
    await sleep(500);
    board.usb.connect("host");
    while (!board.usb.isReady) await sleep(10);
    const after = await listen();
    assert.ok(after[0] > before[3] && after[3] === after[0] + 3, `${before} and then ${after}`);
    assert.is(await stopApp(link), true);
    assert.is(await withConsole(link, [], (console) => console.ask("E.getConsole()")), "USB");
  } finally {
    board.powerOff();
    await cable.close();
  }
});

test.run();
