/** Prints a summary, for people or as JSON. `dvs sim`, `dvs run` and `dvs log` all end here. */
import Table from "cli-table3";
import type { Summary, TaskSummary } from "../../formats/summary";
import { counted, eventText } from "../../formats/event-text";
import { duration, scaled, whole } from "../../formats/units";

export function printSummary(summary: Summary, asJson: boolean | undefined, remarks: string[] = []): void {
  console.log(asJson ? JSON.stringify(summary, null, 2) : [summaryText(summary), ...remarks].join("\n"));
}

/** A table with no rules. The first column is text, and the others are figures. */
export function tableText(head: string[], rows: string[][]): string {
  const rules = ["top", "bottom"].flatMap((edge) => [edge, `${edge}-mid`, `${edge}-left`, `${edge}-right`]);
  const chars = Object.fromEntries(
    [...rules, "left", "left-mid", "mid", "mid-mid", "right", "right-mid"].map((name) => [name, ""]),
  );
  const table = new Table({
    head,
    chars: { ...chars, middle: "  " },
    colAligns: head.map((_, column) => (column === 0 ? "left" : "right")),
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0 },
  });
  table.push(...rows.map((row) => row.map(printable)));
  return table.toString();
}

/** A task's name must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\ufffd");
}

export function summaryText(summary: Summary): string {
  const speeds = [
    ...new Set(summary.tasks.flatMap((task) => Object.keys(task.secondsAtHz).map(Number))),
  ].sort((a, b) => a - b);
  const hasRates = summary.tasks.some(({ every }) => every !== 1);
  const head = [
    "task",
    ...(hasRates ? ["every"] : []),
    "jobs",
    "lost",
    ...(summary.failed ? ["threw"] : []),
    "worst case before",
    "after",
    ...speeds.map((hz) => scaled(hz, "Hz")),
  ];
  const rows = summary.tasks.map((task) => [
    task.name,
    ...(hasRates ? [task.every ? count(task.every) : "paused"] : []),
    ...[
      task.jobs,
      task.lost,
      ...(summary.failed ? [task.failed] : []),
      task.worstCyclesBefore,
      task.worstCyclesAfter,
    ].map(count),
    ...speeds.map((hz) => (task.secondsAtHz[hz] ? scaled(task.secondsAtHz[hz], "s") : "-")),
  ]);
  return [
    totalsSentence(summary),
    "",
    tableText(head, rows),
    "",
    energySentence(summary),
    ...troubleSentences(summary),
    ...summary.tasks.flatMap(taskSentences).map(printable),
  ].join("\n");
}

function totalsSentence({ frames, jobs, lost, failed, lastLossFrame }: Summary): string {
  const last = lastLossFrame === undefined ? "" : ` (the last in frame ${count(lastLossFrame)})`;
  const outcomes = [
    ...(failed ? [`${count(failed)} threw`] : []),
    ...(lost ? [`${count(lost)} lost${last}`] : []),
  ];
  return `${counted(frames, "frame")}, ${counted(jobs, "job")}, ${outcomes.join(", ") || "none lost"}. Worst cases are in cycles.`;
}

function energySentence({ energyJ, raceEnergyJ }: Summary): string {
  const energy = `Modelled energy: ${scaled(energyJ, "J")}`;
  if (!raceEnergyJ) return `${energy}.`;
  const saved = Math.round(100 * (1 - energyJ / raceEnergyJ));
  const against = saved === 0 ? "the same as" : `${Math.abs(saved)}% ${saved > 0 ? "less" : "more"} than`;
  return `${energy}, ${against} racing at top speed and then idling (${scaled(raceEnergyJ, "J")}).`;
}

function troubleSentences({
  skippedFrames,
  missingFrames,
  totalledFrames,
  delayedFrames,
  longestDelaySeconds,
  handlerSeconds,
  fault,
  lost,
  lostCycles,
  killingRate,
  fairness,
}: Summary): string[] {
  const sentences = [];
  if (lost && fairness) {
    sentences.push(
      `Killing rate ${Number((100 * killingRate).toPrecision(2))}%, ${count(lostCycles)} cycles lost, ` +
        `fairness ${fairness.allJobs.toFixed(3)} over all jobs and ${fairness.lostJobs.toFixed(3)} over the lost ones.`,
    );
  }
  if (skippedFrames)
    sentences.push(`Frames skipped, because their time had passed: ${count(skippedFrames)}.`);
  if (delayedFrames) {
    sentences.push(
      `Frames that code outside the tasks made late: ${count(delayedFrames)}, by up to ${duration(longestDelaySeconds)}. Shorten the handlers, or move their work into a task.`,
    );
  }
  if (handlerSeconds)
    sentences.push(
      `The kernel sets aside ${duration(handlerSeconds)} of each frame for code outside the tasks.`,
    );
  if (totalledFrames) {
    sentences.push(
      `Frames for which the board sent only totals: ${count(totalledFrames)}. They count in the jobs and the energy, and not in the times at each speed.`,
    );
  }
  if (fault !== undefined) sentences.push(printable(eventText({ event: "fault", message: fault })));
  if (missingFrames > totalledFrames) {
    sentences.push(
      `Frames whose record did not arrive: ${count(missingFrames - totalledFrames)}. They count in the first line, and in nothing else.`,
    );
  }
  return sentences;
}

function taskSentences({
  name,
  every,
  lost,
  overloaded,
  pausedBecause,
  failed,
  overstayed,
}: TaskSummary): string[] {
  const sentences = [];
  if (overloaded && !lost)
    sentences.push(
      `${name} lost no job, but it depends on the slack of the others, since its worst case does not fit.`,
    );
  else if (overloaded)
    sentences.push(
      every > 1
        ? `${name} needs more than its ${count(every)} frames can give it. Shorten the task or raise its every.`
        : `${name} needs more than the frame can give it. Shorten the task, lengthen the frame, or raise its every so that it may span frames.`,
    );
  if (pausedBecause !== undefined) sentences.push(`The kernel paused ${name}: ${pausedBecause}.`);
  if (failed) sentences.push(`${name} threw in ${count(failed)} of its jobs.`);
  if (overstayed)
    sentences.push(
      `${name} ran past its time-out in ${count(overstayed)} of its jobs, in code that cannot be stopped.`,
    );
  return sentences;
}

function count(value: number | undefined): string {
  return value === undefined ? "?" : whole(Math.round(value));
}
