import { type Command, Option } from "commander";
import type * as LogFile from "../../../formats/frame-log-file";
import { InputError } from "../../../formats/input-error";
import type * as LogCapture from "../../link/log-capture";
import type * as LogPort from "../../link/log-port";
import type * as Views from "../log-view";
import type { LogOptions, LogResult } from "../../link/logbook";
import { buildForBoard } from "../build-for-board";
import { lazy } from "../lazy";
import { addPortOptions, linkFromFlags, type PortFlags } from "../port-options";
import type * as Results from "../results";
import { parseCount } from "../values";

interface LogFlags extends PortFlags {
  input?: string;
  log?: string;
  json?: boolean;
  app?: string;
  frames?: number;
  seconds?: number;
  replan?: boolean;
}

const EXAMPLES = `
Examples:
  dvs log --port /dev/ttyACM0 --log run.jsonl
  dvs log --input capture.txt --json
  espruino -q -d Puck.js | dvs log --input -`;

const STANDARD_INPUT = "-";

export function register(program: Command): void {
  const command = program.command("log").description("decode what a board sends, live or from a capture");
  addPortOptions(command, "the app's baud rate (default: that of --app, or 9600)")
    .addOption(
      new Option(
        "--input <capture>",
        'read a file that a terminal saved, or follow standard input with "-"',
      ).conflicts(["port", "baud", "replan"]),
    )
    .option("--log <file>", "write every frame, as JSON Lines")
    .option("--json", "print the summary as JSON")
    .option("--app <app>", "the app's TypeScript file, to give errors their source lines")
    .option("--frames <count>", "end after so many frames", parseCount)
    .option("--seconds <count>", "end after so many seconds", parseCount)
    .option("--replan", 'rebuild the plan from the frames, and send it to an app that has replan: "on"')
    .addHelpText("after", EXAMPLES)
    .action(log);
}

async function log(flags: LogFlags): Promise<void> {
  const capture = flags.input === STANDARD_INPUT ? undefined : flags.input;
  if (capture !== undefined && flags.seconds !== undefined)
    throw new InputError("--seconds ends a live log. To read a part of a capture, use --frames.");
  const app = flags.app === undefined ? undefined : await buildForBoard(flags.app);
  const inputs = [capture, flags.app].filter((file) => file !== undefined);
  const file =
    flags.log === undefined
      ? undefined
      : lazy<typeof LogFile>("formats/frame-log-file").openFrameLog(
          flags.log,
          inputs,
          flags.app,
          capture === undefined,
        );
  const view = chooseView(flags.json, capture === undefined);
  const options: LogOptions = {
    ...view,
    app,
    frames: flags.frames,
    onLine(line) {
      file?.write(line);
      // Whatever ends a live log, even a power cut, the file holds all that was heard.
      if (capture === undefined) file?.flush();
      view.onLine(line);
    },
  };

  let result: LogResult;
  try {
    result =
      capture === undefined
        ? await logLive(flags, options, flags.baud ?? app?.baud)
        : lazy<typeof LogCapture>("toolchain/link/log-capture").logCapture(capture, options);
  } finally {
    view.close();
    file?.close();
  }
  lazy<typeof Results>("toolchain/cli/results").printSummary(result.summary, flags.json, result.remarks);
}

function chooseView(json: boolean | undefined, isLive: boolean): Views.LogView {
  const { lineView, quietView, tableView } = lazy<typeof Views>("toolchain/cli/log-view");
  const { stdout, stderr } = process;
  if (json || !isLive) return quietView(json ? stderr : stdout, stderr);
  return (stdout.isTTY ? tableView : lineView)(stdout, stderr);
}

async function logLive(flags: LogFlags, options: LogOptions, baud: number | undefined): Promise<LogResult> {
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stop.abort());
  // The reader of a pipe, such as head, has had enough.
  process.stdout.on("error", () => stop.abort());
  const { seconds, replan } = flags;
  if (flags.input === STANDARD_INPUT) {
    const { logInput } = lazy<typeof LogCapture>("toolchain/link/log-capture");
    return logInput(process.stdin, { ...options, seconds, signal: stop.signal });
  }
  const { port } = await linkFromFlags(flags);
  return lazy<typeof LogPort>("toolchain/link/log-port").logPort({
    ...options,
    port,
    baud,
    seconds,
    replan,
    signal: stop.signal,
  });
}
