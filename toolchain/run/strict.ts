/** `dvs run --strict`: which jobs were lost or threw. */
import { counted } from "../../formats/event-text";
import { isFrame, isLost, type LogLine } from "../../formats/frame-log";
import type { Summary } from "../../formats/summary";

const NAMED_FRAMES = 5;

/** Feed it a log line by line. */
export class FaultyJobs {
  /** The first frames of each, by task. */
  private readonly frames = { lost: new Map<string, number[]>(), failed: new Map<string, number[]>() };

  add(line: LogLine): void {
    if (!isFrame(line)) return;
    for (const job of line.jobs.filter(({ outcome }) => outcome !== "done")) {
      const byTask = isLost(job) ? this.frames.lost : this.frames.failed;
      byTask.set(job.task, [...(byTask.get(job.task) ?? []), line.frame].slice(0, NAMED_FRAMES));
    }
  }

  /** Undefined if every job was done. The counts are the summary's, which has the frames without a record too. */
  verdict({ tasks, lost, failed }: Summary): string | undefined {
    if (lost + failed === 0) return undefined;
    const faults = tasks.flatMap((task) =>
      (["lost", "failed"] as const)
        .filter((fault) => task[fault] > 0)
        .map((fault) => {
          const frames = this.frames[fault].get(task.name) ?? [];
          const more = task[fault] > frames.length ? " and others" : "";
          const when =
            frames.length > 0
              ? ` (frame${frames[1] === undefined ? "" : "s"} ${frames.join(", ")}${more})`
              : "";
          return `${task.name} ${fault === "lost" ? "lost" : "threw in"} ${counted(task[fault], "job")}${when}`;
        }),
    );
    return `--strict: ${faults.join("; ") || `${counted(lost + failed, "job")} did not end well`}.`;
  }
}
