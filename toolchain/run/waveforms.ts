/** `dvs run --vcd`: what a logic analyser would see of a run, with the running task and the clock speed beside it. */
import type { Frame } from "../../formats/frame-log";
import { type Change, TICK_SECONDS, type Trace, vcdText } from "../../formats/vcd";
import { factsOf } from "../../host-sim/model/board/facts";
import type { PowerMeter } from "../../host-sim/model/machine/power-meter";
import type { Output } from "../../host-sim/world/outputs";
import type { World } from "../../host-sim/world/world";
import type { Build } from "../build/build";

/** Faster PWM cannot be drawn in the file's ticks, and has only its duty. */
const MOST_PWM_HZ = 0.1 / TICK_SECONDS;
/** PWM whose frequency changes by more than this share starts a new period. */
const NEW_FREQUENCY = 0.1;

type OutputChange = [seconds: number, output: Output | undefined];

export class Waveforms {
  private readonly outputs = new Map<string, OutputChange[]>();
  private readonly voltages = new Map<string, Change[]>();
  private readonly jobs = new Map<string, Change[]>();
  private readonly speeds: Change[] = [];
  private readonly sleeps: Change[] = [];

  constructor(
    private readonly build: Build,
    private readonly world: World,
    meter: PowerMeter,
  ) {
    world.outputs.listen((pin, output, at) => listIn(this.outputs, pin).push([at, output]));
    world.onAnalog = (pin, level, at) => listIn(this.voltages, pin).push([at, level]);
    meter.onStretch = (state, hz, from) => {
      if (this.speeds.at(-1)?.[1] !== hz) this.speeds.push([from, hz]);
      if (this.sleeps.at(-1)?.[1] !== Number(state !== "run"))
        this.sleeps.push([from, Number(state !== "run")]);
    };
  }

  /** Times are seconds from power-up. */
  addFrame({ jobs }: Frame, releasedAt: number): void {
    for (const { task, slices } of jobs)
      for (const { start, end } of slices)
        listIn(this.jobs, task).push([releasedAt + start, 1], [releasedAt + end, 0]);
  }

  text(from: number, until: number): Iterable<string> {
    const { build, world, speeds } = this;
    const { pins, pinAliases } = factsOf(build.board);
    world.outputs.catchUp(until);
    const pinTraces = pins.flatMap(({ name }) => {
      const aliases = Object.keys(pinAliases).filter((alias) => pinAliases[alias] === name);
      return [name, ...aliases].flatMap((shownAs) => this.tracesOf(name, shownAs, from, until));
    });
    const traces = [
      ...pinTraces,
      ...build.tasks.map((task) =>
        wire(
          `task_${task}`,
          listIn(this.jobs, task).sort(([a], [b]) => a - b),
        ),
      ),
      ...build.board.points.map(({ hz }) =>
        wire(
          `clock_${hz / 1e6}MHz`,
          speeds.map(([at, speed]) => [at, Number(speed === hz)]),
        ),
      ),
      wire("asleep", this.sleeps),
      real(
        "clock_MHz",
        speeds.map(([at, hz]) => [at, hz / 1e6]),
      ),
    ];
    return vcdText(traces, from, until);
  }

  private tracesOf(pin: string, name: string, from: number, until: number): Trace[] {
    const outputs = this.outputs.get(pin) ?? [];
    const voltages = this.voltages.get(pin);
    const isScripted = this.world.signals.pins.includes(pin);
    const traces: Trace[] = [];
    if (outputs.some(([, output]) => output && !(isScripted && output.isWeak)))
      traces.push(wire(name, edgesOf(outputs, until)));
    else if (isScripted) traces.push(wire(name, this.scriptOf(pin, from, until)));
    if (outputs.some(([, output]) => output?.hz))
      traces.push(
        real(
          `${name}_duty`,
          outputs.map(([at, output]) => [at, output?.level ?? 0]),
        ),
      );
    if (voltages) traces.push(real(`${name}_read`, voltages));
    return traces;
  }

  private *scriptOf(pin: string, from: number, until: number): Generator<Change> {
    const { signals } = this.world;
    for (let at = from; at < until; at = signals.nextStep(pin, at))
      yield [at, Number(signals.digital(pin, at))];
  }
}

/** The emulator keeps PWM as a duty and a frequency. Its edges are drawn from those, with a new duty from the next period on. */
function* edgesOf(changes: OutputChange[], until: number): Generator<Change> {
  let period: { hz: number; fallsAt: number; endsAt: number } | undefined;
  for (const [index, [at, output]] of changes.entries()) {
    const { level = 0, hz = Infinity } = output ?? {};
    const endsAt = changes[index + 1]?.[0] ?? until;
    if (hz > MOST_PWM_HZ) {
      period = undefined;
      yield [at, Math.round(level)];
      continue;
    }
    if (!period || Math.abs(hz / period.hz - 1) > NEW_FREQUENCY)
      period = { hz, fallsAt: Infinity, endsAt: at };
    for (;;) {
      if (period.fallsAt < endsAt) yield [period.fallsAt, 0];
      if (period.fallsAt < endsAt) period.fallsAt = Infinity;
      const start: number = period.endsAt;
      if (start >= endsAt) break;
      yield [start, 1];
      period = { hz, fallsAt: start + level / hz, endsAt: start + 1 / hz };
    }
  }
}

function wire(name: string, changes: Iterable<Change>): Trace {
  return { name, kind: "wire", changes };
}

function real(name: string, changes: Iterable<Change>): Trace {
  return { name, kind: "real", changes };
}

function listIn<Item>(lists: Map<string, Item[]>, key: string): Item[] {
  if (!lists.has(key)) lists.set(key, []);
  return lists.get(key)!;
}
