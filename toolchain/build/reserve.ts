/** Says what in the source makes the frame's reserve large, and what would shrink it. */
import type { StopCause } from "../../compiler/tasks";
import { quoted } from "../../formats/files/text";
import { type Load, reservedSecondsOf } from "./fit";

const NOTABLE_SHARE = 1 / 10;

const CAUSES: Record<StopCause["kind"], (fn: string) => string> = {
  statement: (fn) =>
    `A stop has to wait for the end of this statement of ${fn}, and the functions that it calls. Split it into shorter ones`,
  print: (fn) => `A stop has to wait for what ${fn} prints here. Print from a short task of its own`,
  function: (fn) =>
    `A stop has to leave every call that is under way, and ${fn} takes longest. Make it shorter, or the calls less deep`,
};

/** Names the task that takes longest to stop. If none takes any time, the reserve is the kernel's own. */
export function describeReserve(load: Load): string[] {
  const { app, tasks } = load;
  const seconds = reservedSecondsOf(load);
  const task = tasks.stopCycles.indexOf(Math.max(...tasks.stopCycles));
  const cause = tasks.stopCauses[task];
  if (seconds <= NOTABLE_SHARE * app.frameSeconds || !cause) return [];
  const { name, every = 1 } = app.tasks[task];
  const canKill = cause.savesCalls && every === 1 && !tasks.facts.controlsRates;
  return [
    `${cause.place}: the kernel reserves ${Number((1000 * seconds).toPrecision(2))} ms of each frame, and ${quoted(name)} takes longest to stop. ` +
      `${CAUSES[cause.kind](cause.name ? `${cause.name}()` : "the function here")}${canKill ? ', or set overrun: "kill"' : ""}.`,
  ];
}
