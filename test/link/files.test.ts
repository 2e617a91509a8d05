import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { buildSource } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { dvs } from "../../harness/cli";
import { folderWith } from "../../harness/files";
import { firmwareImage } from "../../harness/own-chip";
import { stopApp } from "../../toolchain/link/console";
import { fetchFile, listFiles } from "../../toolchain/link/files";
import { flashBuild } from "../../toolchain/link/flash";
import { logPort } from "../../toolchain/link/log-port";
import { serveBoard } from "../../toolchain/serve/serve";
import { fakeBuild, FakeEspruino } from "./fake-espruino";
import { rejection } from "./rejection";

const test = suite("dvs files and dvs serve");

const bytes = (count, step) =>
  Array.from({ length: count }, (_, at) => String.fromCharCode((at * step) % 255)).join("");
const FILES = {
  ".bootcde": fakeBuild("oldest").code,
  'caf\xc3\xa9 "1"\n.bin': `${bytes(1300, 7)}\xff`,
  log: "plain",
  "log\x01": bytes(600, 3),
  "log\x02": bytes(100, 5).padEnd(600, "\xff"),
};

function onFake(name, body) {
  test(name, async () => {
    const board = new FakeEspruino({ files: { ...FILES } });
    const { port } = await board.cable.plugIn();
    await body(board, { port, patienceSeconds: 2 }).finally(() => board.cable.close());
  });
}
const fetched = async (name, link) => (await fetchFile(name, link)).toString("latin1");

onFake("lists and fetches files of any name and content, and the app goes on", async (board, link) => {
  assert.equal((await listFiles(link)).files.slice(1), [
    { name: 'café "1"\n.bin', bytes: 1301, isStorageFile: false },
    { name: "log", bytes: 5, isStorageFile: false },
    { name: "log", bytes: 700, isStorageFile: true },
  ]);
  assert.is(await fetched('café "1"\n.bin', link), `${bytes(1300, 7)}\xff`);
  assert.is(await fetched("log", link), "plain");
  assert.is(await fetched("log\\1", link), bytes(600, 3) + bytes(100, 5));
  assert.ok(board.context.running);
  assert.not.ok(board.cable.received.includes("\x03"));
  const error = await rejection(fetchFile("lgo", link));
  assert.ok(error instanceof InputError && /no file named "lgo".*"log"/.test(error.message));
});

onFake("a damaged piece and a lost one are fetched again", async (board, link) => {
  let pieces = 0;
  const spoilt = (line) => (++pieces === 2 ? "" : pieces === 4 ? line.replace(/ \S/, " ~") : line);
  board.back = (line) => (line.endsWith(" >\r\n") ? spoilt(line) : line);
  assert.is(await fetched("log\\1", link), bytes(600, 3) + bytes(100, 5));
  assert.ok(pieces > 10, "one block came twice");
});

onFake("a file that is rewritten half way comes in one version, or not at all", async (board, link) => {
  let step = 1;
  const rewrite = () => void (board.files.log = bytes(1200, ++step));
  rewrite();
  const once = await fetched("log", { ...link, onProgress: () => step === 2 && rewrite() });
  assert.is(once, bytes(1200, 3));
  assert.match(
    (await rejection(fetchFile("log", { ...link, onProgress: rewrite }))).message,
    "keeps rewriting",
  );
});

test("bad flags are refused before any port is opened, and nothing is overwritten", () => {
  const cwd = folderWith({ "log.csv": "mine" });
  for (const [command, words] of [
    ["files log.csv -o log.csv", "--force"],
    ["files log.csv", "-o FILE"],
    ["files -o other.csv", "Name it too"],
    ["serve", "--firmware"],
    ["serve --firmware log.csv", "firmware image"],
    ["serve --port 70000", "65535"],
  ]) {
    const { status, stderr } = dvs(command.split(" "), { cwd });
    assert.ok(status === 2 && stderr.includes(words), `${command}: ${stderr}`);
  }
  assert.is(readFileSync(join(cwd, "log.csv"), "utf8"), "mine");
});

// Its first writes fill Storage, unless the upload's own copy has been cleared away.
const logger = (settings) => `const storage = require("Storage");
  storage.write("table", new Uint8Array(1300).map((_, at) => at * 7));
  const log = storage.open("log.csv", "w");
  for (let row = 0; row < 60; row++) log.write("row " + row + "\\n");
  export default defineApp({ board: "pico", ${settings}, tasks: [{ name: "note", wcec: 4e5, run(frame) { log.write("frame " + frame + "\\n"); } }] });`;

for (const settings of ["frameMs: 200", 'frameMs: 3000, deepSleep: "on"']) {
  onBoard(test, `a served board is flashed, and its log fetched while it runs with ${settings}`, async () => {
    const { port, close } = await serveBoard(firmwareImage());
    const link = { port, patienceSeconds: 40 };
    try {
      assert.instance(
        await rejection(serveBoard(firmwareImage(), { portNumber: Number(port.split(":")[2]) })),
        InputError,
      );
      await flashBuild(await buildSource(logger(settings)), link);
      await logPort({ port, frames: 1, seconds: 60 });
      const done = new AbortController();
      const log = logPort({ port, seconds: 240, signal: done.signal });
      const rows = (await fetched("log.csv", link)).trimEnd().split("\n");
      assert.ok(rows.length > 60);
      rows.forEach((row, at) => assert.is(row, at < 60 ? `row ${at}` : `frame ${at - 60}`));
      assert.equal(
        [...(await fetchFile("table", link))],
        Array.from({ length: 1300 }, (_, at) => (at * 7) % 256),
      );
      done.abort();
      const { summary } = await log;
      assert.equal([summary.frames > 0, summary.lost, summary.skippedFrames], [true, 0, 0]);
      assert.is(await stopApp(link), true);
    } finally {
      close();
    }
  });
}

test.run();
