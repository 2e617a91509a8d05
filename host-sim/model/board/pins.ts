/** Pins and the ADC. */
import { isTruthy, toFloat, toInt } from "../interpreter/convert";
import { itemsOf } from "../interpreter/iteration";
import { fieldOf } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Fault, isNumeric, isObject, List, option, Pin, type Value } from "../interpreter/values";
import { installClass, installGlobals, type Members } from "../library/install";
import type { Machine } from "../machine/machine";
import { type Facts, pinNamed } from "./facts";
import { HIGH, LOW, type Output, PULLED_UP } from "../../world/outputs";
import type { World } from "../../world/world";

const ADC_STEPS = 4096;
/** With no `freq`: an STM32's timer counts to 65,536 at about the core's speed. */
const PWM_HZ = { hardware: 1280, software: 50 };

export class Pins {
  private readonly all: Pin[];
  private readonly outputs = new Map<string, number>();
  private readonly modes = new Map<string, string>();
  private pulsesEndAt = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly machine: Machine,
    private readonly world: World,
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
    if (!this.outputs.has(pin.name) && !this.world.signals.pins.includes(pin.name))
      this.runtime.host.notModelled(
        `the level on ${pin.name}, which has no script and reads ${Number(level)}`,
      );
    return level;
  }

  read({ name }: Pin): boolean {
    const { seconds } = this.machine;
    const idle = (this.outputs.get(name) ?? Number(this.modes.get(name) === "input_pullup")) >= 0.5;
    return this.world.signals.digital(name, seconds) ?? idle;
  }

  write({ name }: Pin, level: number, hz?: number): void {
    this.outputs.set(name, level);
    this.world.outputs.set(name, this.outputOf(name, level, hz), this.machine.seconds);
  }

  private outputOf(name: string, level: number | undefined, hz?: number): Output | undefined {
    const mode = this.modes.get(name) ?? "auto";
    if (mode.startsWith("input") || mode === "analog") return mode === "input_pullup" ? PULLED_UP : undefined;
    if (level === undefined) return mode === "auto" ? undefined : LOW;
    if (hz) return { level, hz };
    return level ? (mode.includes("opendrain") ? PULLED_UP : HIGH) : LOW;
  }

  private setMode({ name }: Pin, mode: Value): void {
    if (mode === undefined) return void this.modes.delete(name);
    this.modes.set(name, textOf(this.runtime, mode));
    this.world.outputs.set(name, this.outputOf(name, this.outputs.get(name)), this.machine.seconds);
  }

  private pwm(pin: Pin, duty: number, options: Value): void {
    const usualHz = isTruthy(option(options, "forceSoft")) ? PWM_HZ.software : PWM_HZ.hardware;
    this.write(
      pin,
      Math.max(0, Math.min(duty || 0, 1)),
      Math.max(0, toFloat(option(options, "freq"))) || usualHz,
    );
  }

  private analogRead({ name }: Pin): number {
    return Math.min(Math.floor(this.world.measure(name) * ADC_STEPS), ADC_STEPS - 1) / ADC_STEPS;
  }

  /** Pulses follow one another in the background. One of no length waits for them. */
  private pulse(pin: Pin, level: Value, times: Value): void {
    const lengthsMs = (times instanceof List ? itemsOf(times) : [times]).map(toFloat);
    const seconds = lengthsMs.reduce((sum, ms) => sum + (ms || 0), 0) / 1000;
    if (seconds === 0) return this.machine.spin(this.pulsesEndAt - this.machine.seconds);
    this.pulsesEndAt = Math.max(this.pulsesEndAt, this.machine.seconds);
    [0, ...lengthsMs].forEach((ms, index) => {
      const bit = Number(isTruthy(level)) ^ (index & 1);
      this.outputs.set(pin.name, bit);
      this.world.outputs.plan(pin.name, this.outputOf(pin.name, bit), (this.pulsesEndAt += (ms || 0) / 1000));
    });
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
      mode: (pin, mode) => this.setMode(pin, mode),
      getMode: ({ name }) => this.modes.get(name) ?? (this.outputs.has(name) ? "output" : "input"),
      analog: (pin) => this.analogRead(pin),
      pwm: (pin, level, options) => this.pwm(pin, toFloat(level), options),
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
