/// <reference lib="dom" />
import uPlot from "uplot";
import { DANGER } from "../colours";
import { frameAt, type Run } from "../logged-run";
import { scaled } from "../../../formats/units";
import { drawMark, frameChart, visibleColumns, WHOLE_STEPS } from "./chart";
import { byId, element } from "./dom";
import type { Survey, TaskSeries } from "./survey";
import type { View } from "./view";

const MARK_PIXELS = 6;
const CYCLES = "#2c7fb8";

export function showTaskCharts(run: Run, view: View, rows: number[], tasks: Survey["tasks"]): void {
  const parent = byId("task-charts");
  for (const [task, series] of tasks) {
    const { cycles, worstCycles, ranks, isSlow } = series;
    const isLast = task === run.tasks.at(-1);
    const heights = Float32Array.from(cycles, (each) => each ?? -1);
    const mostCycles = heights.reduce((most, each) => Math.max(most, each), -1);
    parent.append(
      element(
        "h3",
        "",
        task,
        mostCycles < 0 ? element("span", "note", " is not released in these frames.") : "",
      ),
    );
    frameChart(parent, run, view, {
      height: isLast ? 112 : 92,
      data: [rows, cycles, worstCycles],
      series: [
        // A line between a slow task's jobs would fill frames that have none.
        isSlow
          ? { paths: () => null, points: { show: false } }
          : { stroke: CYCLES, fill: `${CYCLES}18`, width: 1, points: { size: 4 } },
        { stroke: DANGER, width: 2, points: { show: false }, paths: uPlot.paths.stepped?.({ align: 1 }) },
      ],
      range: (_chart, _least, most) => [0, Math.max(1, most || mostCycles) * 1.08],
      steps: WHOLE_STEPS,
      label: (value) => scaled(value, ""),
      hasFrameAxis: isLast,
      ranks,
      draw(chart) {
        if (isSlow)
          for (const { row } of visibleColumns(chart, view, heights, 1)) drawJob(chart, series, row);
        for (const { row } of visibleColumns(chart, view, ranks, MARK_PIXELS)) {
          const job = ranks[row] > 0 && frameAt(run, row).jobs.find((other) => other.task === task);
          if (job) drawMark(chart, job.outcome === "done" ? "suspended" : job.outcome, row, job.cycles);
        }
      },
    });
  }
}

/** A dot on a stem, in the frame that released it. */
function drawJob(chart: uPlot, { cycles }: TaskSeries, row: number): void {
  if (cycles[row] === null) return;
  const { ctx } = chart;
  const [x, y] = [chart.valToPos(row, "x", true), chart.valToPos(cycles[row], "y", true)];
  ctx.fillStyle = CYCLES;
  ctx.fillRect(x - devicePixelRatio / 2, y, devicePixelRatio, chart.valToPos(0, "y", true) - y);
  ctx.beginPath();
  ctx.arc(x, y, 3 * devicePixelRatio, 0, 2 * Math.PI);
  ctx.fill();
}
