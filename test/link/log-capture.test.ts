import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { readFrameLog } from "../../formats/frame-log-file";
import { RECORD_HEAD } from "../../hal/framing";
import { logCapture, logInput } from "../../toolchain/link/log-capture";
import { dvs, dvsScript } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";
import { capture, listener } from "./captures";
import { rejection } from "./rejection";

/** From the emulated Pico, in wire format 1. Every later release has to read it. */
const FIXTURE = join(__dirname, "wire-1.capture");

test("the capture of the first release still opens, through the command", () => {
  const log = join(folderWith(), "run.jsonl");
  const { status, stdout, stderr } = dvs(["log", "--input", FIXTURE, "--log", log, "--json"]);
  assert.is(status, 0, stderr);
  const { frames, jobs, lost, failed, damagedRecords, tasks } = JSON.parse(stdout);
  assert.equal([frames, jobs, lost, failed, damagedRecords], [12, 36, 2, 1, 0]);
  assert.equal(
    tasks.map(({ name }) => name),
    ["sample", "spin", "größe"],
  );
  assert.match(stderr, /^tick 0\n(.*\n)*dvs: größe threw in frame 3: no sensor\n/);

  const logged = [...readFrameLog(log, assert.unreachable)].filter((line) => line.jobs);
  assert.equal(
    logged[8].jobs.map(({ outcome }) => outcome),
    ["done", "killed", "done"],
  );
  assert.equal(logged[1].jobs[0].slices, [{ start: 0.014802, end: 0.032368, hz: 21e6 }]);
});

test("a capture of the first release with overruns has the totals that the release itself read", () => {
  const { summary } = logCapture(join(__dirname, "../fixtures/link/wire-1-app.capture"));
  const { frames, jobs, lost, lastLossFrame, tasks, energyJ } = summary;
  assert.equal([frames, jobs, lost, lastLossFrame, tasks[1].worstCyclesAfter], [17, 34, 3, 13, 24_899_740]);
  assert.ok(Math.abs(energyJ / 0.100668 - 1) < 0.001, String(energyJ));
});

test("a capture as terminals save it gives the same log, also in pieces on standard input", async () => {
  const text = readFileSync(FIXTURE, "utf8");
  const read = (content) => {
    const { heard, hooks } = listener();
    return [logCapture(fileWith("capture.txt", content), hooks), heard.lines];
  };
  const forms = [
    Buffer.from(`\ufeff${text}`, "utf16le"),
    text.replaceAll("\r\n", "\n"),
    text.replaceAll("\n", "\n[2026-03-01 10:20:30.123] "),
    text.replaceAll("~1", "\x1b[32m~1"),
    `=~=~=~=~=~=~= PuTTY log 2026.03.01 10:20:30 =~=~=~=~=~=~=\r\n${text}`,
  ];
  for (const form of forms) assert.equal(read(form), read(text));

  const saved = listener();
  logCapture(FIXTURE, saved.hooks);
  for (const form of [text, text.replaceAll("\r\n", "\r"), ...forms]) {
    const bytes = Buffer.from(form);
    for (const size of [1, 7, bytes.length]) {
      const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      const { heard, hooks } = listener();
      assert.equal([await logInput(Readable.from(pieces), hooks), heard.lines], read(text));
      assert.equal(heard.output.slice(-saved.heard.output.length), saved.heard.output);
    }
  }
});

test("standard input is followed as it arrives, and a signal ends the log whole", async () => {
  const file = join(folderWith(), "run.jsonl");
  const child = spawn(process.execPath, [dvsScript, "log", "--input", "-", "--log", file], {
    timeout: 60_000,
  });
  child.stdin.write(`Connected\n${capture(4).text}the end\r\n~1FAAAA`);
  let stdout = "";
  let linesWhileOpen;
  child.stdout.setEncoding("utf8").on("data", (text) => {
    if (!(stdout += text).endsWith("the end\n")) return;
    linesWhileOpen = [...readFrameLog(file, assert.unreachable)].length;
    child.kill("SIGINT");
  });
  assert.equal([await once(child, "close"), linesWhileOpen], [[0, null], 5]);
  assert.match(stdout, /^Connected\nframe 0: read done[^]*4 frames, 8 jobs/);
  assert.not.match(stdout, "damaged");
});

test("an input that stays open is left at the limit of frames or of seconds", async () => {
  for (const [limit, frames] of [
    [{ frames: 3 }, 3],
    [{ seconds: 0.05 }, 5],
  ]) {
    const input = new PassThrough();
    input.write(capture(5).text);
    assert.is((await logInput(input, limit)).summary.frames, frames);
  }
  const error = await rejection(logInput(Readable.from([Buffer.from("hello")]), {}));
  assert.instance(error, InputError);
  assert.match(error.message, "Standard input holds no record");
});

test("a degree sign is read both as the board's one byte and as UTF-8", () => {
  const { heard, hooks } = listener();
  const sent = Buffer.from(`21\xb0C\r\n22\xc2\xb0C\r\n${capture(2).text}`, "latin1");
  logCapture(fileWith("capture.txt", sent), hooks);
  assert.equal(heard.output, ["21°C", "22°C"]);
});

test("a capture that gives no frame log says why", () => {
  const { text, lines } = capture(3);
  for (const [content, message] of [
    ["", /holds no record/],
    ['{"frame":0,"jobs":[]}\n', /dvs report/],
    [lines.slice(2).join(""), /holds 3 frames.*capture for longer/],
    [text.replaceAll("*", "A*"), /only damaged records/],
    [text.replaceAll(RECORD_HEAD, "~9"), /newer release/],
  ]) {
    const refusal = (error) => error instanceof InputError && message.test(error.message);
    assert.throws(() => logCapture(fileWith("capture.txt", content)), refusal);
  }
});

test.run();
