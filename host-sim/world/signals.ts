/** The world outside the board, as a script: what each pin, device and serial port shows at each time. */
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
  bytes?: number[];
  /** Those that change, by number. A list fills a register and those after it. */
  registers?: Record<string, number | number[]>;
}

export interface ThermometerStep {
  at: number;
  celsius: number;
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
  /** By select pin. */
  spi?: Record<string, DeviceStep[]>;
  /** By pin. */
  ds18b20?: Record<string, ThermometerStep[]>;
  /** By the port's name. */
  serial?: Record<string, SerialStep[]>;
  /** Start again after this many seconds. */
  repeat?: number;
}

export class Signals {
  /** For each serial port, when a byte first came while the board was in Stop mode. */
  readonly unheard = new Map<string, number>();
  private start = 0;
  private readonly listeners: (() => void)[] = [];
  private readonly holdListeners: ((pin: string) => void)[] = [];
  private readonly scripts: Map<string, PinStep[]>;

  constructor(
    private readonly inputs: Inputs,
    private readonly random: () => number,
  ) {
    this.scripts = new Map(Object.entries(inputs.pins ?? {}));
  }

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
    return [...this.scripts.keys()];
  }

  /** Tells `listener` whenever the start is moved. */
  whenStarted(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Keeps a pin at a level from now on, in place of its script. */
  hold(pin: string, level: number): void {
    this.scripts.set(pin, [{ at: 0, level }]);
    for (const listener of this.holdListeners) listener(pin);
  }

  whenHeld(listener: (pin: string) => void): void {
    this.holdListeners.push(listener);
  }

  /** Undefined for a pin with no script. */
  analog(pin: string, seconds: number): number | undefined {
    return this.voltage(pin, seconds, this.random);
  }

  /** Without the noise, and so without using up its random numbers. */
  steady(pin: string, seconds: number): number | undefined {
    return this.voltage(pin, seconds);
  }

  /** A digital input follows the steps' levels alone. */
  digital(pin: string, seconds: number): boolean | undefined {
    const steps = this.scripts.get(pin);
    return steps && steps[stepIndex(steps, this.scriptTime(seconds))].level >= 0.5;
  }

  /** The first time after `seconds` at which a pin's script takes a step. */
  nextStep(pin: string, seconds: number): number {
    const steps = this.scripts.get(pin);
    if (!steps || steps.length === 1) return Infinity;
    const at = this.scriptTime(seconds);
    const next = steps.find((step) => step.at > at)?.at ?? this.inputs.repeat ?? Infinity;
    // A nanosecond more, so that rounding cannot leave us just short of the step.
    return Math.max(seconds, this.startsAt) + Math.min(next, this.inputs.repeat ?? Infinity) - at + 1e-9;
  }

  /** Returns a function that gives the steps that have begun since it last did, with the script's repeats. */
  follow<Step extends { at: number }>(steps: Step[], now: () => number): () => Step[] {
    const { repeat = Infinity } = this.inputs;
    const played = steps.filter(({ at }, index) => index === 0 || at < repeat);
    let given = 0;
    return () => {
      const seconds = now();
      const rounds = Math.floor(Math.max(0, seconds - this.startsAt) / repeat);
      const begun = rounds * played.length + stepIndex(played, this.scriptTime(seconds)) + 1;
      const first = Math.max(given, begun - played.length);
      given = Math.max(given, begun);
      return Array.from({ length: given - first }, (_, index) => played[(first + index) % played.length]);
    };
  }

  noteUnheard(port: string, at: number): void {
    if (!this.unheard.has(port)) this.unheard.set(port, at);
  }

  /** What is sent to a serial port, in order, with the script's repeats. `at` counts from `startsAt`. */
  *arrivals(port: string): Generator<SerialStep, undefined> {
    const { serial, repeat = Infinity } = this.inputs;
    const steps = serial?.[port]?.filter(({ at }) => at < repeat) ?? [];
    for (let start = 0; steps.length > 0 && start < Infinity; start += repeat) {
      for (const { at, bytes } of steps) yield { at: start + at, bytes };
    }
  }

  private voltage(pin: string, seconds: number, random?: () => number): number | undefined {
    const steps = this.scripts.get(pin);
    if (!steps) return undefined;
    const at = this.scriptTime(seconds);
    const index = stepIndex(steps, at);
    const { level, ramp, noise, tones = [], at: from } = steps[index];
    const next = steps[index + 1];
    let value =
      ramp && next && at > from ? level + ((next.level - level) * (at - from)) / (next.at - from) : level;
    for (const { hz, amplitude } of tones) value += amplitude * Math.sin(2 * Math.PI * hz * seconds);
    if (noise && random)
      value += noise * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return Math.max(0, Math.min(value, 1));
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
