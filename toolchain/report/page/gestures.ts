/// <reference lib="dom" />
/** Zooming and picking in a chart, by mouse, pen or finger alike. */
import type uPlot from "uplot";
import { revealLoss } from "./frame-detail";
import { RANKS } from "./survey";
import type { View } from "./view";

/** How far a pointer may move in a click, and how far from a mark it may land. */
const REACH_PIXELS = { mouse: 4, touch: 22 };
const TOUCH_SLOP_PIXELS = 10;

export function followGestures(chart: uPlot, view: View, ranks: ArrayLike<number>): void {
  const { over } = chart;
  const xOf = ({ clientX }: PointerEvent): number =>
    Math.max(0, Math.min(over.clientWidth, clientX - over.getBoundingClientRect().left));
  const rowAt = (x: number): number => chart.posToVal(x, "x");
  const select = (from: number, to: number): void =>
    chart.setSelect(
      { left: Math.min(from, to), width: Math.abs(to - from), top: 0, height: over.clientHeight },
      false,
    );
  let downAt: number | undefined;
  const cancel = (): void => {
    downAt = undefined;
    select(0, 0);
  };
  over.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    downAt = xOf(event);
    over.setPointerCapture(event.pointerId);
  });
  over.addEventListener("pointermove", (event) => downAt !== undefined && select(downAt, xOf(event)));
  over.addEventListener("pointercancel", cancel);
  over.addEventListener("pointerup", (event) => {
    const [from, to, isTouch] = [downAt, xOf(event), event.pointerType === "touch"];
    cancel();
    if (from === undefined) return;
    if (Math.abs(to - from) > (isTouch ? TOUCH_SLOP_PIXELS : REACH_PIXELS.mouse))
      return view.show(rowAt((from + to) / 2), Math.abs(rowAt(to) - rowAt(from)));
    const reach = rowAt(REACH_PIXELS[isTouch ? "touch" : "mouse"]) - rowAt(0);
    view.pick(aimedRow(rowAt(to), reach, view, ranks));
    if (isTouch) revealLoss();
  });
  over.addEventListener("dblclick", () => view.showAll());
}

/** The nearest of the gravest marks within `reach` rows, since a frame can be far thinner than a finger. */
function aimedRow(at: number, reach: number, { first, last }: View, ranks: ArrayLike<number>): number {
  let best = Math.max(first, Math.min(last, Math.round(at)));
  if (reach < 1) return best;
  const score = (row: number): number =>
    (ranks[row] >= RANKS.suspended ? Math.floor(ranks[row]) : 0) - Math.abs(row - at) / (2 * reach);
  for (let row = Math.max(first, Math.ceil(at - reach)); row <= Math.min(last, at + reach); row++)
    if (score(row) > score(best)) best = row;
  return best;
}
