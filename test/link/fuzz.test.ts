import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { toLogLine } from "../../formats/frame-log-schema";
import { aboutText } from "../../formats/wire/about";
import { aboutOf, capture, decode, record } from "./captures";

const seeded = { seed: 20, numRuns: Number(process.env.FUZZ_RUNS ?? 200) };
const isLost = ({ outcome }) => outcome === "killed" || outcome === "dropped";

const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("~*\r\n12F\x1b[")));
const damage = fc.record({
  kind: fc.constantFrom("flip", "drop", "insert"),
  at: fc.noBias(fc.nat(1e6)),
  bit: fc.nat(7),
  length: fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 300 })),
  bytes: fc.array(byte, { minLength: 1, maxLength: 6 }),
});

function damaged(text, faults) {
  const bytes = [...Buffer.from(text, "latin1")];
  for (const { kind, at, bit, length, bytes: inserted } of faults) {
    const index = at % (bytes.length || 1);
    if (kind === "flip") bytes[index] ^= 1 << bit;
    else if (kind === "drop") bytes.splice(index, length);
    else bytes.splice(index, 0, ...inserted);
  }
  return Buffer.from(bytes).toString();
}

test("with bytes flipped, dropped and inserted no frame is wrong, and the totals stay right", () => {
  const captures = [{ overrun: "kill" }, { overrun: "suspend" }, { resume: "slack", forget: 4 }].map(
    (policy) => {
      const { text } = capture(40, { policy });
      const { frames } = decode(text);
      let limits;
      return { text, frames, limitsAt: frames.map((frame) => (limits = frame.limits ?? limits)) };
    },
  );
  let runsWithGaps = 0;
  const property = (clean, faults) => {
    const { frames, events, summary } = decode(damaged(clean.text, faults));
    for (const { limits, ...frame } of frames) {
      assert.equal({ ...frame, limits: 0 }, { ...clean.frames[frame.frame], limits: 0 });
      if (limits) assert.equal(limits, clean.limitsAt[frame.frame]);
    }
    assert.ok(events.every(({ event }) => event === "gap"));
    if (frames.length === 0) return;
    if (events.length > 0) runsWithGaps++;
    // Nothing tells of frames after the last record, and only the boot record of those before the first.
    const last = frames.at(-1).frame;
    const first = last + 1 - summary.frames;
    assert.ok(first === 0 || first === frames[0].frame);
    const jobs = clean.frames.slice(first, last + 1).flatMap((frame) => frame.jobs);
    assert.equal([summary.jobs, summary.lost], [jobs.length, jobs.filter(isLost).length]);
    assert.is(summary.missingFrames, summary.frames - frames.length);
  };
  fc.assert(
    fc.property(fc.constantFrom(...captures), fc.array(damage, { minLength: 1, maxLength: 30 }), property),
    seeded,
  );
  assert.ok(runsWithGaps > seeded.numRuns / 2);
});

test("a fault costs only the records that it touches", () => {
  const { text } = capture(20);
  const small = damage.filter(({ length }) => length === 1);
  fc.assert(
    fc.property(small, (fault) => decode(damaged(text, [fault])).frames.length >= 19),
    seeded,
  );
});

test("nonsense under a sound checksum still gives a log that the report can read", () => {
  const word = fc.oneof(fc.nat(300), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
  const packed = fc
    .array(word, { maxLength: 9 })
    .map((words) => Buffer.from(new Uint32Array(words).buffer).toString("base64"));
  const fields = fc.array(
    fc.constantFrom("", "0", "1", "-1", "1e400", "0.5", "length", "9".repeat(30), "QQ=="),
    { maxLength: 5 },
  );
  const board = aboutOf().board;
  const ownBoard = aboutText({ ...aboutOf({ policy: { replan: "on" } }), board: { ...board, name: "own" } });
  const figure = fc.constantFrom("0", "-1", "1e999", '"x"', "null", "[]");
  const oddAbout = fc
    .tuple(fc.nat(30), figure)
    .map(([nth, value]) => ownBoard.replace(/[\d.e-]*\d(?=[,}])/g, (old) => (nth-- ? old : value)));
  const body = fc.oneof(
    fc.tuple(fc.constantFrom("F", "F", "S"), packed),
    fc.tuple(fc.constantFrom(..."EOHFSAZ"), fields.map(String)),
    fc.tuple(fc.constantFrom("A", "B"), oddAbout),
  );
  const property = (bodies) => {
    const { lines, summary } = decode(
      record(`B${ownBoard}`),
      ...bodies.map((parts) => record(parts.join(""))),
    );
    for (const line of lines) assert.ok(toLogLine(JSON.parse(JSON.stringify(line)), "the line"));
    assert.ok(summary.lost <= summary.jobs && Number.isFinite(summary.energyJ));
  };
  fc.assert(fc.property(fc.array(body, { maxLength: 12 }), property), seeded);
});

test("long lines of noise do not hide the records after them", () => {
  const { text } = capture(3);
  for (const noise of ["~3F", "A", "\r", ">\r", "\x1b[", "*a", "\x1b]1;"]) {
    assert.is(decode(noise.repeat(50_000), "x\n", text).frames.length, 3);
  }
});

test.run();
