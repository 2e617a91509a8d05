/** Gathers each task's cycles from the lines of a frame log. */
import { isFrame, type LogLine } from "../../formats/frame-log";
import type { TaskSamples } from "../../formats/profile-file";

export class Samples {
  frames = 0;
  private readonly byName = new Map<string, TaskSamples>();

  add(line: LogLine): void {
    if (!isFrame(line)) return;
    this.frames++;
    for (const { task: name, outcome, cycles } of line.jobs) {
      const task = this.byName.get(name) ?? { name, cycles: [], atLeast: [] };
      this.byName.set(name, task);
      // A job that threw did only a part of its work, as a killed one did.
      if (outcome !== "dropped") (outcome === "done" ? task.cycles : task.atLeast).push(Math.round(cycles));
    }
  }

  get tasks(): TaskSamples[] {
    return [...this.byName.values()];
  }
}
