import { isLost } from "../../formats/frame-log";
import { type CsvCell, csvText } from "../../formats/files/csv";
import { lossReason } from "./reasons";
import { frameAt, limitsOf, REPORT_VERSION, rowCount, type Run, stageAt } from "./logged-run";

const HEADINGS = [
  "frame",
  "task",
  "outcome",
  "cycles",
  "worstCycles",
  "startSeconds",
  "endSeconds",
  "runSeconds",
  "resumes",
  "reason",
  "neededCycles",
  "every",
  "delayedSeconds",
  "formatVersion",
];
const ROWS_PER_PIECE = 1000;

/** CSV with one row for each job. */
export function* jobTable(run: Run): Generator<string> {
  const rows: CsvCell[][] = [HEADINGS];
  for (let row = 0; row < rowCount(run); row++) {
    const shown = frameAt(run, row);
    const { frame, jobs, delayedSeconds } = shown;
    const stage = stageAt(run, row);
    jobs.forEach((job, index) => {
      const runSeconds = job.slices.reduce((sum, { start, end }) => sum + end - start, 0);
      rows.push([
        frame,
        job.task,
        job.outcome,
        job.cycles,
        limitsOf(stage, jobs, index).worstCycles,
        job.slices[0]?.start,
        job.slices.at(-1)?.end,
        Math.round(runSeconds * 1e9) / 1e9,
        job.resumes,
        isLost(job) ? lossReason(shown, index, stage) : "",
        job.neededCycles,
        job.every,
        delayedSeconds,
        REPORT_VERSION,
      ]);
    });
    if (rows.length >= ROWS_PER_PIECE) yield csvText(rows.splice(0));
  }
  yield csvText(rows);
}
