import type { FirmwareImage } from "../../host-sim/stm32f4/firmware-image";
import { isFrame, isHeader } from "../../formats/frame-log";
import type { Build } from "../build/build";
import { cached } from "../build/cache";
import { framesToSee, MOST_BUILD_FRAMES } from "../build/profiling";
import { eventText } from "../../formats/event-text";
import { type Profile, toProfile } from "../../formats/profile-file";
import { type FirmwareChoice, firmwareFor } from "./firmware-choice";
import { runBuild } from "./run-build";
import { Samples } from "./samples";

const FRAMES = 32;

interface Measured {
  profile: Profile;
  remarks: string[];
}

/**
 * For the tasks that have no `wcec` and no profile. `roomy` gives each task a whole period.
 * A job that throws has done only a part of its work, so `onNotice` hears of each task's first.
 * A task is left out if the run says nothing sound of it, since the fault may be the emulator's.
 */
export function profileOnEmulator(
  roomy: Build,
  { firmware, onNotice }: { firmware?: FirmwareChoice; onNotice?: (sentence: string) => void } = {},
): Profile {
  const image = firmwareFor(roomy.board, firmware);
  const { profile, remarks } = image ? measure(roomy, image) : measureOnModel(roomy);
  for (const remark of remarks) onNotice?.(remark);
  return profile;
}

/** A remark names a line of the source, which can move while the code stays the same. */
function measureOnModel(roomy: Build): Measured {
  let fresh: Measured | undefined;
  const known = cached(["profile", roomy.code, roomy.board], () => (fresh = measure(roomy)));
  return fresh ?? (known.remarks.length > 0 ? measure(roomy) : known);
}

function measure(roomy: Build, image?: FirmwareImage): Measured {
  const remarks: string[] = [];
  const samples = new Samples();
  const throwers = new Set<string>();
  const notices: string[] = [];
  const { failure, summary } = runBuild(roomy, {
    frames: framesToSee(roomy, FRAMES, MOST_BUILD_FRAMES),
    image,
    onLine(line) {
      samples.add(line);
      if (isFrame(line) || isHeader(line) || line.event !== "error" || throwers.has(line.task)) return;
      throwers.add(line.task);
      remarks.push(`While it was profiled, ${eventText(line)}`);
    },
    onNotice: (sentence) => notices.push(sentence),
  });
  if (failure)
    remarks.push(["The run that profiles the tasks did not end.", failure, ...notices.slice(0, 3)].join(" "));
  const isInDoubt = failure !== undefined || summary.notModelled.length > 0;
  const sound = samples.tasks.filter(({ atLeast }) => !isInDoubt || atLeast.length === 0);
  return { profile: toProfile(sound), remarks };
}
