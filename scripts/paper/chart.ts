/** Line charts as SVG text. */
import { type CustomSeriesOption, init, type LineSeriesOption } from "echarts";

export interface Point {
  x: number;
  y: number;
  /** Half the height of its whisker. */
  error?: number | null;
}

export interface Chart {
  title: string;
  xLabel: string;
  yLabel: string;
  yScale?: "logarithmic" | "from zero";
  /** Stretches of x to shade, and what they mean. */
  shades: { from: number; to: number; label: string }[];
  lines: { name: string; points: Point[] }[];
}

/** Okabe and Ito's, which the colour-blind can tell apart. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];
/** Hollow and ever smaller, so that lines which coincide all show. */
const SYMBOLS = ["emptyRect", "emptyCircle", "emptyTriangle", "emptyDiamond"];
const MOST_MARKED_POINTS = 30;
const SHADES = ["#00000009", "#00000018"];

export function chartSvg({ title, xLabel, yLabel, yScale, shades, lines }: Chart): string {
  const chart = init(null, null, { renderer: "svg", ssr: true, width: 560, height: 360 });
  const logarithmic = yScale === "logarithmic";
  const drawable = (y: number): boolean => !logarithmic || y > 0;
  const series = lines.flatMap(({ name, points }, index): (LineSeriesOption | CustomSeriesOption)[] => {
    const marked = points.length <= MOST_MARKED_POINTS;
    const line: LineSeriesOption = {
      type: "line",
      name,
      color: COLOURS[index],
      data: points.map(({ x, y }) => [x, drawable(y) ? y : null]),
      symbol: marked ? SYMBOLS[index] : "none",
      symbolSize: 8 - index * 0.7,
      lineStyle: { width: marked ? 1.5 : 1 },
    };
    return [
      line,
      whiskers(
        points.filter(({ y, error }) => error && drawable(y - error)),
        COLOURS[index],
      ),
    ];
  });
  const areas = shades.map(({ from, to, label }, index) => [
    { xAxis: from, name: label, itemStyle: { color: SHADES[index] } },
    { xAxis: to },
  ]);
  chart.setOption({
    animation: false,
    backgroundColor: "#fff",
    title: { text: title, left: "center", top: 6, textStyle: { fontSize: 14 } },
    legend: { top: 30, data: lines.map((line) => line.name) },
    grid: { left: 68, right: 20, top: 78, bottom: 46, outerBoundsMode: "none" },
    xAxis: {
      type: "value",
      name: xLabel,
      nameLocation: "middle",
      nameGap: 26,
      min: "dataMin",
      max: "dataMax",
      axisLine: { onZero: false },
      splitLine: { show: false },
    },
    yAxis: {
      type: logarithmic ? "log" : "value",
      name: yLabel,
      nameLocation: "middle",
      nameGap: 48,
      scale: true,
      min: yScale === "from zero" ? 0 : undefined,
    },
    series: [...series, { type: "line", markArea: { data: areas, label: { color: "#555", fontSize: 10 } } }],
  });
  const svg = chart.renderToSVGString();
  chart.dispose();
  return `${compact(svg)}\n`;
}

function whiskers(points: Point[], colour: string): CustomSeriesOption {
  const data = points.map(({ x, y, error }) => [x, y - (error ?? 0), y + (error ?? 0)]);
  return {
    type: "custom",
    data,
    encode: { x: 0, y: [1, 2] },
    renderItem({ dataIndex }, api) {
      const [x, low, high] = data[dataIndex];
      const [[x1, y1], [x2, y2]] = [api.coord([x, low]), api.coord([x, high])];
      return { type: "line", shape: { x1, y1, x2, y2 }, style: { stroke: colour } };
    },
  };
}

/** A picture needs none of the hooks for hovering. */
function compact(svg: string): string {
  return svg.replace(/ (ecmeta_\w+|class)="[^"]*"|<style[^]*<\/style>/g, "");
}
