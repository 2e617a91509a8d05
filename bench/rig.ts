/** Building apps for the emulated Pico, and reading its report. */
import { pico } from "../hal/boards/espruino";
import { type Frame, isFrame } from "../formats/frame-log";
import { runOnRig } from "../test/support/board";
import { fileWith } from "../test/support/files";
import { type Build, buildApp } from "../toolchain/build/build";
import { Decoder } from "../formats/wire/decoder";

interface Residency {
  hz: number;
  run: number;
  sleep: number;
  stop: number;
}

/** Start-up is over by then. Every figure is the difference between a run this long and a longer one. */
const SETTLED_SECONDS = 6.25;

export function buildSource(source: string): Promise<Build> {
  return buildApp(fileWith("app.ts", `import { defineApp } from "espruino-dvs";\n${source}`));
}

export function framesOf(output: string): Frame[] {
  const frames: Frame[] = [];
  const decoder = new Decoder({ source: "log", onLine: (line) => void (isFrame(line) && frames.push(line)) });
  decoder.push(output);
  return frames;
}

/** What `quantity` adds up to over `seconds` of steady running, and all that the board sent. */
function steadily(
  code: string,
  seconds: number,
  options: string[],
  quantity: (at: Residency) => number,
): Measured {
  const [short, long] = [SETTLED_SECONDS, SETTLED_SECONDS + seconds].map((length) =>
    runOnRig(code, length, options),
  );
  const total = (residency: Residency[]): number => residency.reduce((sum, at) => sum + quantity(at), 0);
  return {
    perSecond: (total(long.report.residency) - total(short.report.residency)) / seconds,
    output: long.output,
  };
}

export interface Measured {
  perSecond: number;
  output: string;
}

export function runningCycles(code: string, seconds: number, options: string[] = []): Measured {
  return steadily(code, seconds, options, ({ hz, run }) => hz * run);
}

/** In mA. The moments of a switch, below the slowest speed, are charged as the slowest speed. */
export function modelledCurrent(code: string, seconds: number): Measured {
  const supplyVolts = 3.3;
  return steadily(code, seconds, [], ({ hz, run, sleep, stop }) => {
    const point = pico.points.find((each) => each.hz >= hz)!;
    return ((run * point.watts + sleep * point.idleWatts + stop * pico.stop!.watts) / supplyVolts) * 1000;
  });
}

export function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en-US");
}
