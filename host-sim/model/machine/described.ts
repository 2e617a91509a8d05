/** A board with no model of its chip: it takes any speed of its description, in MHz, at the description's price. */
import { type Board, bootBaudOf, DEFAULT_BAUD, topPoint } from "../../../hal/description";
import type { PowerState } from "../../cortex-m/timeline";
import type { Signals } from "../../world/signals";
import { toFloat } from "../interpreter/convert";
import type { Meter } from "../interpreter/meter";
import { Fault, type Value } from "../interpreter/values";
import { type Edge, type Edges, Machine, type Wire } from "./machine";
import { Uart } from "./uart";

export class DescribedMachine extends Machine {
  readonly edges: Edges;
  readonly garbledBytes = 0;
  hz: number;
  private readonly uarts = new Map<string, Uart>();
  private settledSeconds = 0;
  private settledCycles = 0;
  private stop: { at: number; action?: () => void } = { at: Infinity };
  private stoppedAt?: number;
  private watchdog = { seconds: Infinity, bitesAt: Infinity };

  constructor(
    board: Board,
    meter: Meter,
    signals: Signals,
    private readonly consolePort: string,
  ) {
    super(board, meter);
    this.hz = topPoint(board).hz;
    this.edges = new ScriptedEdges(this, signals);
  }

  get seconds(): number {
    if (this.stoppedAt !== undefined) return this.stoppedAt;
    // The interpreter runs ahead, and so may have passed several stops.
    while (this.stop.at <= this.meterSeconds) {
      const { at, action } = this.stop;
      [this.stoppedAt, this.stop.at] = [at, Infinity];
      action?.();
      this.stoppedAt = undefined;
    }
    return this.meterSeconds;
  }

  get wantsReset(): boolean {
    return this.seconds >= this.watchdog.bitesAt;
  }

  cyclesAt(seconds: number): number {
    return (
      this.settledCycles +
      (Math.min(seconds, this.watchdog.bitesAt, this.stop.at) - this.settledSeconds) * this.hz
    );
  }

  spin(seconds: number): void {
    if (seconds > 0) this.meter.cycles += Math.ceil(seconds * this.hz);
  }

  sleep(state: PowerState, wakeAt: number, limit: number): boolean {
    // A stop that is due may bring an input, which `wakeAt` knows nothing of.
    if (this.stop.at <= this.meterSeconds) return this.seconds >= wakeAt;
    this.settle();
    this.pass(state, Math.min(wakeAt, limit, this.watchdog.bitesAt, this.stop.at));
    return this.seconds >= wakeAt;
  }

  stopAt(at: number, action: () => void): void {
    this.stop = { at, action };
  }

  settle(): void {
    const { seconds } = this;
    this.settledCycles = this.meter.cycles - (this.meterSeconds - seconds) * this.hz;
    this.pass("run", seconds);
  }

  powerUp(): void {
    this.setHz(topPoint(this.board).hz);
    this.enableWatchdog(Infinity);
    for (const [port, uart] of this.uarts) uart.reset(this.bootBaud(port));
  }

  wire(port: string): Wire {
    if (!this.uarts.has(port)) this.uarts.set(port, new Uart(this, this.bootBaud(port)));
    return this.uarts.get(port)!;
  }

  setClock(megahertz: Value): number {
    const { points, costs } = this.board;
    const point = points.find(({ hz }) => Math.abs(hz - toFloat(megahertz) * 1e6) < 1);
    if (!point) throw new Fault(`Invalid frequency ${toFloat(megahertz)}`);
    this.setHz(point.hz);
    this.spin(costs.switchSeconds);
    this.joules += costs.switchJoules;
    return point.hz;
  }

  enableWatchdog(seconds: number): void {
    this.watchdog = { seconds, bitesAt: this.seconds + seconds };
  }

  kickWatchdog(): void {
    this.enableWatchdog(this.watchdog.seconds);
  }

  private get meterSeconds(): number {
    return this.settledSeconds + (this.meter.cycles - this.settledCycles) / this.hz;
  }

  private bootBaud(port: string): number {
    return port === this.consolePort ? bootBaudOf(this.board) : DEFAULT_BAUD;
  }

  private setHz(hz: number): void {
    this.settle();
    this.hz = hz;
  }

  private pass(state: PowerState, until: number): void {
    if (until <= this.settledSeconds) return;
    this.account(state, this.hz, this.settledSeconds, until);
    this.settledSeconds = until;
  }
}

/** Reads the edges off the script when it is asked. */
class ScriptedEdges implements Edges {
  private readonly watched = new Map<string, Edge>();
  private readonly made: Edge[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly signals: Signals,
  ) {
    signals.whenHeld((pin) => {
      const last = this.watched.get(pin);
      if (!last || signals.digital(pin, 0) === last.state) return;
      this.made.push({ pin, at: machine.seconds, state: (last.state = !last.state) });
    });
  }

  get nextAt(): number {
    if (this.made.length > 0) return 0;
    return Math.min(...[...this.watched.values()].map(({ pin, at }) => this.signals.nextStep(pin, at)));
  }

  watch(pin: string, on: boolean): boolean {
    const at = this.machine.seconds;
    if (on) this.watched.set(pin, { pin, at, state: this.signals.digital(pin, at) ?? false });
    else this.watched.delete(pin);
    return true;
  }

  take(): Edge[] {
    const edges = this.made.splice(0);
    for (const last of this.watched.values()) {
      for (let at; (at = this.signals.nextStep(last.pin, last.at)) <= this.machine.seconds; last.at = at) {
        if (this.signals.digital(last.pin, at) !== last.state)
          edges.push({ pin: last.pin, at, state: (last.state = !last.state) });
      }
    }
    return edges.sort((a, b) => a.at - b.at);
  }
}
