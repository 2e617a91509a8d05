/** What a bundle takes of the board, and how it starts. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource } from "../../harness/apps";
import { onBoard, onOwnChip, runOnBoard } from "../../harness/board";
import { complaints, decode, edgeTimes, told } from "../../harness/measures";
import { rejection } from "../link/rejection";
import { assertWithin, runSource } from "./support";

const test = suite("A bundle on the real firmware");

const PULSE = `{ name: "pulse", wcec: 100_000, run(frame) { digitalWrite(B3, ~frame & 1); } }`;
const appWith = (settings, tasks = PULSE) =>
  `export default defineApp({ board: "pico", frameMs: 100, ${settings} tasks: [${tasks}] });`;
const numberIn = (text, pattern) => Number(pattern.exec(text)![1].replaceAll(",", ""));

const LOGGER = `const storage = require("Storage");
  let opened = 0;
  function note() { storage.open("notes", "a").write([getTime().toFixed(0), analogRead(A5).toFixed(3), opened] + "\\n"); }
  function show() { const file = storage.open("notes", "r"); for (let line; (line = file.readLine()); ) print(line.trim()); }
  setWatch(() => { opened++; digitalPulse(LED1, true, 20); show(); }, BTN1, { repeat: true, debounce: 25 });
  export default defineApp({ board: "pico", frameMs: 60_000, deepSleep: "on", tasks: [{ name: "note", run: note, wcec: 2e6 }] });`;

test("a small logger builds to less than 18 KB of plain text, and is stored in less", async () => {
  const { code, stored } = await buildSource(LOGGER);
  assert.match(code, /^[ -~\n]+$/);
  assertWithin(code.length, stored.length + 1500, 18_000, "bytes:");
});

onBoard(test, "the stored form runs, and leaves the room that the build says", async () => {
  const build = await buildSource(`const table = new Uint8Array(13_000);
    function room() { print("storage", require("Storage").getFree()); print("blocks", process.memory().free + table[0]); }
    setTimeout(room, 2600); ${appWith("")}`);
  const { frames, printed } = decode(runOnBoard(build.stored.toString("latin1"), 3.3).output);
  assert.ok(frames.length > 5);
  const storage = told(printed, "storage")[0] - numberIn(build.room, /leaves ([\d,]+)/);
  assertWithin(storage, 0, 80, "more Storage than was said:");
  assertWithin(told(printed, "blocks")[0] / numberIn(build.room, /About ([\d,]+)/), 0.95, 1.05, "blocks:");
});

onBoard(test, "sent to RAM it starts as well, and leaves no global but its own", async () => {
  const { code } = await buildSource(appWith(""));
  const list = `setTimeout(function () { print(Object.keys(global).filter(function (name) { return !/^(\\$[FKTXW]|clearWatch|setDeepSleep)$/.test(name) && !/^[A-Z]|^(console|process|global)$/.test(name); })); }, 2500)`;
  const sent = `setTimeout(function () { eval(" " + ${JSON.stringify(code)}); ${list} }, 100)`;
  const { frames, printed } = decode(runOnBoard(sent, 3.4).output);
  assert.ok(frames.length > 3);
  assert.equal(
    printed.filter((line) => line.includes("[")).map((line) => line.replace(/.*\[/, "[")),
    ["[  ]"],
  );
});

onBoard(test, "it starts on the least stack that it accepts, and refuses less", async () => {
  const { code } = await buildSource(appWith(""));
  const leastBytes = Number(/stackFree<(\d+)/.exec(code)![1]);
  const withStack = (bytes) => `var real = process.memory, m = (function () { return real(0); })();
    m.stackEndAddress += m.stackFree - ${bytes}; m.stackFree = ${bytes};
    process.memory = function () { delete process.memory; return m; };`;
  const [enough, tooLittle] = [leastBytes, leastBytes - 4].map((bytes) =>
    decode(runOnBoard(withStack(bytes) + code, 2.8).output),
  );
  assert.ok(enough.frames.length > 2);
  assert.match(tooLittle.summary.fault, "too few free bytes");
  assert.ok(leastBytes < 16_500, "an Espruino WiFi has about 17,000");
});

onBoard(test, "on another board no machine code runs, and the log says why", async () => {
  const { code } = await buildSource(appWith(""));
  const { summary, printed } = decode(runOnBoard(code.replace("PICO_R1_3", "PUCKJS"), 1.6).output);
  assert.match(summary.fault, "built for another board");
  assert.equal(complaints(printed), []);
});

test("a refusal for size names what takes the room, and settings that make it fit", async () => {
  const big = (settings) => `function show() { for (let n = 0; n < 99; n++) LED1.write(n);
    LED1.write("${"x".repeat(12_000)}"); }
    const text = "${"y".repeat(18_000)}";
    ${appWith(settings, `{ name: "show", wcec: 2e6, run: show }, { name: "tell", wcec: 1e6, run: () => LED1.write(text) }`)}`;
  const { message } = await rejection(buildSource(big("")));
  assert.match(message, /The room goes to: app\.ts [\d,]+, of which line \d [\d,]+; the kernel/);
  const [, settings] = /It fits, at [\d,]+ bytes, with (.*)\./.exec(message)!;
  const { stored } = await buildSource(big(`${settings.replaceAll(" and", ",")},`));
  assert.is(stored.length, numberIn(message, /It fits, at ([\d,]+)/));
});

for (const kernel of ["native", "interpreted"]) {
  onBoard(test, `with telemetry off the ${kernel} kernel sends only text, and can be stopped`, async () => {
    const tasks = `${PULSE}, { name: "talk", wcec: 1.5e6, run(frame) { if (frame == 2) print("at", frame); if (frame == 3) throw new Error("no luck"); } }`;
    const source = (telemetry) => appWith(`kernel: "${kernel}", telemetry: "${telemetry}",`, tasks);
    const { build, output, edges } = await runSource(source("off"), 4.5, { typed: [[3.6, "\x10$X()\n"]] });
    assert.equal(output.match(/at 2|talk threw: no luck|~\d/g), ["at 2", "talk threw: no luck"]);
    assertWithin(edgeTimes(edges, "B3").at(-1), 3.4, 3.8, "the last frame:");
    assert.ok(build.stored.length + 1000 < (await buildSource(source("on"))).stored.length);
  });
}

onOwnChip(test, "a silent board in Stop mode stays awake for a host whose bytes meet a frame", async () => {
  const source = appWith(`deepSleep: "on", telemetry: "off",`).replace("100,", "3000,");
  const typed = Array.from({ length: 1000 }, (_, step): [number, string] => [4 + step * 0.003, "\0"]);
  const { output, report } = await runSource(source, 14, {
    typed: [...typed, [7.4, "\x1b[2H\x10print(6*7)\n"]],
  });
  assert.match(output, "42");
  assertWithin(
    report.residency.reduce((sum, { stop }) => sum + stop, 0),
    3,
    9,
    "seconds in Stop:",
  );
});

onBoard(test, "LED2 stays lit from the top level, and its changes are no events", async () => {
  const blink = `{ name: "blink", wcec: 3e6, run(frame) { if (frame > 2) LED2.write(frame & 1); work(100); } }`;
  const { frames, printed } = await runSource(
    `LED2.set(); setTimeout(() => print(getPinMode(LED2), digitalRead(LED1), peek32(0x40020414) >> 12 & 1), 1500);
    ${appWith("", blink).replace("100,", "400,")}`,
    5,
  );
  assert.equal(printed, ["output 0 1"]);
  for (const { jobs } of frames.slice(3)) assert.ok(jobs[0].slices.at(-1).hz < 84e6);
});

test.run();
