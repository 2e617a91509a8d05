import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import stripAnsi from "strip-ansi";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { readFrameLog } from "../../formats/frame-log-file";
import { logPort } from "../../toolchain/link/log-port";
import { tableView } from "../../toolchain/cli/log-view";
import { dvsScript } from "../../harness/cli";
import { folderWith } from "../../harness/files";
import { Cable } from "./cable";
import { capture, decode, listener, record } from "./captures";
import { rejection } from "./rejection";

/** `scripts[n]` is what the board does when the host connects for the nth time. */
async function withCable(scripts, body) {
  const cable = await new Cable().plugIn();
  cable.onConnect = () => scripts.shift()?.(cable);
  await body(cable).finally(() => cable.close());
}

test("joins in the middle of a record, names the tasks, stops at the limit and sends nothing", async () => {
  const { text, lines } = capture(20);
  const fromFrame2 = text.indexOf(lines.filter((line) => /^~\dF/.test(line))[2]);
  await withCable(
    [(cable) => cable.send(Buffer.from(`${text.slice(fromFrame2 - 12)}21 °C\r\n`))],
    async (cable) => {
      const { heard, hooks } = listener();
      const { summary, remarks } = await logPort({ port: cable.port, frames: 6, ...hooks });
      assert.equal(
        heard.frames.map(({ frame }) => frame),
        [2, 3, 4, 5, 6, 7],
      );
      assert.equal(
        [summary.frames, summary.tasks[1].name, remarks, heard.output, cable.received],
        [6, "think", [], [], ""],
      );
    },
  );
});

test("a degree sign is read both as the board's one byte and as UTF-8", async () => {
  const sent = Buffer.from(`21\xb0C\r\n22\xc2\xb0C\r\n${capture(2).text}`, "latin1");
  await withCable([(cable) => cable.send(sent)], async ({ port }) => {
    const { heard, hooks } = listener();
    await logPort({ port, frames: 2, ...hooks });
    assert.equal(heard.output, ["21°C", "22°C"]);
  });
});

test("reconnects, counts what it missed, and notices a reboot", async () => {
  const { text, lines } = capture(20);
  const thenPull = (some) => (cable) => {
    cable.send(some.join(""));
    setTimeout(() => cable.pull(), 50);
  };
  const scripts = [thenPull(lines.slice(0, 8)), thenPull(lines.slice(20)), (cable) => cable.send(text)];
  await withCable(scripts, async ({ port }) => {
    const { heard, hooks } = listener();
    const { summary } = await logPort({ port, frames: 40, ...hooks });
    assert.equal(
      heard.events.map(({ event }) => event),
      ["gap", "reboot"],
    );
    assert.is(summary.lost, 2 * decode(text).summary.lost);
    assert.is(heard.notices.filter((notice) => notice === "Connected again.").length, 2);
  });
});

test("says when the board falls silent, and when it is back", async () => {
  const { lines } = capture(5);
  await withCable([(cable) => cable.send(lines.slice(0, 3).join(""))], async (cable) => {
    const notices = [];
    const stop = new AbortController();
    const onNotice = (sentence) => (notices.push(sentence) === 1 ? cable.send(lines[3]) : stop.abort());
    await logPort({ port: cable.port, silentSeconds: 1, onNotice, signal: stop.signal });
    assert.match(notices.join("\n"), /^The board has sent no record for 1.2 s.*\nThe board is heard again.$/);
  });
});

test("silence is explained only as far as this end can know", async () => {
  const noticesAfter = async (lastWords) => {
    const { heard, hooks } = listener();
    await withCable([(cable) => cable.send(capture(2).text + lastWords)], ({ port }) =>
      logPort({ port, silentSeconds: 1, seconds: 2, ...hooks }),
    );
    return heard.notices.join(" ");
  };
  const [nothing, output, debugging, halted] = await Promise.all(
    ["", "Execution Interrupted\r\n", "at line 2\r\ndebug>", record("H")].map(noticesAfter),
  );
  assert.match(nothing, "silence does not show which");
  assert.match(output, "so the link works");
  assert.match(debugging, "in its debugger");
  assert.is(halted, "The scheduler was halted. It starts again when the board does.");
  assert.not.match(nothing + output + debugging, /cable/);
});

test("noise alone points at the baud rate", async () => {
  await withCable([(cable) => cable.send("\xf8\x80\xe0\r\n")], async ({ port }) => {
    assert.match((await rejection(logPort({ port, seconds: 0.3 }))).message, /No app on.*--baud/);
  });
});

test("replanning an app that takes no plans is refused", async () => {
  await withCable([(cable) => cable.send(capture(2).text)], async ({ port }) => {
    const error = await rejection(logPort({ port, replan: true }));
    assert.instance(error, InputError);
    assert.match(error.message, 'replan: "on"');
  });
});

for (const signal of ["SIGINT", "SIGTERM"]) {
  test(`${signal} leaves a whole log and a summary, after plain lines in a pipe`, async () => {
    const file = join(folderWith(), "run.jsonl");
    await withCable(
      [(cable) => cable.send(Buffer.from(`${capture(9).text}21 °C\r\n~1FAAAA`))],
      async ({ port }) => {
        const dvs = spawn(process.execPath, [dvsScript, "log", "--port", port, "--log", file], {
          timeout: 60_000,
        });
        let stdout = "";
        dvs.stdout
          .setEncoding("utf8")
          .on("data", (text) => (stdout += text).endsWith("21 °C\n") && dvs.kill(signal));
        assert.equal(await once(dvs, "close"), [0, null]);
        assert.match(stdout, /^frame 0: read done 1000000 cycles at \d+ MHz; think done/);
        assert.match(stdout, "9 frames, 18 jobs, 1 lost");
        assert.not.match(stdout, "damaged");
        assert.is([...readFrameLog(file, assert.unreachable)].length, 10);
      },
    );
  });
}

test("on a terminal the table is redrawn, and neither names nor output can steer it", async () => {
  const terminal = Object.assign(new PassThrough(), { columns: 120 });
  const view = tableView(terminal, terminal);
  decode(capture(5, { tasks: ["read\x1b[2J", "think"] }).text).lines.forEach(view.onLine);
  // The frames after the first are drawn a moment later.
  await sleep(150);
  terminal.read();
  view.onOutput("bell\x07");
  const drawn = terminal.read().toString();
  assert.not.ok(drawn.includes("\x07") || drawn.includes("\x1b[2J"));
  assert.match(
    stripAnsi(drawn),
    /^bell\ufffd\n\npico, build build1, frame 4\ntask .*\nread.*done.* 1 +0\nthink .*\n5 frames, 1 lost job, .*mW/,
  );
});

test.run();
