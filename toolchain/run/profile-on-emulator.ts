import { eventText } from "../../formats/event-text";
import { isFrame, isHeader, type LogLine } from "../../formats/frame-log";
import type { FirmwareImage } from "../../host-sim/stm32f4/firmware-image";
import type { Build } from "../build/build";
import { cached } from "../build/cache";
import { framesToSee, type Measured, MOST_BUILD_FRAMES } from "../build/profiling";
import { type FirmwareChoice, firmwareFor } from "./firmware-choice";
import { runBuild } from "./run-build";

const FRAMES = 32;
/** Long jobs keep the user waiting, so the run ends after so many cycles, once each task has had a job. */
const ENOUGH_CYCLES = 400e6;

/** A job that throws has done only a part of its work, so it does not count, and a remark tells of each task's first. */
export function profileOnEmulator(build: Build, { firmware }: { firmware?: FirmwareChoice } = {}): Measured {
  const image = firmwareFor(build.board, firmware);
  if (image) return measure(build, image);
  let fresh: Measured | undefined;
  const known = cached(["profile", build.code, build.board], () => (fresh = measure(build)));
  // A remark names a line of the source, which can move while the code stays the same.
  return fresh ?? (known.remarks.length > 0 ? measure(build) : known);
}

function measure(build: Build, image?: FirmwareImage): Measured {
  const finished = new Map<string, number[]>();
  const cutCycles = new Map<string, number>();
  const throws = new Map<string, string>();
  const unseen = new Set(build.tasks);
  const notices: string[] = [];
  let spentCycles = 0;
  const onLine = (line: LogLine): void => {
    if (isHeader(line)) return;
    if (!isFrame(line)) {
      if (line.event === "error" && !throws.has(line.task))
        throws.set(line.task, `While it was profiled, ${eventText(line)}`);
      return;
    }
    for (const { task, outcome, cycles } of line.jobs) {
      if (outcome === "done") finished.set(task, [...(finished.get(task) ?? []), Math.round(cycles)]);
      if (outcome === "killed") cutCycles.set(task, Math.max(cutCycles.get(task) ?? 0, cycles));
      if (outcome !== "dropped") unseen.delete(task);
      spentCycles += cycles;
    }
  };
  const { failure } = runBuild(build, {
    frames: framesToSee(build, FRAMES, MOST_BUILD_FRAMES),
    isEnough: () => spentCycles > ENOUGH_CYCLES && unseen.size === 0,
    image,
    onLine,
    onNotice: (sentence) => notices.push(sentence),
  });
  const ending = ["The run that profiles the tasks did not end.", failure, ...notices.slice(0, 3)].join(" ");
  return {
    finished,
    cutCycles,
    remarks: [...throws.values(), ...(failure ? [ending] : [])],
  };
}
