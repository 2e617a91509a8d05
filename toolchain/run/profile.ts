/** `dvs profile`: each task's cycles, from a run on the emulator, a frame log or a board's capture. */
import { basename } from "node:path";
import { InputError } from "../../formats/input-error";
import { readCapture } from "../../formats/wire/capture";
import { readFrameLog } from "../../formats/frame-log-file";
import { framesToSee } from "../build/profiling";
import { logCapture } from "../link/log-capture";
import type { Measurements } from "../../formats/profile-file";
import { runApp, type RunAppOptions } from "./run-app";
import { Samples } from "./samples";

const LEAST_FRAMES = 100;
const MOST_FRAMES = 10_000;

/** The app runs as `dvs run` would run it, but planned without its old profile. */
export async function profileApp(
  file: string,
  options: Omit<RunAppOptions, "onLine" | "profile" | "frames"> & { frames?: number },
): Promise<Measurements> {
  const samples = new Samples();
  const { failure } = await runApp(file, {
    ...options,
    frames: options.frames ?? ((build) => framesToSee(build, LEAST_FRAMES, MOST_FRAMES)),
    profile: {},
    onLine: (line) => samples.add(line),
  });
  if (failure) throw new Error(failure);
  return measurements(samples, file, "the emulator");
}

/** A frame log starts with a JSON object. Anything else is taken for a capture. */
export function profileRecording(file: string): Measurements {
  const samples = new Samples();
  const isLog = startsLikeLog(file);
  if (isLog) for (const line of readFrameLog(file)) samples.add(line);
  else logCapture(file, { onLine: (line) => samples.add(line) });
  return measurements(samples, file, isLog ? "a frame log" : "a capture");
}

function startsLikeLog(file: string): boolean {
  if (/\.jsonl$/i.test(file)) return true;
  const text = readCapture(file);
  return /^\s*\{/.test(text) && !/~\d[A-Z]/.test(text);
}

function measurements({ frames, tasks }: Samples, file: string, origin: string): Measurements {
  if (frames === 0)
    throw new InputError(`${file} holds no frame, so there is nothing to profile. Record for longer.`);
  return { source: `${basename(file)}, from ${origin}`, frames, tasks };
}
