/// <reference lib="dom" />
/** The picked frame, with a lane for each job that ran in it, and one for the rest of its time. */
import { isLost } from "../../../formats/frame-log";
import { type Closing, type Piece, slackStart } from "../../../formats/pieces";
import { cyclesText, duration, scaled, whole } from "../../../formats/units";
import { INK, speedColour } from "../colours";
import { limitsOf, type Run, stageAt, wasSuspended } from "../logged-run";
import { lossReason } from "../reasons";
import { byId, element } from "./dom";
import type { PlacedJob, Survey } from "./survey";

/** A bar has room for its label from this share of the frame on. */
const LABELLED_SHARE = 0.08;
/** The page holds its times as 32-bit floats. */
const ROUNDING_SHARE = 1e-6;

export function showFrame(run: Run, row: number, { jobsAt, piecesAt }: Survey): void {
  const [frame, jobs, pieces] = [run.columns.frame[row], jobsAt(row), piecesAt(row)];
  const { frameSeconds, closing } = stageAt(run, row);
  const deadline = frameSeconds ?? run.longestSeconds;
  const lanes = jobs.map((placed) => {
    const { job, released, index, stage } = placed;
    const bars = pieces
      .filter(({ task, releasedIn }) => task === job.task && releasedIn === released.frame)
      .map((piece) => sliceBar(run, piece));
    const zone = limitsOf(stage, released.jobs, index).dangerZone;
    if (zone !== undefined && zone < deadline && job.every === 1) {
      const title = `A start after ${duration(zone)} leaves too little time for the worst cases`;
      bars.unshift(bar(run, "zone", zone, deadline, title, "danger zone"));
    }
    return lane(job.task, bars, resultText(placed, frame), job.outcome !== "done");
  });
  const reasons = jobs
    .filter(({ job }) => isLost(job))
    .map(({ released, index, stage }) => element("p", "bad", lossReason(released, index, stage)));
  const ticks = [0, 1, 2, 3, 4].map((quarter) =>
    element("span", "", duration((run.longestSeconds * quarter) / 4)),
  );
  byId("frame-title").textContent = `Frame ${whole(frame)}`;
  byId("frame").replaceChildren(
    ...reasons,
    ...lanes,
    ...(frameSeconds ? [restLane(run, pieces, run.columns.delayedSeconds[row], deadline, closing)] : []),
    element("div", "lane note", element("span", ""), element("div", "ruler", ...ticks), element("span", "")),
  );
}

/** On a small screen, the reason for a loss lies below the chart. */
export function revealLoss(): void {
  byId("frame").querySelector("p")?.scrollIntoView({ block: "nearest" });
}

function lane(name: string, bars: HTMLElement[], result: string, isBad = false): HTMLElement {
  const note = element("span", isBad ? "note bad" : "note", result);
  return element("div", "lane", element("bdi", "", name), element("div", "track", ...bars), note);
}

function resultText({ job, released, endFrame }: PlacedJob, shownFrame: number): string {
  const outcome = job.outcome === "done" && wasSuspended(job) ? "resumed, done" : job.outcome;
  if (job.every === 1) return `${outcome} · ${cyclesText(job.cycles)}`;
  const named = (frame: number): string => (frame === shownFrame ? "this frame" : `frame ${whole(frame)}`);
  const end = job.outcome === "dropped" ? outcome : `${outcome} in ${named(endFrame)}`;
  const due = `due at the start of frame ${whole(released.frame + job.every)}`;
  return `released in ${named(released.frame)}, ${end}, ${due} · ${cyclesText(job.cycles)}`;
}

function restLane(
  run: Run,
  pieces: Piece[],
  delayedSeconds: number,
  deadline: number,
  closing?: Closing,
): HTMLElement {
  const closed = Math.min(run.longestSeconds, slackStart(pieces, closing, delayedSeconds));
  const starts = [...pieces.map(({ start }) => start), closed];
  const kernel = starts
    .map((end, at) => [pieces[at - 1]?.end ?? delayedSeconds, end])
    .filter(([start, end]) => end - start > ROUNDING_SHARE * deadline);
  const bars = kernel.map(([start, end]) =>
    bar(run, "kernel", start, end, `The kernel, for ${duration(end - start)}`, "kernel"),
  );
  if (delayedSeconds > 0) {
    const title = `Code outside the tasks, for ${duration(delayedSeconds)}`;
    bars.push(bar(run, "outside", 0, Math.min(delayedSeconds, run.longestSeconds), title, "delayed"));
  }
  const hasSlack = deadline - closed > ROUNDING_SHARE * deadline;
  if (hasSlack) bars.push(bar(run, "slack", closed, deadline, "The board sleeps", "slack"));
  const kernelSeconds = kernel.reduce((sum, [start, end]) => sum + end - start, 0);
  return lane(
    "kernel and slack",
    bars,
    `${duration(kernelSeconds)} and ${duration(hasSlack ? deadline - closed : 0)}`,
  );
}

function sliceBar(run: Run, { start, end, hz }: Piece): HTMLElement {
  const title = `${scaled(hz, "Hz")} from ${duration(start)} to ${duration(end)}`;
  const node = bar(run, "slice", start, end, title, scaled(hz, "Hz"));
  const isPale = run.hz.filter((other) => other > hz).length > (run.hz.length - 1) * 0.45;
  Object.assign(node.style, { background: speedColour(hz, run.hz), color: isPale ? INK : "white" });
  return node;
}

function bar(
  run: Run,
  className: string,
  start: number,
  end: number,
  title: string,
  label: string,
): HTMLElement {
  const node = element("div", className, end - start > run.longestSeconds * LABELLED_SHARE ? label : "");
  const [left, right] = [start, end].map((seconds) => (100 * Math.max(0, seconds)) / run.longestSeconds);
  Object.assign(node.style, { left: `${left}%`, width: `${right - left}%` });
  node.title = title;
  return node;
}
