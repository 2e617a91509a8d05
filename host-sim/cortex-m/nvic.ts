/** Which exception runs next: enables, pending states, priorities and nesting (ARMv7-M, B1.5.4 and B3.4). */

export const NMI = 2;
export const SVCALL = 11;
export const PENDSV = 14;
export const SYSTICK = 15;
/** Interrupt n is exception 16 + n. */
export const FIRST_INTERRUPT = 16;
export const EXCEPTION_COUNT = FIRST_INTERRUPT + 96;
/** Less urgent than any exception. */
export const THREAD_PRIORITY = 256;

export class Nvic {
  /** By exception number. Lower is more urgent. */
  readonly priorities = new Int16Array(EXCEPTION_COUNT);
  readonly enabled = new Uint8Array(EXCEPTION_COUNT);
  readonly pending: number[] = [];
  /** The handlers that have begun, the innermost last. */
  readonly active: number[] = [];
  /** AIRCR.PRIGROUP: the bits of a priority up to this one only order exceptions that wait together. */
  priorityGroup = 0;
  private readonly lines = new Uint8Array(EXCEPTION_COUNT);

  /** @param onChange Told whenever an exception may have become due. */
  constructor(private readonly onChange: () => void) {
    this.reset();
  }

  reset(): void {
    this.priorities.fill(0)[NMI] = -2;
    this.enabled.fill(0).fill(1, 0, FIRST_INTERRUPT);
    this.lines.fill(0);
    this.pending.length = this.active.length = this.priorityGroup = 0;
  }

  /** The exception whose handler is running, or 0 in thread mode. */
  get current(): number {
    return this.active.at(-1) ?? 0;
  }

  enable(exception: number, on: boolean): void {
    this.enabled[exception] = Number(on);
    this.onChange();
  }

  pend(exception: number): void {
    if (this.pending.includes(exception)) return;
    this.pending.push(exception);
    this.onChange();
  }

  /** Has no effect while the peripheral still asks. */
  unpend(exception: number): void {
    if (!this.lines[exception] || this.active.includes(exception)) this.takeOffPending(exception);
  }

  /** A peripheral's request. It stays pending once raised, and comes again if it is still high after its handler. */
  setLine(interrupt: number, high: boolean): void {
    const exception = FIRST_INTERRUPT + interrupt;
    if (high && !this.lines[exception]) this.pend(exception);
    this.lines[exception] = Number(high);
  }

  /** The most urgent exception that is pending and enabled, or 0. */
  get mostUrgent(): number {
    let best = 0;
    for (const exception of this.pending) {
      if (!this.enabled[exception]) continue;
      const lead = this.priorities[best] - this.priorities[exception] || best - exception;
      if (!best || lead > 0) best = exception;
    }
    return best;
  }

  /** The exception that would preempt the running code, were priorities from `masked` on held off; or 0. */
  due(masked: number): number {
    const exception = this.mostUrgent;
    if (!exception) return 0;
    let running = this.groupOf(masked);
    for (const active of this.active) running = Math.min(running, this.groupOf(this.priorities[active]));
    return this.groupOf(this.priorities[exception]) < running ? exception : 0;
  }

  begin(exception: number): void {
    this.takeOffPending(exception);
    this.active.push(exception);
  }

  end(): void {
    const exception = this.active.pop()!;
    if (this.lines[exception]) this.pend(exception);
  }

  private takeOffPending(exception: number): void {
    const index = this.pending.indexOf(exception);
    if (index >= 0) this.pending.splice(index, 1);
  }

  private groupOf(priority: number): number {
    return priority < 0 ? priority : priority & -(2 << this.priorityGroup);
  }
}
