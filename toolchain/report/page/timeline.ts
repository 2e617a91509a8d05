/// <reference lib="dom" />
/** Each frame is a column, with its release at the bottom and its deadline at the top. */
import type uPlot from "uplot";
import { DANGER, INK, KERNEL, MUTED, OUTSIDE, SLACK, speedColour, taskColour } from "../colours";
import { jobEnd, type Run, type Stage, stageAt, suspensionTimes } from "../logged-run";
import { duration, scaled, whole } from "../../../formats/units";
import { type Column, drawMark, frameChart, visibleColumns } from "./chart";
import { byId, element } from "./dom";
import type { PlacedJob, Survey } from "./survey";
import { type Piece, slackStart } from "../../../formats/pieces";
import type { View } from "./view";

const COLUMN_PIXELS = 2;
const MARK_PIXELS = 6;
/** Wider columns than this get a gap between them, and a line between their jobs. */
const ROOMY_PIXELS = 5;

type Palette = Map<string | number, { label: string; colour: string }>;

export function showTimeline(
  run: Run,
  view: View,
  rows: number[],
  { frameRanks: ranks, piecesAt, jobsAt }: Survey,
): void {
  byId("delay-key").hidden = !run.columns.delayedSeconds.some((seconds) => seconds > 0);
  byId("zone-note").hidden = !run.stages.some(({ limits }) => limits);
  const colourBy = byId<HTMLSelectElement>("colour-by");
  const palettes: Record<string, Palette> = {
    speed: new Map(
      run.hz
        .toSorted((a, b) => a - b)
        .map((hz) => [hz, { label: scaled(hz, "Hz"), colour: speedColour(hz, run.hz) }]),
    ),
    task: new Map(run.tasks.map((task, index) => [task, { label: task, colour: taskColour(index) }])),
  };
  const chart = frameChart(byId("timeline"), run, view, {
    height: 270,
    data: [rows, rows],
    series: [{ paths: () => null, points: { show: false } }],
    range: () => [0, run.longestSeconds * 1.03],
    label: duration,
    hasFrameAxis: true,
    ranks,
    draw(self) {
      const columns = visibleColumns(self, view, ranks, COLUMN_PIXELS);
      for (const column of columns)
        drawSlices(self, run, column, piecesAt(column.row), palettes[colourBy.value]);
      drawLimits(self, run, columns);
      for (const { row } of visibleColumns(self, view, ranks, MARK_PIXELS))
        drawMarks(self, run, row, jobsAt(row));
      byId("shown").textContent = caption(run, view, columns[0].to - columns[0].from);
    },
  });
  const showLegend = (): void => {
    const entries = [...palettes[colourBy.value].values()].map(({ label, colour }) => {
      const swatch = element("i", "");
      swatch.style.background = colour;
      return element("span", "", swatch, label);
    });
    byId("colours").replaceChildren(...entries);
  };
  showLegend();
  colourBy.addEventListener("change", () => {
    showLegend();
    chart.redraw();
  });
}

function caption({ columns: { frame } }: Run, { first, last }: View, framesPerColumn: number): string {
  const range = `Frames ${whole(frame[first])} to ${whole(frame[last])}`;
  return framesPerColumn > 1
    ? `${range}; each column is the worst of ${whole(framesPerColumn)}.`
    : `${range}.`;
}

function edges(chart: uPlot, { from, to }: Column): number[] {
  return [from, to].map((row) => Math.round(chart.valToPos(row - 0.5, "x", true)));
}

function drawSlices(chart: uPlot, run: Run, column: Column, pieces: Piece[], palette: Palette): void {
  const { ctx, bbox } = chart;
  const [left, right] = edges(chart, column);
  const gap =
    bbox.width / (chart.scales.x.max! - chart.scales.x.min!) > ROOMY_PIXELS * devicePixelRatio ? 1 : 0;
  const fill = (colour: string, start: number, end: number, inset = 0): void => {
    const [bottom, top] = [start, end].map((seconds) => Math.round(chart.valToPos(seconds, "y", true)));
    ctx.fillStyle = colour;
    if (end > start) ctx.fillRect(left, top, right - left - gap, Math.max(1, bottom - top - inset));
  };
  const { frameSeconds, closing } = stageAt(run, column.row);
  const delayedSeconds = Math.min(run.columns.delayedSeconds[column.row], run.longestSeconds);
  const closed = Math.min(slackStart(pieces, closing, delayedSeconds), run.longestSeconds);
  fill(SLACK, closed, frameSeconds ?? 0);
  fill(OUTSIDE, 0, delayedSeconds);
  pieces.forEach(({ task, start, end, hz }, index) => {
    const before = pieces[index - 1];
    fill(KERNEL, before?.end ?? delayedSeconds, start);
    // Where the kernel takes no time, a line parts one job from the next.
    const inset = before?.task !== task && before?.end === start ? gap : 0;
    fill((palette.get(hz) ?? palette.get(task))?.colour ?? INK, start, end, inset);
  });
  fill(KERNEL, pieces.at(-1)?.end ?? closed, closed);
  // Frame numbers jump where frames were skipped, records went missing or the board rebooted.
  const { frame } = run.columns;
  const before = Math.max(0, column.from - 1);
  if (frame[column.to - 1] - frame[before] === column.to - 1 - before) return;
  ctx.fillStyle = MUTED;
  for (let y = bbox.top; y < bbox.top + bbox.height; y += 6) ctx.fillRect(left - 1, y, devicePixelRatio, 3);
}

function drawLimits(chart: uPlot, run: Run, columns: Column[]): void {
  const { ctx } = chart;
  const trace = (secondsIn: (stage: Stage) => number | undefined): void => {
    ctx.beginPath();
    let isOpen = false;
    for (const column of columns) {
      const seconds = secondsIn(stageAt(run, column.row)) ?? -1;
      const y = chart.valToPos(seconds, "y", true);
      const [left, right] = edges(chart, column);
      if (seconds >= 0 && !isOpen) ctx.moveTo(left, y);
      isOpen = seconds >= 0;
      if (isOpen) for (const x of [left, right]) ctx.lineTo(x, y);
    }
    ctx.stroke();
  };
  ctx.save();
  Object.assign(ctx, { strokeStyle: INK, lineWidth: devicePixelRatio });
  trace((stage) => stage.frameSeconds);
  Object.assign(ctx, { strokeStyle: DANGER, lineWidth: 1.5 * devicePixelRatio });
  ctx.setLineDash([5 * devicePixelRatio, 3 * devicePixelRatio]);
  run.tasks.forEach((_, task) => trace((stage) => stage.limits?.dangerZones[task]));
  ctx.restore();
}

function drawMarks(chart: uPlot, run: Run, row: number, jobs: PlacedJob[]): void {
  const deadline = stageAt(run, row).frameSeconds ?? run.longestSeconds;
  for (const { job, released, endFrame } of jobs) {
    for (const seconds of suspensionTimes(job)) drawMark(chart, "suspended", row, seconds);
    if (job.outcome === "done" || endFrame !== run.columns.frame[row]) continue;
    const end = job.slices.length > 0 ? jobEnd(job) : deadline;
    drawMark(chart, job.outcome, row, end - (endFrame - released.frame) * deadline);
  }
}
