/** The HAL's conformance suite as a program for a board, and the reading of what it sends. */
import { CHECK, END, PASSED, PROBE, SKIPPED } from "../../hal/conformance/records";
import { type Board, topPoint } from "../../hal/description";
import { Scanner } from "../../formats/wire/scanner";
import { compileBoardCode, halLinks } from "./links";
import { checkEspruinoCode } from "../../compiler/tasks";

export interface CheckResult {
  name: string;
  verdict: "passed" | "failed" | "skipped";
  /** What went wrong, or why it was skipped. */
  detail: string;
}

export interface DoctorReport {
  checks: CheckResult[];
  /** The last record has come. */
  finished: boolean;
}

const DWT_CYCCNT = 0xe0001004;
/** What "soon after" allows: so many cycles of the interpreter, and no less than an operating system needs. */
const SOON_CYCLES = 600_000;
const LEAST_SOON_SECONDS = 0.005;

/** One statement, which starts by itself. With USB attached it leaves the clock alone, and skips what needs a switch. */
export async function doctorProgram(board: Board): Promise<string> {
  const code = await compileBoardCode("hal/conformance/board-main.ts", {
    ...halLinks({ board, holdOnUsb: true, watchdogSeconds: 0 }, { prints: false, deepSleep: false }),
    doctor: {
      counterAddress: board.device?.driver === "stm32f4" ? DWT_CYCCNT : 0,
      soonSeconds: Math.max(LEAST_SOON_SECONDS, SOON_CYCLES / topPoint(board).hz),
    },
  });
  checkEspruinoCode(code);
  return code;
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
        : "";
  const name = "records arrive whole and in order, also across a switch";
  return {
    checks: [...checks, { name, verdict: fault ? "failed" : "passed", detail: fault }],
    finished: true,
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
