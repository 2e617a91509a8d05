/** What the board puts on its pins. */

export interface Output {
  /** 0 or 1, or the duty of PWM. */
  level: number;
  /** Only of PWM. */
  hz?: number;
  /** A pull-up, or an open drain that is let go. Whatever drives the pin from outside is the stronger. */
  isWeak?: boolean;
}

export const LOW: Output = { level: 0 };
export const HIGH: Output = { level: 1 };
export const PULLED_UP: Output = { level: 1, isWeak: true };

/** `output` is undefined when the board has let the pin go. `at` is in seconds from power-up. */
export type OutputListener = (pin: string, output: Output | undefined, at: number) => void;

export class Outputs {
  private readonly shown = new Map<string, Output>();
  private readonly listeners: OutputListener[] = [];
  /** The soonest first. */
  private planned: { pin: string; output: Output | undefined; at: number }[] = [];

  /** Tells of each change, in the order of time. */
  listen(listener: OutputListener): void {
    this.listeners.push(listener);
  }

  /** Without a time, as it was last seen. */
  get(pin: string, at = 0): Output | undefined {
    this.catchUp(at);
    return this.shown.get(pin);
  }

  set(pin: string, output: Output | undefined, at: number): void {
    this.catchUp(at);
    this.show(pin, output, at);
  }

  /** For a change that is still to come. */
  plan(pin: string, output: Output | undefined, at: number): void {
    this.planned.splice(this.planned.findLastIndex((change) => change.at <= at) + 1, 0, { pin, output, at });
  }

  cancelPlans(pin: string, at: number): void {
    this.catchUp(at);
    if (this.planned.length > 0) this.planned = this.planned.filter((change) => change.pin !== pin);
  }

  /** As a reset does. */
  releaseAll(at: number): void {
    this.catchUp(at);
    this.planned = [];
    for (const pin of [...this.shown.keys()]) this.show(pin, undefined, at);
  }

  /** Makes the planned changes that are due. */
  catchUp(until: number): void {
    while (this.planned.length > 0 && this.planned[0].at <= until) {
      const { pin, output, at } = this.planned.shift()!;
      this.show(pin, output, at);
    }
  }

  private show(pin: string, output: Output | undefined, at: number): void {
    const old = this.shown.get(pin);
    if (old?.level === output?.level && old?.hz === output?.hz && old?.isWeak === output?.isWeak) return;
    if (output) this.shown.set(pin, output);
    else this.shown.delete(pin);
    for (const listener of this.listeners) listener(pin, output, at);
  }
}
