/** Tries the next steps of a run by building the app with each, and running it on the same frames and inputs. */
import type { Advice } from "../../formats/frame-log";
import { topPoint } from "../../hal/description";
import { Ledger } from "../report/ledger";
import { nextSteps, type Outcome } from "../report/next-steps";
import type { AppRun } from "./run-app";

/** Each trial takes as long as the run did, so one that kept the core busy for longer gets none unasked. */
const LONGEST_BUSY_SECONDS = 20;

export async function adviceOnRun(
  { summary, rerun, compilable }: AppRun,
  ledger: Ledger,
  isAsked = false,
): Promise<Advice> {
  const busyCycles = [...ledger.byTask.values()].reduce((sum, { cycles }) => sum + cycles, 0);
  if (!isAsked && ledger.header && busyCycles > LONGEST_BUSY_SECONDS * topPoint(ledger.header.board).hz) {
    const reason =
      "Each setting would be tried by running again, and this run is long. To wait for that, give --advice.";
    return { event: "advice", steps: [], reasons: [reason] };
  }
  const trying = nextSteps({ summary, ledger }, compilable);
  let next = trying.next();
  while (!next.done) {
    const tried = new Ledger();
    const result = await rerun(next.value, (line) => tried.add(line));
    const outcome: Outcome | undefined = result && !result.failure ? { ...result, ledger: tried } : undefined;
    next = trying.next(outcome);
  }
  return next.value;
}
