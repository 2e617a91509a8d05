/// <reference lib="dom" />
/** The picked frame, with a lane for each task. */
import { isLost, type Job } from "../../../formats/frame-log";
import { INK, speedColour } from "../colours";
import { lossReason } from "../reasons";
import { frameAt, type Run, stageAt } from "../logged-run";
import { cyclesText, duration, scaled, whole } from "../../../formats/units";
import { byId, element } from "./dom";

/** A slice has room for its label from this share of the frame on. */
const LABELLED_SHARE = 0.08;

export function showFrame(run: Run, row: number): void {
  const { frame, jobs } = frameAt(run, row);
  const stage = stageAt(run, row);
  const ticks = [0, 1, 2, 3, 4].map((quarter) =>
    element("span", "", duration((run.longestSeconds * quarter) / 4)),
  );
  byId("frame-title").textContent = `Frame ${whole(frame)}`;
  byId("frame").replaceChildren(
    ...jobs.map((job, index) => {
      const zone = stage.limits?.dangerZones[index];
      const track = element("div", "track", ...sliceBars(run, job));
      if (zone !== undefined) {
        const title = `Danger zone: a start after ${duration(zone)} leaves too little time for the worst cases`;
        track.prepend(bar(run, "zone", zone, stage.frameSeconds ?? run.longestSeconds, title));
      }
      const outcome = job.outcome === "done" && job.resumes ? "resumed, done" : job.outcome;
      const result = element(
        "span",
        job.outcome === "done" ? "note" : "note bad",
        `${outcome} · ${cyclesText(job.cycles)}`,
      );
      return element("div", "lane", element("bdi", "", job.task), track, result);
    }),
    element("div", "lane note", element("span", ""), element("div", "ruler", ...ticks), element("span", "")),
    ...jobs.flatMap((job, index) =>
      isLost(job) ? [element("p", "bad", lossReason(jobs, index, stage))] : [],
    ),
  );
}

function sliceBars(run: Run, job: Job): HTMLElement[] {
  return job.slices.map(({ start, end, hz }) => {
    const node = bar(
      run,
      "slice",
      start,
      end,
      `${scaled(hz, "Hz")} from ${duration(start)} to ${duration(end)}`,
    );
    const isPale = run.hz.filter((other) => other > hz).length > (run.hz.length - 1) * 0.45;
    Object.assign(node.style, { background: speedColour(hz, run.hz), color: isPale ? INK : "white" });
    if (end - start > run.longestSeconds * LABELLED_SHARE) node.textContent = scaled(hz, "Hz");
    return node;
  });
}

function bar(run: Run, className: string, start: number, end: number, title: string): HTMLElement {
  const node = element("div", className);
  const [left, right] = [start, end].map((seconds) => (100 * Math.max(0, seconds)) / run.longestSeconds);
  Object.assign(node.style, { left: `${left}%`, width: `${right - left}%` });
  node.title = title;
  return node;
}
