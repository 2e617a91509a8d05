/** `setWatch`. Edges that come while code is running are kept, with their times, until the interpreter is idle. */
import { isTruthy, toFloat, toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import {
  Callable,
  Fault,
  isNumeric,
  isObject,
  objectOf,
  option,
  type Pin,
  type Value,
} from "../interpreter/values";
import { installGlobals } from "../library/install";
import type { Edge, Machine } from "../machine/machine";
import type { Pins } from "./pins";

const EDGES: Record<string, number> = { rising: 1, falling: -1, both: 0 };
const BUTTON_DEBOUNCE_MS = 25;

type Call = (action: Value, args: Value[]) => void;

interface Watch {
  pin: Pin;
  action: Value;
  repeat: boolean;
  /** 1 for rising, -1 for falling, 0 for both. */
  edge: number;
  debounceSeconds: number;
  state: boolean;
  /** It counts if no other follows within the time of the debounce. */
  lastEdge?: Edge;
  lastTime?: number;
}

export class Watches {
  private readonly all = new Map<number, Watch>();

  constructor(
    private readonly runtime: Runtime,
    private readonly machine: Machine,
    private readonly pins: Pins,
    private readonly wallSeconds: () => number,
  ) {
    installGlobals(runtime, {
      setWatch: (action, pin, options) => this.add(action, pins.pinFor(pin), options),
      clearWatch: (...ids) => this.clear(ids),
    });
  }

  /** When the first pin that has changed will have been steady for long enough. */
  get nextAt(): number {
    return Math.min(...[...this.all.values()].map(steadyAt));
  }

  /** What the program holds through its watches. */
  get held(): Value[] {
    return [...this.all.values()].map(({ action }) => action);
  }

  runDue(call: Call): void {
    for (const edge of this.machine.edges.take()) {
      for (const [id, watch] of [...this.all]) {
        if (watch.pin.name !== edge.pin) continue;
        this.runtime.meter.charge("watchEvent");
        if (watch.debounceSeconds === 0) this.fire(id, watch, edge, call);
        else this.settle(id, watch, edge.at, call).lastEdge = edge;
      }
    }
    for (const [id, watch] of [...this.all]) this.settle(id, watch, this.machine.seconds, call);
  }

  clear(ids: Value[] = []): void {
    if (ids.length > 0 && ids[0] === undefined)
      throw new Fault("clearWatch(undefined) not allowed. Use clearWatch() instead");
    if (ids.length > 0 && !this.all.has(toInt(ids[0]))) throw new Fault(`Unknown Watch ${toInt(ids[0])}`);
    for (const id of ids.length > 0 ? [toInt(ids[0])] : [...this.all.keys()]) {
      const { pin } = this.all.get(id)!;
      this.all.delete(id);
      if (!this.isWatched(pin)) this.machine.edges.watch(pin.name, false);
    }
  }

  private settle(id: number, watch: Watch, seconds: number, call: Call): Watch {
    const { lastEdge } = watch;
    if (!lastEdge || steadyAt(watch) > seconds) return watch;
    watch.lastEdge = undefined;
    if (lastEdge.state !== watch.state) this.fire(id, watch, lastEdge, call);
    return watch;
  }

  private fire(id: number, watch: Watch, { state, at }: Edge, call: Call): void {
    const [time, { lastTime, pin }] = [this.wallSeconds() - (this.machine.seconds - at), watch];
    Object.assign(watch, { state, lastTime: time });
    if (watch.edge === (state ? -1 : 1) || this.all.get(id) !== watch) return;
    call(watch.action, [objectOf({ state, lastTime, time, pin })]);
    if (!watch.repeat && this.all.get(id) === watch) this.clear([id]);
  }

  private isWatched(pin: Pin): boolean {
    return [...this.all.values()].some((watch) => watch.pin === pin);
  }

  private add(action: Value, pin: Pin, options: Value): Value {
    if (!(action instanceof Callable) && typeof action !== "string")
      throw new Fault("Function or String not supplied!");
    const isButton = this.pins.isButton(pin);
    const wanted = option(options, "edge") ?? Number(isButton);
    const edge = isNumeric(wanted) ? Math.sign(toInt(wanted)) : EDGES[String(wanted)];
    if (typeof edge !== "number")
      throw new Fault("'edge' in setWatch should be 1, -1, 0, 'rising', 'falling' or 'both'", "TypeError");
    if (!this.isWatched(pin) && !this.machine.edges.watch(pin.name, true)) {
      this.runtime.host.warn(
        "Unable to set watch. You may already have a watch on a pin with the same number (eg. A0 and B0)",
      );
      return undefined;
    }
    const id = Math.max(0, ...this.all.keys()) + 1;
    this.all.set(id, {
      pin,
      action,
      edge,
      repeat: isTruthy(isObject(options) ? options.field("repeat") : options),
      debounceSeconds:
        Math.max(0, toFloat(option(options, "debounce") ?? (isButton ? BUTTON_DEBOUNCE_MS : 0)) || 0) / 1000,
      state: this.pins.read(pin),
    });
    return id;
  }
}

function steadyAt({ lastEdge, debounceSeconds }: Watch): number {
  return (lastEdge?.at ?? Infinity) + debounceSeconds;
}
