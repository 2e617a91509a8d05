/** `setTimeout` and `setInterval`, whose callbacks wait until the interpreter is idle. */
import { toFloat, toInt } from "../interpreter/convert";
import { Callable, Fault, List, objectOf, type Value } from "../interpreter/values";
import type { Members } from "../library/install";
import type { Machine } from "../machine/machine";

const LEAST_SECONDS = 0.0001;
const TICKS_IN_A_SECOND = 2 ** 20;

interface Timeout {
  dueAt: number;
  /** Zero for one that does not repeat. */
  intervalSeconds: number;
  action: Value;
  args: Value[];
}

export class Timeouts {
  private readonly pending = new Map<number, Timeout>();

  constructor(private readonly machine: Machine) {}

  get nextAt(): number {
    return Math.min(...[...this.pending.values()].map(({ dueAt }) => dueAt));
  }

  /** What the program holds through its timers. */
  get held(): Value[] {
    return [...this.pending.values()].flatMap(({ action, args }) => [action, ...args]);
  }

  /** As the firmware keeps them, in `global["\xff"].timers`: each with the ticks from the last idle time until it is due. */
  listed(idledAt: number): List {
    const list = new List();
    for (const [id, { dueAt }] of this.pending)
      list.items[id] = objectOf({ time: Math.round((dueAt - idledAt) * TICKS_IN_A_SECOND) });
    return list;
  }

  /** An interval that fell behind stays due, so its missed periods come in a burst. */
  runDue(call: (action: Value, args: Value[]) => void): void {
    const { seconds } = this.machine;
    for (const [id, timeout] of [...this.pending]) {
      if (timeout.dueAt > seconds || this.pending.get(id) !== timeout) continue;
      timeout.dueAt += timeout.intervalSeconds;
      call(timeout.action, timeout.args);
      if (timeout.intervalSeconds === 0 && this.pending.get(id) === timeout) this.pending.delete(id);
    }
  }

  functions(): Members {
    const secondsOf = (ms: Value): number => Math.max(LEAST_SECONDS, toFloat(ms) / 1000 || 0);
    const add = (action: Value, ms: Value, args: Value[], repeats: boolean): number => {
      if (!(action instanceof Callable) && typeof action !== "string")
        throw new Fault("Function or String not supplied!");
      const id = Math.max(0, ...this.pending.keys()) + 1;
      const seconds = secondsOf(ms);
      this.pending.set(id, {
        action,
        args,
        dueAt: this.machine.seconds + seconds,
        intervalSeconds: repeats ? seconds : 0,
      });
      return id;
    };
    const clear = (ids: Value[]): void => {
      if (ids.length === 0) this.pending.clear();
      else if (ids[0] === undefined)
        throw new Fault("clearTimeout(undefined) not allowed. Use clearTimeout() instead");
      this.pending.delete(toInt(ids[0]));
    };
    return {
      setTimeout: (action, ms, ...args) => add(action, ms, args, false),
      setInterval: (action, ms, ...args) => add(action, ms, args, true),
      clearTimeout: (...ids) => clear(ids),
      clearInterval: (...ids) => clear(ids),
      changeInterval: (id, ms) => {
        const timeout = this.pending.get(toInt(id));
        if (!timeout) throw new Fault("Unknown Interval");
        timeout.intervalSeconds = secondsOf(ms);
        timeout.dueAt = this.machine.seconds + timeout.intervalSeconds;
      },
    };
  }
}
