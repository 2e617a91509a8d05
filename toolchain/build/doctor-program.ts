/** The HAL's conformance suite as a program for a board, and the reading of what it sends. */
import { checkEspruinoCode } from "../../compiler/tasks";
import { compileToThumb } from "../../compiler/subset";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { unpack } from "../../formats/wire/frame-record";
import { Scanner } from "../../formats/wire/scanner";
import type { doctor as Doctor } from "../../hal/conformance/board-setup";
import {
  CHECK,
  END,
  PASSED,
  PROBE,
  PROBE_WORDS,
  SKIPPED,
  SWITCH,
  WORDS,
} from "../../hal/conformance/records";
import { type Board, capabilitiesOf, topPoint } from "../../hal/description";
import { FAULT } from "../../hal/framing";
import type { AppSettings } from "./app-settings";
import { halLinks, halPrelude } from "./interpreted-bundle";
import { compileBoardCode } from "./links";
import { loaderOf } from "./loader";
import { DRIVER_START_UP, driverLinks } from "./native-bundle";

export interface CheckResult {
  name: string;
  verdict: "passed" | "failed" | "skipped";
  /** What went wrong, or why it was skipped. */
  detail: string;
}

export interface DoctorReport {
  checks: CheckResult[];
  /** Nothing more will come. */
  finished: boolean;
  /** The longest clock switch. Left out if the clock was never switched. */
  switchSeconds?: number;
}

/** What "soon after" allows: so many cycles of the interpreter, and no less than an operating system needs. */
const SOON_CYCLES = 600_000;
const LEAST_SOON_SECONDS = 0.005;

/** As much as the interpreted HAL's outbox holds. */
const OUTBOX_BYTES = 1000;

/** It starts by itself. With USB attached it leaves the clock alone, and skips what needs a switch. */
export async function doctorProgram(board: Board): Promise<string> {
  const doctor: typeof Doctor = {
    hz: board.points.map(({ hz }) => hz),
    hasStop: board.stop !== undefined,
    soonSeconds: Math.max(LEAST_SOON_SECONDS, SOON_CYCLES / topPoint(board).hz),
  };
  const policy = { ...DEFAULT_POLICY, deepSleep: doctor.hasStop ? "on" : "off" } as const;
  const app = { board, policy, tasks: [], frameSeconds: 1, holdOnUsb: true, watchdogSeconds: 0 };
  const code = await (capabilitiesOf(board).kernel === "native" ? onNativeDriver : onPortableDriver)(
    app,
    doctor,
  );
  checkEspruinoCode(code);
  return code;
}

async function onPortableDriver(app: AppSettings, doctor: typeof Doctor): Promise<string> {
  const links = { ...halLinks(app, { deepSleep: doctor.hasStop, hasHandlers: false }), doctor };
  return (await halPrelude(links)) + (await compileBoardCode("hal/conformance/board-main.ts", links));
}

async function onNativeDriver(app: AppSettings, doctor: typeof Doctor): Promise<string> {
  const uses = {
    queuesPrints: false,
    readsClock: true,
    setsTimers: false,
    movesConsole: false,
    noticesTimers: false,
    holdsTopSpeed: false,
    hasCompiledTasks: false,
  };
  const links = { ...driverLinks(app, uses, OUTBOX_BYTES), doctor };
  const machineCode = compileToThumb("hal/conformance/native/main.ts", links, DRIVER_START_UP);
  const { prelude, load } = await loaderOf(app, machineCode, "hal/conformance/native/boot.ts", links);
  return prelude + load(machineCode.bytes, true);
}

/** Reads all that the board has sent so far. Once it has finished, the last check is of the link itself. */
export function parseDoctorOutput(output: string): DoctorReport {
  const records: string[] = [];
  new Scanner(
    (record) => records.push(record),
    () => undefined,
  ).push(output);
  const bodiesOf = (kind: string): string[] =>
    records.filter((record) => record[0] === kind).map((record) => record.slice(1));

  const checks = bodiesOf(CHECK).map(checkOf);
  const [startFault] = bodiesOf(FAULT);
  if (startFault !== undefined)
    return {
      checks: [{ name: "the driver's own checks pass", verdict: "failed", detail: startFault }],
      finished: true,
    };
  const [end] = bodiesOf(END);
  if (end === undefined) return { checks, finished: false };
  const [checksSent, probesSent] = end.split(",").map(Number);
  const probes = bodiesOf(PROBE).map((body) => parseInt(body));
  const missing = checksSent - checks.length + probesSent - probes.length;
  const fault =
    missing !== 0
      ? `${checks.length + probes.length} of ${checksSent + probesSent} arrived`
      : probes.some((number, index) => number !== index)
        ? "they came out of order"
        : bodiesOf(WORDS).map(unpack).join() !== PROBE_WORDS.map((word) => word >>> 0).join()
          ? "the words came out wrong"
          : "";
  const [switchMicros] = bodiesOf(SWITCH).map(Number);
  const name = "records arrive whole and in order, also across a switch";
  return {
    checks: [...checks, { name, verdict: fault ? "failed" : "passed", detail: fault }],
    finished: true,
    ...(switchMicros && { switchSeconds: switchMicros / 1e6 }),
  };
}

function checkOf(body: string): CheckResult {
  const colon = body.indexOf(":");
  return {
    name: body.slice(1, colon),
    verdict: body[0] === PASSED ? "passed" : body[0] === SKIPPED ? "skipped" : "failed",
    detail: body.slice(colon + 1),
  };
}
