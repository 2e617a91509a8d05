/// <reference lib="dom" />
/** The report's script. It runs in the browser, bundled with uPlot. */
import { rowCount, type Run } from "../logged-run";
import { followBatteryFields } from "./battery";
import { unpackRun } from "./data";
import { byId, onClick } from "./dom";
import { showFrame } from "./frame-detail";
import { showLosses } from "./losses";
import { RANKS, survey } from "./survey";
import { showTaskCharts } from "./task-charts";
import { showTimeline } from "./timeline";
import { View } from "./view";

async function main(): Promise<void> {
  followBatteryFields();
  const run = await unpackRun(JSON.parse(byId("data").textContent ?? ""));
  const found = survey(run);
  const { frameRanks, tasks, losses } = found;
  const view = new View(rowCount(run));
  const rows = Array.from({ length: view.rows }, (_, row) => row);
  showLosses(run, view, found);
  showTimeline(run, view, rows, found);
  showTaskCharts(run, view, rows, tasks);
  view.onChange(() => showFrame(run, view.picked, found));
  followControls(run, view, frameRanks);
  view.pick(losses[0]?.row ?? frameRanks.findIndex((rank) => rank >= RANKS.suspended));
}

function followControls(run: Run, view: View, frameRanks: Float32Array): void {
  onClick("zoom-in", () => view.zoom(1 / 3));
  onClick("zoom-out", () => view.zoom(3));
  onClick("zoom-all", () => view.showAll());
  onClick("earlier", () => view.pan(-0.5));
  onClick("later", () => view.pan(0.5));
  onClick("previous-frame", () => view.pick(view.picked - 1));
  onClick("next-frame", () => view.pick(view.picked + 1));

  const firstOverrun = frameRanks.findIndex((rank) => rank >= RANKS.suspended);
  byId<HTMLButtonElement>("next-overrun").disabled = firstOverrun < 0;
  onClick("next-overrun", () => {
    const next = frameRanks.findIndex((rank, row) => row > view.picked && rank >= RANKS.suspended);
    view.pick(next < 0 ? firstOverrun : next);
  });

  const wanted = byId<HTMLInputElement>("go-to");
  wanted.addEventListener("change", () => {
    const row = run.columns.frame.findIndex((frame) => frame >= wanted.valueAsNumber);
    if (wanted.value !== "") view.goTo(row < 0 ? view.rows - 1 : row);
  });
}

void main();
