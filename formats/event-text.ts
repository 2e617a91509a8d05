/** The events of a frame log, in words. */
import type { LogEvent } from "./frame-log";

/** One line. It may quote the app, so pass it through `printable` on the way to a terminal. */
export function eventText(event: LogEvent): string {
  switch (event.event) {
    case "error":
      return `${event.task} threw in frame ${event.atFrame}${event.place ? `, at ${event.place}` : ""}: ${event.message}`;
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
  }
}

function gapText({ frames, lost, unsent, damaged }: Extract<LogEvent, { event: "gap" }>): string {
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
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}
