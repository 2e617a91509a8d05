/** The chip's pins by name, and the timers' channels that can be put on them. */
import type { Exti } from "./peripherals/exti";
import { type Drive, Gpio } from "./peripherals/gpio";
import type { Wiring } from "../cortex-m/peripheral";
import type { Timer } from "./peripherals/timer";

const PORTS = "ABCDEFGH";

/** The datasheet's alternate functions: the function's number, and the pins of each channel. N is a complement. */
const TIMER_PINS: Record<string, [number, string[]]> = {
  TIM1: [1, ["A8 A7N B13N", "A9 B0N B14N", "A10 B1N B15N", "A11"]],
  TIM2: [1, ["A0 A5 A15", "A1 B3", "A2 B10", "A3 B11"]],
  TIM3: [2, ["A6 B4", "A7 B5", "B0", "B1"]],
  TIM4: [2, ["B6", "B7", "B8", "B9"]],
  TIM5: [2, ["A0", "A1", "A2", "A3"]],
  TIM9: [3, ["A2", "A3"]],
  TIM10: [3, ["B8"]],
  TIM11: [3, ["B9"]],
};

interface Channel {
  timer: Timer;
  index: number;
  isComplement: boolean;
}

/** What the chip does to a pin, with PWM as a whole and not edge by edge. */
export type PinState = Exclude<Drive, number> | { duty: number; hz: number };

export class Pins {
  /** From A to H. */
  readonly ports: Gpio[];
  onState?: (pin: string, state: PinState) => void;
  /** The pins that are given to a timer. */
  private readonly timed = new Map<string, Channel>();
  private onEdge?: (pin: string, high: boolean, seconds: number) => void;

  constructor(
    wiring: Wiring,
    exti: Exti,
    private readonly timers: Record<string, Timer>,
  ) {
    const channels = this.timerChannels();
    this.ports = [...PORTS].map(
      (letter, port) =>
        new Gpio(wiring, {
          alternate: (pin, alternateFunction) => {
            const channel = channels.get(`${letter}${pin} ${alternateFunction}`);
            return channel?.timer.output(channel.index, channel.isComplement);
          },
          onDrive: (pin, drive) =>
            this.noteDrive(letter + pin, drive, channels.get(`${letter}${pin} ${drive}`)),
          onInput: (pin, high) => exti.notePin(port, pin, high),
          onEdge: (pin, high) => this.onEdge?.(letter + pin, high, wiring.timeline.now),
        }),
    );
    for (const timer of Object.values(timers))
      timer.onSetting = () =>
        this.timed.forEach((channel, pin) => channel.timer === timer && this.showPwm(pin, channel));
  }

  static exists(name: string): boolean {
    return /^[A-H](1[0-5]|\d)$/.test(name);
  }

  /** Puts a level on a pin such as "B3" from outside. Undefined lets it go. */
  drive(name: string, high: boolean | undefined): void {
    this.ports[PORTS.indexOf(name[0])].drive(Number(name.slice(1)), high);
  }

  /** Tells of each change that the chip or the world makes, hardware PWM included. Call it before the program starts. */
  watch(onEdge: (pin: string, high: boolean, seconds: number) => void): void {
    this.onEdge = onEdge;
    for (const timer of Object.values(this.timers))
      timer.onOutputs = () => this.ports.slice(0, 2).forEach((port) => port.refresh());
  }

  private noteDrive(pin: string, drive: Drive, channel: Channel | undefined): void {
    this.timed.delete(pin);
    if (!channel) return this.onState?.(pin, typeof drive === "number" ? "none" : drive);
    this.timed.set(pin, channel);
    this.showPwm(pin, channel);
  }

  /** A driver turns a channel off for a moment to change its duty, and that is not shown. */
  private showPwm(pin: string, { timer, index, isComplement }: Channel): void {
    const pwm = timer.pwm(index, isComplement);
    if (pwm) this.onState?.(pin, pwm);
  }

  /** By pin and alternate function, as in "B3 1". */
  private timerChannels(): Map<string, Channel> {
    return new Map(
      Object.entries(TIMER_PINS).flatMap(([timer, [alternateFunction, channels]]) =>
        channels.flatMap((pins, index) =>
          pins
            .split(" ")
            .map(
              (pin) =>
                [
                  `${pin.replace("N", "")} ${alternateFunction}`,
                  { timer: this.timers[timer], index, isComplement: pin.endsWith("N") },
                ] as const,
            ),
        ),
      ),
    );
  }
}
