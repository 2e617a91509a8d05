import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { dvsScript } from "../../harness/cli";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openFrameLog, readFrameLog } from "../../formats/frame-log-file";
import { frame, HEADER, job, logText } from "../report/logs";
import { fileWith } from "../../harness/files";
import { ENCODINGS, refuses } from "./saved-forms";

const LINES = [HEADER, frame(0, [job("é")]), { event: "reboot" }, frame(1, [job("é")])];
const CLEAN = logText(LINES);
const read = (content, warn = assert.unreachable) => [...readFrameLog(fileWith("run.jsonl", content), warn)];

const forms = {
  ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, save]) => [name, save(CLEAN)])),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  "a title, comments and empty lines": `My run\n# "frame": 3\n${CLEAN.replaceAll("\n", "\n\n")}`,
  "lines of other kinds": `{"note":"x"}\n[1]\nnull\n{"event":"from-the-future"}\n${CLEAN}`,
};
for (const [form, content] of Object.entries(forms)) {
  test(`a frame log with ${form} gives the clean result`, () => assert.equal(read(content), LINES));
}

test("a frame needs only its number and its jobs", () => {
  assert.equal(read(logText([{ frame: 0, jobs: [job("a")] }])), [{ frame: 0, jobs: [job("a")], energyJ: 0 }]);
});

test("a last line that was cut short is left out, and told", () => {
  const warnings = [];
  assert.equal(
    read(CLEAN.slice(0, -20), (warning) => warnings.push(warning)),
    LINES.slice(0, -1),
  );
  assert.match(warnings.join(), /line 4 is cut short/);
});

test("a damaged line, a wrong value and a newer version are refused by line", () => {
  refuses(() => read(CLEAN.replace('"frame":0,', '"frame":0')), "run.jsonl, line 2");
  refuses(() => read(CLEAN.replace('{"frame":0,', '"frame":0,')), "line 2");
  refuses(() => read(CLEAN.replace('"done"', '"fine"')), "line 2", 'jobs[0].outcome is "fine"');
  refuses(() => read(CLEAN.replace('"version":1', '"version":99')), "line 1", "newer");
  refuses(() => read("x".repeat(6 * 2 ** 20)), "over 4 MB");
});

test("a log of several megabytes comes back as it was written, over an older and longer one", () => {
  const lines = Array.from({ length: 3000 }, (_, number) => frame(number, [job("é".repeat(400))]));
  const file = fileWith("run.jsonl", logText([...lines, ...lines]));
  const log = openFrameLog(file);
  lines.forEach(log.write);
  log.close();
  log.close();
  assert.is(JSON.stringify([...readFrameLog(file)]), JSON.stringify(lines));
});

test("a job that spans 60,000 frames is read back", () => {
  const slices = Array.from({ length: 120_000 }, (_, half) => [half * 50, half * 50 + 1.2345, 1]);
  const lines = [frame(0, [job("long", "done", slices)]), frame(1, [])];
  assert.ok(logText(lines).length > 5 * 2 ** 20);
  assert.is(JSON.stringify(read(logText(lines))), JSON.stringify(lines));
});

test("an older log stays, with nothing beside it, until the new one is whole", () => {
  const file = fileWith("run.jsonl", CLEAN);
  openFrameLog(file).close();
  const log = openFrameLog(file);
  log.write(HEADER);
  log.flush();
  assert.equal([readFileSync(file, "utf8"), readdirSync(dirname(file))], [CLEAN, ["run.jsonl"]]);
  log.close();
  assert.equal([readFileSync(file, "utf8"), readdirSync(dirname(file))], [logText([HEADER]), ["run.jsonl"]]);
});

test("a write that fails half way leaves the older log", () => {
  const file = fileWith("run.jsonl", CLEAN);
  const sim = [
    dvsScript,
    "sim",
    "--trace",
    fileWith("t.csv", "1000\n".repeat(5000)),
    "--board",
    "xscale",
    "--frame",
    "1ms",
    "--log",
    file,
  ];
  const limited = spawnSync("sh", [
    "-c",
    'trap "" XFSZ; ulimit -f 200; exec "$@"',
    "sh",
    process.execPath,
    ...sim,
  ]);
  assert.match(String(limited.stderr), "run.jsonl");
  assert.is.not(limited.status, 0);
  assert.equal([readFileSync(file, "utf8"), readdirSync(dirname(file))], [CLEAN, ["run.jsonl"]]);
});

test("a live log replaces an older one at its first line, and flush writes whole lines", () => {
  const file = fileWith("run.jsonl", CLEAN);
  const log = openFrameLog(file, [], undefined, true);
  log.flush();
  assert.is(readFileSync(file, "utf8"), CLEAN);
  log.write(HEADER);
  log.flush();
  assert.is(readFileSync(file, "utf8"), logText([HEADER]));
  log.close();
});

test("a log is not written over an input", () => {
  const file = fileWith("trace.csv", "1\n");
  refuses(() => openFrameLog(file, [file]), "overwrite an input");
});

test.run();
