/** Gathers each task's cycles from the lines of a frame log. */
import { isFrame, isHeader, type LogLine } from "../../formats/frame-log";
import type { TaskSamples } from "../../formats/profile-file";

export class Samples {
  frames = 0;
  private readonly byName = new Map<string, TaskSamples>();

  add(line: LogLine): void {
    if (isHeader(line)) for (const name of line.tasks) this.named(name);
    if (!isFrame(line)) return;
    this.frames++;
    for (const { task: name, outcome, cycles } of line.jobs) {
      const task = this.named(name);
      // A job that threw did only a part of its work, as a killed one did.
      if (outcome !== "dropped") (outcome === "done" ? task.cycles : task.atLeast).push(Math.round(cycles));
    }
  }

  get tasks(): TaskSamples[] {
    return [...this.byName.values()];
  }

  private named(name: string): TaskSamples {
    if (!this.byName.has(name)) this.byName.set(name, { name, cycles: [], atLeast: [] });
    return this.byName.get(name)!;
  }
}
