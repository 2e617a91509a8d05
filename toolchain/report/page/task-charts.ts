/// <reference lib="dom" />
import uPlot from "uplot";
import { DANGER } from "../colours";
import { frameAt, type Run } from "../logged-run";
import { scaled } from "../../../formats/units";
import { drawMark, frameChart, visibleColumns } from "./chart";
import { byId, element } from "./dom";
import type { Survey } from "./survey";
import type { View } from "./view";

const MARK_PIXELS = 6;

export function showTaskCharts(run: Run, view: View, rows: number[], tasks: Survey["tasks"]): void {
  const parent = byId("task-charts");
  for (const [task, { cycles, worstCycles, ranks }] of tasks) {
    const isLast = task === run.tasks.at(-1);
    parent.append(element("h3", "", task));
    frameChart(parent, run, view, {
      height: isLast ? 112 : 92,
      data: [rows, cycles, worstCycles],
      series: [
        { stroke: "#2c7fb8", fill: "#2c7fb818", width: 1, spanGaps: true, points: { size: 4 } },
        {
          stroke: DANGER,
          width: 2,
          spanGaps: true,
          points: { show: false },
          paths: uPlot.paths.stepped?.({ align: 1 }),
        },
      ],
      range: (_chart, _least, most) => [0, (most || 1) * 1.08],
      label: (value) => scaled(value, ""),
      hasFrameAxis: isLast,
      draw(chart) {
        for (const { row } of visibleColumns(chart, view, ranks, MARK_PIXELS)) {
          const job = ranks[row] > 0 && frameAt(run, row).jobs.find((other) => other.task === task);
          if (job) drawMark(chart, job.outcome === "done" ? "suspended" : job.outcome, row, job.cycles);
        }
      },
    });
  }
}
