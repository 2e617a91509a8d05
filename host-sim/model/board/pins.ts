/** Pins and the ADC. */
import { isTruthy, toFloat, toInt } from "../interpreter/convert";
import { itemsOf } from "../interpreter/iteration";
import { fieldOf } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Fault, isNumeric, isObject, List, Pin, type Value } from "../interpreter/values";
import { installClass, installGlobals, type Members } from "../library/install";
import type { Machine } from "../machine/machine";
import { type Facts, pinNamed } from "./facts";
import type { Signals } from "../../world/signals";

const ADC_STEPS = 4096;

export class Pins {
  private readonly all: Pin[];
  private readonly outputs = new Map<string, number>();
  private readonly modes = new Map<string, string>();
  private pulsesEndAt = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly machine: Machine,
    private readonly signals: Signals,
    private readonly facts: Facts,
  ) {
    this.all = facts.pins.map(({ name }, number) => new Pin(name, number));
    this.install();
  }

  /** PWM and pulses need the clocks. */
  get isPulsing(): boolean {
    return (
      this.pulsesEndAt > this.machine.seconds ||
      [...this.outputs.values()].some((level) => level > 0 && level < 1)
    );
  }

  pinFor(value: Value): Pin {
    const name = typeof value === "string" ? pinNamed(this.facts, value) : undefined;
    const pin = isNumeric(value) ? this.all[toInt(value)] : this.all.find((each) => each.name === name);
    if (!pin) throw new Fault("Invalid pin");
    return pin;
  }

  isButton({ name }: Pin): boolean {
    return Object.entries(this.facts.pinAliases).some(
      ([alias, pin]) => alias.startsWith("BTN") && pin === name,
    );
  }

  /** For the program, which is told if it reads an input that nothing drives. */
  private readAsked(pin: Pin): boolean {
    const level = this.read(pin);
    if (!this.outputs.has(pin.name) && !this.signals.pins.includes(pin.name))
      this.runtime.host.notModelled(
        `the level on ${pin.name}, which has no script and reads ${Number(level)}`,
      );
    return level;
  }

  read({ name }: Pin): boolean {
    const idle = (this.outputs.get(name) ?? Number(this.modes.get(name) === "input_pullup")) >= 0.5;
    return this.signals.digital(name, this.machine.seconds) ?? idle;
  }

  private write({ name }: Pin, level: number): void {
    this.outputs.set(name, level);
  }

  private analogRead({ name }: Pin): number {
    const level = this.signals.analog(name, this.machine.seconds);
    if (level === undefined)
      this.runtime.host.notModelled(`the voltage on ${name}, which has no script and reads 0`);
    return Math.min(Math.floor((level ?? 0) * ADC_STEPS), ADC_STEPS - 1) / ADC_STEPS;
  }

  /** Pulses follow one another in the background. One of no length waits for them. */
  private pulse(pin: Pin, level: Value, times: Value): void {
    const lengthsMs = (times instanceof List ? itemsOf(times) : [times]).map(toFloat);
    const seconds = lengthsMs.reduce((sum, ms) => sum + (ms || 0), 0) / 1000;
    if (seconds === 0) return this.machine.spin(this.pulsesEndAt - this.machine.seconds);
    this.pulsesEndAt = Math.max(this.pulsesEndAt, this.machine.seconds) + seconds;
    this.write(pin, Number(isTruthy(level)) ^ (lengthsMs.length & 1));
  }

  private install(): void {
    const { runtime } = this;
    const actions: Record<string, (pin: Pin, ...args: Value[]) => Value | void> = {
      read: (pin) => this.readAsked(pin),
      write: (pin, level) => this.write(pin, Number(isTruthy(level))),
      set: (pin) => this.write(pin, 1),
      reset: (pin) => this.write(pin, 0),
      toggle: (pin) => (
        this.write(pin, Number(!this.outputs.get(pin.name))),
        this.outputs.get(pin.name) === 1
      ),
      mode: ({ name }, mode) =>
        void (mode === undefined ? this.modes.delete(name) : this.modes.set(name, textOf(runtime, mode))),
      getMode: ({ name }) => this.modes.get(name) ?? (this.outputs.has(name) ? "output" : "input"),
      analog: (pin) => this.analogRead(pin),
      pwm: (pin, level) => this.write(pin, toFloat(level)),
      pulse: (pin, level, times) => this.pulse(pin, level, times),
    };
    const methods: Members = {};
    for (const [name, action] of Object.entries(actions)) {
      methods[name] = function (...args) {
        return action(this as Pin, ...args);
      };
    }
    installClass(runtime, "Pin", {
      construct: (pin) => (pin === undefined ? pin : this.pinFor(pin)),
      methods,
    });

    const globalNames = {
      pinMode: "mode",
      getPinMode: "getMode",
      analogRead: "analog",
      analogWrite: "pwm",
      digitalPulse: "pulse",
    };
    for (const [name, action] of Object.entries(globalNames))
      installGlobals(runtime, { [name]: (pin, ...args) => actions[action](this.pinFor(pin), ...args) });
    for (const name of [...this.all.map((pin) => pin.name), ...Object.keys(this.facts.pinAliases)])
      runtime.globals.builtIns.set(name, this.pinFor(name));
    // In a list of pins, the first is the highest bit.
    const listOf = (pins: Value): Pin[] =>
      (pins instanceof List ? itemsOf(pins) : [pins]).map((pin) => this.pinFor(pin));
    // An object can stand in for a pin, as those of a port expander's module do.
    const callMethod = (pin: Value, name: string, args: Value[]): Value =>
      runtime.callBack(fieldOf(runtime, pin, name), pin, args);
    installGlobals(runtime, {
      HIGH: 1,
      LOW: 0,
      digitalRead: (pins) =>
        isObject(pins)
          ? toInt(callMethod(pins, "read", []))
          : listOf(pins).reduce((bits, pin) => bits * 2 + Number(this.readAsked(pin)), 0),
      digitalWrite: (pins, levels) => {
        const bits = levels === true ? -1 : toInt(levels);
        if (isObject(pins)) return void callMethod(pins, "write", [bits]);
        listOf(pins)
          .reverse()
          .forEach((pin, bit) =>
            this.write(pin, pins instanceof List ? (bits >> bit) & 1 : Number(bits !== 0)),
          );
      },
    });
  }
}
