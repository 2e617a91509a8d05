/** Joins the world to an emulated chip: the script to its pins and serial lines, and its pins to the outputs. */
import { FIRST_INTERRUPT } from "../cortex-m/nvic";
import { Pins, type PinState } from "../stm32f4/pins";
import type { Stm32f4 } from "../stm32f4/stm32f4";
import { HIGH, LOW, type Output, type Outputs, PULLED_UP } from "./outputs";
import type { Signals } from "./signals";

/** A driver lets a pin go for a few cycles whenever it sets its mode, and the wire keeps its charge that long. */
const FLOAT_SECONDS = 20e-6;
const OUTPUTS = { low: LOW, high: HIGH, open: PULLED_UP, "pulled up": PULLED_UP, none: undefined };
/** TIM5, from which the firmware makes pulses and software PWM. */
const UTILITY_TIMER = FIRST_INTERRUPT + 50;
/** Two whole periods. */
const EDGES_OF_PWM = 5;
const MOST_JITTER = 0.1;

export function wireInputs({ timeline, pins, serial, usb }: Stm32f4, signals: Signals): void {
  for (const pin of signals.pins.filter((name) => Pins.exists(name))) {
    const follow = (): void => {
      pins.drive(pin, signals.digital(pin, timeline.now));
      alarm.set(signals.nextStep(pin, timeline.now));
    };
    const alarm = timeline.alarm(follow);
    signals.whenStarted(follow);
    follow();
  }
  signals.whenHeld((pin) => Pins.exists(pin) && pins.drive(pin, signals.digital(pin, timeline.now)));
  for (const [port, line] of Object.entries(serial))
    line.onUnheard = () => signals.noteUnheard(port, timeline.now);
  for (const [port, line] of Object.entries({ ...serial, USB: usb })) {
    const script = signals.arrivals(port);
    let step = script.next().value;
    const awaitStep = (): void => alarm.set(signals.startsAt + (step?.at ?? Infinity));
    const alarm = timeline.alarm(() => {
      line.send(step!.bytes);
      step = script.next().value;
      awaitStep();
    });
    signals.whenStarted(awaitStep);
    awaitStep();
  }
}

/** For the real firmware. The model tells of its outputs itself. */
export function wireOutputs({ timeline, pins, core }: Stm32f4, outputs: Outputs): void {
  const histories = new Map<string, SoftwarePwm>();
  pins.onState = (pin, state: PinState) => {
    const { now } = timeline;
    outputs.cancelPlans(pin, now);
    if (typeof state === "object") return outputs.set(pin, { level: state.duty, hz: state.hz }, now);
    const output = OUTPUTS[state];
    if (!output || state === "pulled up") return outputs.plan(pin, output, now + FLOAT_SECONDS);
    if (!histories.has(pin)) histories.set(pin, new SoftwarePwm());
    const history = histories.get(pin)!;
    history.note(output.level, now, core.nvic.current === UTILITY_TIMER);
    if (now >= history.endsAt) return outputs.set(pin, output, now);
    outputs.set(pin, history.pwm, now);
    outputs.plan(pin, output, history.endsAt);
  };
}

/** Edges that the firmware's timer makes count as PWM once two periods agree, and from then on while they keep coming. */
class SoftwarePwm {
  pwm?: Output;
  /** Unless another edge comes by then. */
  endsAt = 0;
  private level?: number;
  private edges: number[] = [];

  note(level: number, now: number, isByTimer: boolean): void {
    if (level === this.level) return;
    const wasPwm = now < this.endsAt;
    this.level = level;
    this.endsAt = 0;
    this.edges = isByTimer ? [...this.edges, now].slice(-EDGES_OF_PWM) : [];
    if (this.edges.length < EDGES_OF_PWM) return;
    const [first, , middle, before] = this.edges;
    const period = now - middle;
    if (!wasPwm && Math.abs((middle - first) / period - 1) > MOST_JITTER) return;
    this.pwm = { level: (level ? before - middle : now - before) / period, hz: 1 / period };
    this.endsAt = now + period;
  }
}
