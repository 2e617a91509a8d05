/// <reference lib="dom" />
/** What the timeline and the tasks' charts share: the axis of frames, zooming, and the marks. */
import uPlot from "uplot";
import { GRID, INK, LOST, MUTED, SUSPENDED } from "../colours";
import type { Run } from "../logged-run";
import { whole } from "../../../formats/units";
import { followGestures } from "./gestures";
import type { View } from "./view";

export const WHOLE_STEPS = Array.from({ length: 16 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();

export interface ChartOptions {
  height: number;
  /** The first series counts the rows. */
  data: uPlot.AlignedData;
  series: uPlot.Series[];
  range: uPlot.Scale.Range;
  /** Between two labels of the upright axis. Any by default. */
  steps?: number[];
  /** How much each row deserves to be picked. */
  ranks: ArrayLike<number>;
  label(value: number): string;
  draw(chart: uPlot): void;
  hasFrameAxis: boolean;
}

export function frameChart(parent: HTMLElement, run: Run, view: View, options: ChartOptions): uPlot {
  const axis: uPlot.Axis = {
    stroke: MUTED,
    font: "12px system-ui, sans-serif",
    grid: { stroke: GRID, width: 1 },
    ticks: { show: false },
  };
  const frameLabel = (row: number): string => (row in run.columns.frame ? whole(run.columns.frame[row]) : "");
  const shown = (): [number, number] => [view.first - 0.5, view.last + 0.5];
  const chart = new uPlot(
    {
      width: parent.clientWidth,
      height: options.height,
      padding: [8, 20, options.hasFrameAxis ? 0 : 6, 0],
      legend: { show: false },
      cursor: {
        y: false,
        points: { show: false },
        drag: { x: false, setScale: false },
        bind: { dblclick: () => null, mousedown: () => null },
      },
      scales: { x: { time: false, range: shown }, y: { range: options.range } },
      axes: [
        {
          ...axis,
          show: options.hasFrameAxis,
          size: 26,
          space: 80,
          incrs: WHOLE_STEPS,
          grid: { show: false },
          values: (_, rows) => rows.map(frameLabel),
        },
        {
          ...axis,
          size: 64,
          space: 24,
          ...(options.steps && { incrs: options.steps }),
          values: (_, values) => values.map(options.label),
        },
      ],
      series: [{}, ...options.series],
      hooks: {
        draw: [options.draw, (self) => outlinePicked(self, view)],
      },
    },
    options.data,
    parent,
  );
  view.onChange(() => chart.setScale("x", { min: shown()[0], max: shown()[1] }));
  addEventListener("resize", () => chart.setSize({ width: parent.clientWidth, height: options.height }));
  followGestures(chart, view, options.ranks);
  return chart;
}

function outlinePicked(chart: uPlot, { picked, first, last }: View): void {
  if (picked < first || picked > last) return;
  const { ctx, bbox } = chart;
  const [x, size] = [chart.valToPos(picked, "x", true), 5 * devicePixelRatio];
  const width = Math.max(devicePixelRatio, bbox.width / (last - first + 1));
  ctx.fillStyle = `${INK}20`;
  ctx.fillRect(x - width / 2, bbox.top, width, bbox.height);
  ctx.fillStyle = INK;
  const bottom = bbox.top + bbox.height;
  ctx.fill(new Path2D(`M${x} ${bottom}l${size} ${size}h${-2 * size}z`));
}

export type Mark = "suspended" | "killed" | "dropped" | "failed";

const SHAPES: Record<Mark, { path: Path2D; isFilled: boolean }> = {
  suspended: { path: new Path2D("M0-4.5 4.5 0 0 4.5-4.5 0z"), isFilled: true },
  killed: { path: new Path2D("M-4-4 4 4M4-4-4 4"), isFilled: false },
  dropped: { path: new Path2D("M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"), isFilled: false },
  failed: { path: new Path2D("M0-5 5 4H-5z"), isFilled: true },
};

export function drawMark(chart: uPlot, mark: Mark, row: number, value: number): void {
  const { ctx } = chart;
  const { path, isFilled } = SHAPES[mark];
  ctx.save();
  ctx.translate(chart.valToPos(row, "x", true), chart.valToPos(value, "y", true));
  ctx.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(ctx, { strokeStyle: "white", lineWidth: isFilled ? 2 : 4, lineCap: "round" });
  ctx.stroke(path);
  Object.assign(ctx, { strokeStyle: LOST, lineWidth: 2, fillStyle: mark === "suspended" ? SUSPENDED : LOST });
  if (isFilled) ctx.fill(path);
  else ctx.stroke(path);
  ctx.restore();
}

export interface Column {
  /** The row that stands for it, and the rows that it covers: from `from` up to `to`. */
  row: number;
  from: number;
  to: number;
}

/** Cuts the view into columns no thinner than `pixels`. Each shows its row of the highest rank, so that no loss hides. */
export function visibleColumns(chart: uPlot, view: View, ranks: ArrayLike<number>, pixels: number): Column[] {
  const step = Math.ceil(view.span / Math.max(1, chart.bbox.width / (pixels * devicePixelRatio)));
  const columns: Column[] = [];
  for (let from = view.first; from <= view.last; from += step) {
    const to = Math.min(from + step, view.last + 1);
    let row = from;
    for (let other = from + 1; other < to; other++) if (ranks[other] > ranks[row]) row = other;
    columns.push({ row, from, to });
  }
  return columns;
}
