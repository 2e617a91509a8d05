import { bstr as crc32 } from "crc-32";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { offerPlan } from "../../firmware/kernel/replan";
import { Logbook } from "../../toolchain/link/logbook";
import { PlanSender } from "../../toolchain/link/plan-sender";
import { aboutOf, simulatedBoard } from "./captures";

const BAUD = 9600;

/** The kernel on the virtual board, planned for over four times its load. Its console is played here. */
function replanned({ version = 1, frames = 90, policy = {}, garbles = () => false, delayOf = () => 0 }) {
  const about = aboutOf({ policy: { replan: "on", replanDelay: 2, pace: "off", ...policy } });
  const simulation = simulatedBoard(about, frames, () => 2.5e6, 11e6);
  const run = { frames: [], pieces: [], notices: [], lineCount: 0 };
  let typed = "";
  const write = (piece) => {
    run.pieces.push({ afterFrame: run.frames.length - 1, piece });
    typed = (typed + piece).split("\x1b[2H").at(-1);
    if (!piece.endsWith("\n")) return;
    const [, base64, checksum] = /\$P\("(.*)",(\d+)\)/.exec(typed);
    typed = "";
    if (garbles(++run.lineCount) || crc32(base64) >>> 0 !== Number(checksum)) return;
    const floats = new Float32Array(Uint8Array.from(Buffer.from(base64, "base64")).buffer);
    offerPlan({ worstCycles: floats.slice(0, 2), firstStep: floats.slice(2, 8), steps: floats.slice(8) });
  };
  const port = { baud: BAUD, write, wireSeconds: (bytes) => (10 * bytes) / BAUD };
  const sender = new PlanSender(port, { ...about, version }, (sentence) => run.notices.push(sentence));
  const { decoder } = new Logbook({
    onLine(line) {
      if (line.jobs) run.frames.push(line);
      if (line.event === "replan") run.swapFrame = line.atFrame;
      sender.observe(line);
    },
  });
  for (let frame = 0; frame < frames; frame++) {
    simulation.runFrame();
    const { sent } = simulation.board;
    simulation.board.sent = "";
    for (const text of [sent.slice(0, 10), sent.slice(10)]) {
      decoder.push(text);
      sender.afterReceiving(Buffer.from(text), frame * about.frameSeconds + delayOf(frame));
    }
  }
  return run;
}

test("one plan is sent, in pieces that fit the slack, and it saves energy", () => {
  const { frames, pieces, lineCount, swapFrame } = replanned({});
  assert.equal([lineCount, pieces.at(-1).piece], [1, "\n"]);
  for (const { afterFrame, piece } of pieces) {
    const workEnd = frames[afterFrame].jobs.at(-1).slices.at(-1).end;
    assert.ok(workEnd + (10 * piece.length) / BAUD < 0.4);
  }
  const [before, after] = [10, swapFrame + 1].map((frame) => frames[frame].energyJ);
  assert.ok(after < 0.98 * before, `${before} J, then ${after} J`);
});

test("a board whose switches garble nothing gets the plan in fewer pieces, and no filler", () => {
  const { pieces, swapFrame } = replanned({
    version: 2,
    garbles: (count) => count === 1,
    delayOf: () => 0.35,
  });
  assert.ok(swapFrame > 0 && pieces.length <= 6 && pieces.every(({ piece }) => !piece.includes("\0")));
});

test("nothing is sent after a record that came too late to leave any calm", () => {
  const first = replanned({}).pieces[0].afterFrame;
  assert.is(replanned({ delayOf: (frame) => (frame === first ? 0.35 : 0) }).pieces[0].afterFrame, first + 1);
});

test("a plan that does not arrive is sent again, and the user is told after three tries", () => {
  const { lineCount, notices, swapFrame } = replanned({ garbles: (count) => count <= 3 });
  assert.equal([lineCount, notices.length, swapFrame > 0], [4, 1, true]);
});

test("after a failure the whole line is tried, behind filler that outlasts a frame's switches", () => {
  const { pieces, frames } = replanned({ frames: 50, garbles: (count) => count === 1 });
  const { piece, afterFrame } = pieces.at(-1);
  assert.match(piece, /^\0+.*\$P\(.*\)\n$/);
  assert.ok((10 * piece.indexOf("\x1b")) / BAUD > frames[afterFrame].jobs.at(-1).slices.at(-1).end);
});

test("with deep sleep a piece is no longer than the record during which it is sent", () => {
  const { pieces, swapFrame } = replanned({ policy: { deepSleep: "on" } });
  assert.ok(swapFrame > 0 && pieces.every(({ piece }) => piece.length < 45));
});

test.run();
