import { isFrame, isHeader } from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import type { Build } from "../build/build";
import { framesToSee, MOST_BUILD_FRAMES } from "../build/profiling";
import { eventText } from "../../formats/event-text";
import { type Profile, toProfile } from "../../formats/profile-file";
import { type FirmwareChoice, firmwareFor } from "./firmware-choice";
import { runBuild } from "./run-build";
import { Samples } from "./samples";

const FRAMES = 32;

/**
 * For the tasks that have no `wcec` and no profile. `roomy` gives each task a whole period.
 * A job that throws has done only a part of its work, so `onThrow` hears of each task's first.
 */
export function profileOnEmulator(
  roomy: Build,
  { firmware, onThrow }: { firmware?: FirmwareChoice; onThrow?: (sentence: string) => void } = {},
): Profile {
  const samples = new Samples();
  const throwers = new Set<string>();
  const notices: string[] = [];
  const { failure } = runBuild(roomy, {
    frames: framesToSee(roomy, FRAMES, MOST_BUILD_FRAMES),
    image: firmwareFor(roomy.board, firmware),
    onLine(line) {
      samples.add(line);
      if (isFrame(line) || isHeader(line) || line.event !== "error" || throwers.has(line.task)) return;
      throwers.add(line.task);
      onThrow?.(`While it was profiled, ${eventText(line)}`);
    },
    onNotice: (sentence) => notices.push(sentence),
  });
  if (failure) {
    const advice =
      "A task with no wcec is profiled on the emulator, and that run did not end. If the app needs its board, give each task a wcec.";
    throw new InputError([advice, failure, ...notices.slice(0, 3)].join("\n"));
  }
  return toProfile(samples.tasks);
}
