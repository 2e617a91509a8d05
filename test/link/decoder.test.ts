import { test } from "uvu";
import * as assert from "uvu/assert";
import { aboutText } from "../../formats/wire/about";
import { Logbook } from "../../toolchain/link/logbook";
import { aboutOf, capture, decode, listener, record } from "./captures";

const boot = record("B") + record(`A${aboutText(aboutOf())}`);
const isFrameLine = (line) => line.startsWith("~3F");
const numbers = (frames) => frames.map(({ frame }) => frame);
const base64 = (text) => Buffer.from(text).toString("base64");

/** Both jobs are done, at the slowest speed. */
function frameRecord(frame, sequence, lost = 0) {
  const words = [frame, (sequence << 16) | lost, 0, 1000, 1 << 8, 1000];
  return record(`F${Buffer.from(new Uint32Array(words).buffer).toString("base64")}`);
}

test("a capture decodes into the frames that the simulation logged", () => {
  for (const overrun of ["kill", "suspend"]) {
    const { text, frames } = capture(30, { policy: { overrun } });
    const decoded = decode(text);
    assert.equal(decoded.events, []);
    assert.equal(numbers(decoded.frames), numbers(frames));
    frames.forEach(({ jobs }, frame) =>
      jobs.forEach(({ task, outcome, cycles, slices }, index) => {
        const job = decoded.frames[frame].jobs[index];
        assert.equal([job.task, job.outcome], [task, outcome]);
        assert.ok(Math.abs(job.cycles - cycles) <= slices.length);
        assert.equal(
          job.slices.map(({ hz }) => hz),
          slices.map(({ hz }) => hz),
        );
        slices.forEach(({ start, end }, at) =>
          assert.ok(Math.abs(job.slices[at].end - job.slices[at].start - (end - start)) < 3e-6),
        );
      }),
    );
    const lost = frames.flatMap(({ jobs }) => jobs).filter(({ outcome }) => outcome !== "done").length;
    assert.ok(lost >= 4);
    assert.is(decoded.summary.lost, lost);
  }
});

test("prompts, escape codes, flow control and the app's output may come between the records", () => {
  const { text, lines } = capture(8);
  const noisy = lines.map((line, at) => `>\r\x1b[Jsay ${at}\r\n>${line.slice(0, 9)}\x13\x11${line.slice(9)}`);
  const decoded = decode(...noisy.join("").match(/.{1,7}/gs));
  assert.equal(decoded.lines, decode(text).lines);
  assert.equal(
    decoded.output,
    lines.map((_, at) => `say ${at}`),
  );
  assert.is(decoded.summary.damagedRecords, 0);
});

test("a late listener names the tasks of the frames that came before the description", () => {
  const { lines } = capture(12);
  const decoded = decode(...lines.slice(lines.findLastIndex((line) => line.startsWith("~3A")) - 2));
  assert.equal(numbers(decoded.frames), [8, 9, 10, 11]);
  assert.equal(
    decoded.frames[0].jobs.map(({ task }) => task),
    ["read", "think"],
  );
  assert.equal(decoded.events, []);
});

test("a damaged stretch is a gap, which says how many jobs it lost", () => {
  const { events, summary, frames } = decode(boot, frameRecord(0, 0), frameRecord(7, 5, 3));
  assert.equal(events, [{ event: "gap", frames: 4, lost: 3, unsent: 0, damaged: 4 }]);
  assert.equal([summary.frames, summary.jobs, summary.lost, frames[1].skipped], [6, 16, 7, 2]);
});

test("a gap may be longer than the 16-bit counter", () => {
  const { summary } = decode(boot, frameRecord(0, 0), frameRecord(200_000, 200_000 & 0xffff));
  assert.equal([summary.frames, summary.skippedFrames], [200_001, 0]);
});

test("a reboot is noticed, also when its own record is lost", () => {
  const { text, lines } = capture(12);
  for (const again of [text, lines.slice(2).join("")]) {
    const { events, summary } = decode(text, again);
    assert.equal(events, [{ event: "reboot" }]);
    assert.is(summary.frames, 24);
  }
  const unheard = decode(boot, frameRecord(0, 0, 0), frameRecord(1, 1, 0), frameRecord(3, 3, 40));
  assert.equal(unheard.events, [{ event: "reboot" }], "40 jobs cannot be lost in one frame");
  assert.is(unheard.summary.lost, 0);
});

test("the frames of a new app never get the names of the old one", () => {
  const second = capture(8, { build: "build2", tasks: ["x", "y"] }).lines.slice(2);
  const { frames } = decode(capture(8).text, ...second);
  assert.equal(
    frames.map(({ jobs }) => jobs[0].task),
    [...Array(8).fill("read"), ...Array(8).fill("x")],
  );
});

test("frames that were never described are counted, and not guessed", () => {
  const { frames, remarks } = decode(...capture(4).lines.filter(isFrameLine));
  assert.equal(frames, []);
  assert.match(remarks[0], "4 frames");
});

test("one changed version digit is damage, and a run of them is a newer release", () => {
  const { text } = capture(3);
  assert.equal(decode(text.replace("~3F", "~4F")).remarks, ["Left out: 1 damaged record."]);
  assert.match(decode(text.replaceAll("~3", "~4")).remarks.join(), "newer release");
});

test("events become sentences, and an error gets its line only from the build that threw it", () => {
  const text = boot + record(`E4,1,${base64("no sensor")},${base64("at f")}`) + record("O90") + record("H");
  const noticesWith = (id) => {
    const { heard, hooks } = listener();
    new Logbook({ ...hooks, app: { id, placeOf: (stack) => `app.ts:7 (${stack})` } }).decoder.push(text);
    return heard.notices.join("\n");
  };
  assert.match(
    noticesWith("build1"),
    /^think threw in frame 4, at app.ts:7 \(at f\): no sensor\n.*90 characters.*\n.*halted/,
  );
  assert.match(noticesWith("edited"), /no source line.\nthink threw in frame 4: no sensor/);
});

test.run();
