/** Reading what the emulated Pico did. */
import { type Frame, isFrame, type LogEvent, type LogLine } from "../formats/frame-log";
import { type Summary, Tally } from "../formats/summary";
import { Decoder } from "../formats/wire/decoder";
import { pico } from "../hal/boards/espruino";
import { type BoardOptions, type BoardReport, type BoardRun, runOnBoard } from "./board";
import { assertPossible } from "./possible";
import type { Build } from "../toolchain/build/build";

type Residency = BoardReport["residency"][number];

/** Start-up is over by then. Every figure is the difference between a run this long and a longer one. */
const SETTLED_SECONDS = 6.25;

export const NO_BOARD = ["Skipped, since ESPRUINO_FIRMWARE is not set"];

export interface Decoded {
  frames: Frame[];
  events: LogEvent[];
  printed: string[];
  damaged: number;
  summary: Summary;
}

export function decode(output: string, build?: Pick<Build, "placeOf">): Decoded {
  const lines: LogLine[] = [];
  const events: LogEvent[] = [];
  const printed: string[] = [];
  const tally = new Tally();
  const decoder = new Decoder({
    source: "log",
    onLine(line) {
      tally.add(line);
      lines.push(line);
      if ("event" in line) events.push(line);
    },
    onOutput: (line) => printed.push(line),
    placeOf: (stack) => build?.placeOf(stack),
  });
  decoder.push(output);
  assertPossible(lines);
  const frames = lines.filter(isFrame);
  return { frames, events, printed, damaged: decoder.scanner.damagedRecords, summary: tally.summary() };
}

export function complaints(printed: string[]): string[] {
  return printed.filter((line) => /uncaught|error|warning|memory|interrupted|debug>/i.test(line));
}

/** The numbers that the app printed after this word. */
export function told(printed: string[], word: string): number[] {
  return printed.filter((line) => line.startsWith(`${word} `)).map((line) => Number(line.slice(word.length)));
}

/** When a pin changed, or when it went to `level`. */
export function edgeTimes(edges: BoardRun["edges"], pin: string, level?: 0 | 1): number[] {
  return edges
    .filter((edge) => edge.pin === pin && edge.level === (level ?? edge.level))
    .map((edge) => edge.seconds);
}

/** Peak to peak, against a grid of this period. A period that is missed counts in full. */
export function jitterSeconds(times: number[], periodSeconds: number): number {
  const offsets = times.map((seconds, index) => seconds - index * periodSeconds);
  return offsets.reduce((a, b) => Math.max(a, b)) - offsets.reduce((a, b) => Math.min(a, b));
}

export interface Measured {
  perSecond: number;
  run: BoardRun;
}

/** What `quantity` adds up to over `seconds` of steady running, and all that the board did. */
function steadily(
  code: string,
  seconds: number,
  options: BoardOptions,
  quantity: (at: Residency) => number,
): Measured {
  const [short, run] = [SETTLED_SECONDS, SETTLED_SECONDS + seconds].map((length) =>
    runOnBoard(code, length, options),
  );
  const total = ({ report }: BoardRun): number => report.residency.reduce((sum, at) => sum + quantity(at), 0);
  return { perSecond: (total(run) - total(short)) / seconds, run };
}

export function runningCycles(code: string, seconds: number, options: BoardOptions = {}): Measured {
  return steadily(code, seconds, options, ({ hz, run }) => hz * run);
}

/** In mA. The moments after Stop, below the slowest speed, are charged as the slowest speed. */
export function modelledCurrent(code: string, seconds: number, options: BoardOptions = {}): Measured {
  const supplyVolts = 3.3;
  return steadily(code, seconds, options, ({ hz, run, sleep, stop }) => {
    const point = pico.points.find((each) => each.hz >= hz)!;
    return ((run * point.watts + sleep * point.idleWatts + stop * pico.stop!.watts) / supplyVolts) * 1000;
  });
}

export function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });
}

export function inMs(seconds: number): string {
  return `${rounded(seconds * 1000)} ms`;
}
