/// <reference lib="dom" />
/** The picked frame, with a lane for each job that ran in it, and one for the rest of its time. */
import { isLost } from "../../../formats/frame-log";
import { type Closing, type Piece, type RatedJob, slackStart } from "../../../formats/pieces";
import { cyclesText, duration, scaled, whole } from "../../../formats/units";
import { INK, speedColour } from "../colours";
import { frameAt, framesLater, limitsOf, type Run, stageAt, wasSuspended } from "../logged-run";
import { lossReason } from "../reasons";
import { byId, element } from "./dom";

/** A bar has room for its label from this share of the frame on. */
const LABELLED_SHARE = 0.08;

export function showFrame(run: Run, row: number, pieces: Piece[]): void {
  const shown = frameAt(run, row);
  const { frame, jobs } = shown;
  const stage = stageAt(run, row);
  const deadline = stage.frameSeconds ?? run.longestSeconds;
  const barsOf = (task: string, releasedIn: number): HTMLElement[] =>
    pieces
      .filter((piece) => piece.task === task && piece.releasedIn === releasedIn)
      .map((piece) => sliceBar(run, piece));
  const own = jobs.map((job, index) => {
    const bars = barsOf(job.task, frame);
    const zone = limitsOf(stage, jobs, index).dangerZone;
    if (zone !== undefined && zone < deadline && job.every === 1) {
      const title = `A start after ${duration(zone)} leaves too little time for the worst cases`;
      bars.unshift(bar(run, "zone", zone, deadline, title, "danger zone"));
    }
    return lane(job.task, bars, resultText(job, frame, stage.frameSeconds), job.outcome !== "done");
  });
  const earlier = new Map(
    pieces.filter(({ releasedIn }) => releasedIn !== frame).map(({ task, releasedIn }) => [task, releasedIn]),
  );
  const ticks = [0, 1, 2, 3, 4].map((quarter) =>
    element("span", "", duration((run.longestSeconds * quarter) / 4)),
  );
  byId("frame-title").textContent = `Frame ${whole(frame)}`;
  byId("frame").replaceChildren(
    ...own,
    ...[...earlier].map(([task, from]) =>
      lane(task, barsOf(task, from), `goes on from frame ${whole(from)}`),
    ),
    ...(stage.frameSeconds ? [restLane(run, pieces, shown.delayedSeconds, deadline, stage.closing)] : []),
    element("div", "lane note", element("span", ""), element("div", "ruler", ...ticks), element("span", "")),
    ...jobs.flatMap((job, index) =>
      isLost(job) ? [element("p", "bad", lossReason(shown, index, stage))] : [],
    ),
  );
}

function lane(name: string, bars: HTMLElement[], result: string, isBad = false): HTMLElement {
  const note = element("span", isBad ? "note bad" : "note", result);
  return element("div", "lane", element("bdi", "", name), element("div", "track", ...bars), note);
}

function resultText(job: RatedJob, frame: number, frameSeconds?: number): string {
  const later = framesLater(job, frameSeconds);
  const outcome = job.outcome === "done" && wasSuspended(job) ? "resumed, done" : job.outcome;
  return `${outcome}${later > 0 ? ` in frame ${whole(frame + later)}` : ""} · ${cyclesText(job.cycles)}`;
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
    .filter(([start, end]) => end > start);
  const bars = kernel.map(([start, end]) =>
    bar(run, "kernel", start, end, `The kernel, for ${duration(end - start)}`, "kernel"),
  );
  if (delayedSeconds > 0) {
    const title = `Code outside the tasks, for ${duration(delayedSeconds)}`;
    bars.push(bar(run, "outside", 0, Math.min(delayedSeconds, run.longestSeconds), title, "delayed"));
  }
  if (closed < deadline) bars.push(bar(run, "slack", closed, deadline, "The board sleeps", "slack"));
  const kernelSeconds = kernel.reduce((sum, [start, end]) => sum + end - start, 0);
  return lane(
    "kernel and slack",
    bars,
    `${duration(kernelSeconds)} and ${duration(Math.max(0, deadline - closed))}`,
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
