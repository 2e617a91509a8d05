/** The events of a frame log, in words. */
import type { Gap, LogEvent } from "./frame-log";
import { whole } from "./units";

const FULL_MEMORY =
  ". The firmware then collects garbage and prints where it was, which cannot be stopped and may cost other tasks their jobs.";

/** One line. It may quote the app, so pass it through `printable` on the way to a terminal. */
export function eventText(event: LogEvent): string {
  switch (event.event) {
    case "error":
      return `${event.task} threw in frame ${event.atFrame}${event.place ? `, at ${event.place}` : ""}: ${event.message}${event.message === "Out of memory" ? FULL_MEMORY : ""}`;
    case "advice":
      return event.steps.join(" ");
    case "gap":
      return gapText(event);
    case "reboot":
      return "The board has started again.";
    case "replan":
      return `The board uses a rebuilt plan from frame ${event.atFrame} on.`;
    case "slow-core":
      return `The core needs ${event.factor} times the cycles that its description says. The kernel allows for that.`;
    case "output-dropped":
      return `The link had no room for ${counted(event.characters, "character")} of the app's output. Print less, or raise baud.`;
    case "paused":
      return `The kernel paused ${event.task} in frame ${event.atFrame}: ${event.reason}.`;
    case "memory-filled":
      return event.blocks > 0
        ? `Code outside the tasks fills the memory: by frame ${event.atFrame} it had kept ${counted(event.blocks, "block")} of the last few. Look for a handler or a timer that keeps more and more.`
        : `By frame ${event.atFrame} the memory had long been full, and no job had kept any more of it. So code outside the tasks fills the memory, unless a task does so only now and then.`;
    case "rate":
      return `From frame ${event.atFrame} on, ${event.task} ${event.every === 0 ? "is paused" : `runs ${rateText(event.every)}`}.`;
    case "fault":
      return `The driver's check at the start failed: ${event.message}`;
  }
}

/**
 * Gives the sentence to interrupt the user with, or none. At fast frames a board leaves records out all
 * the time, and an app may change a rate in every frame: the log has them all, and the terminal the first.
 */
export function eventNotices(): (event: LogEvent) => string | undefined {
  const told = new Set<string>();
  const once = (key: string, sentence: string): string | undefined =>
    told.size < told.add(key).size ? sentence : undefined;
  return (event) => {
    if (event.event === "error" && event.message === "Out of memory")
      return once(`memory ${event.task}`, eventText(event));
    if (event.event === "rate") return once(`rate ${event.task}`, eventText(event));
    if (event.event !== "gap" || event.damaged > 0) return eventText(event);
    return once(
      "gap",
      event.jobs === undefined
        ? `${gapText(event)} The summary counts further gaps of this kind.`
        : "The link has no room for every frame, so the board sends totals for some. To see them all, raise baud or print less.",
    );
  };
}

export function rateText(every: number): string {
  return every === 1 ? "in every frame" : `every ${counted(every, "frame")}`;
}

function gapText({ frames, lost, unsent, damaged }: Gap): string {
  const causes = [
    ...(damaged > 0 ? [`${damaged} damaged or not heard`] : []),
    ...(unsent > 0 ? [`${unsent} that the link had no room for`] : []),
  ];
  return (
    `No record of ${counted(frames, "frame")} (${causes.join(", ")}), ` +
    `in which the board counted ${counted(lost, "lost job")}.${unsent > 0 ? " Raise baud, or print less." : ""}`
  );
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}
