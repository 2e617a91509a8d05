/** The world outside the board, as a script: what each pin, I²C device and serial port shows at each time. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";

export interface PinStep {
  /** Seconds from the script's start. The step holds until the next one. */
  at: number;
  /** From 0 (ground) to 1 (the supply). */
  level: number;
  /** Move evenly to the next step's level, and do not jump. */
  ramp?: boolean;
  /** The standard deviation of noise that is added to each analog reading. */
  noise?: number;
  tones?: { hz: number; amplitude: number }[];
}

export interface DeviceStep {
  at: number;
  /** What any read gives. */
  bytes: number[];
}

export interface SerialStep {
  at: number;
  /** They are sent one after another, at the rate that the port is set to. */
  bytes: number[];
}

export interface Inputs {
  /** By the board's own name for the pin. */
  pins?: Record<string, PinStep[]>;
  /** By address, in decimal. */
  i2c?: Record<string, DeviceStep[]>;
  /** By the port's name. */
  serial?: Record<string, SerialStep[]>;
  /** Start again after this many seconds. */
  repeat?: number;
}

export class Signals {
  private start = 0;
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly inputs: Inputs,
    private readonly random: () => number,
  ) {}

  /** When the script starts, in seconds from power-up. Its first steps hold until then. */
  get startsAt(): number {
    return this.start;
  }

  set startsAt(seconds: number) {
    this.start = seconds;
    for (const listener of this.listeners) listener();
  }

  /** Those that have a script. */
  get pins(): string[] {
    return Object.keys(this.inputs.pins ?? {});
  }

  /** Tells `listener` whenever the start is moved. */
  whenStarted(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Undefined for a pin with no script. */
  analog(pin: string, seconds: number): number | undefined {
    const steps = this.inputs.pins?.[pin];
    if (!steps) return undefined;
    const at = this.scriptTime(seconds);
    const index = stepIndex(steps, at);
    const { level, ramp, noise, tones = [], at: from } = steps[index];
    const next = steps[index + 1];
    let value =
      ramp && next && at > from ? level + ((next.level - level) * (at - from)) / (next.at - from) : level;
    for (const { hz, amplitude } of tones) value += amplitude * Math.sin(2 * Math.PI * hz * seconds);
    if (noise)
      value += noise * Math.sqrt(-2 * Math.log(1 - this.random())) * Math.cos(2 * Math.PI * this.random());
    return Math.max(0, Math.min(value, 1));
  }

  /** A digital input follows the steps' levels alone. */
  digital(pin: string, seconds: number): boolean | undefined {
    const steps = this.inputs.pins?.[pin];
    return steps && steps[stepIndex(steps, this.scriptTime(seconds))].level >= 0.5;
  }

  /** The first time after `seconds` at which a pin's script takes a step. */
  nextStep(pin: string, seconds: number): number {
    const steps = this.inputs.pins?.[pin];
    if (!steps) return Infinity;
    const at = this.scriptTime(seconds);
    const next = steps.find((step) => step.at > at)?.at ?? this.inputs.repeat ?? Infinity;
    // A nanosecond more, so that rounding cannot leave us just short of the step.
    return Math.max(seconds, this.startsAt) + Math.min(next, this.inputs.repeat ?? Infinity) - at + 1e-9;
  }

  device(address: number, seconds: number): number[] | undefined {
    const steps = this.inputs.i2c?.[address];
    return steps && steps[stepIndex(steps, this.scriptTime(seconds))].bytes;
  }

  /** What is sent to a serial port, in order, with the script's repeats. `at` counts from `startsAt`. */
  *arrivals(port: string): Generator<SerialStep, undefined> {
    const { serial, repeat = Infinity } = this.inputs;
    const steps = serial?.[port]?.filter(({ at }) => at < repeat) ?? [];
    for (let start = 0; steps.length > 0 && start < Infinity; start += repeat) {
      for (const { at, bytes } of steps) yield { at: start + at, bytes };
    }
  }

  private scriptTime(seconds: number): number {
    return Math.max(0, seconds - this.startsAt) % (this.inputs.repeat ?? Infinity);
  }
}

export function randomStream(seed: number): () => number {
  const generator = mersenne(seed);
  return () => uniformFloat64(generator);
}

function stepIndex(steps: readonly { at: number }[], seconds: number): number {
  return Math.max(
    0,
    steps.findLastIndex(({ at }) => at <= seconds),
  );
}
