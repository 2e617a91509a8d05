/** Espruino from one reset to the next: the interpreter, its timers, and the loop that runs when it is idle. */
import { blocksInUse } from "../interpreter/heap";
import { BuiltInProperty } from "../interpreter/properties";
import { Abort, type Host, Runtime, type Site } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { evaluate } from "../interpreter/translator";
import { Callable, List, objectOf, option, type Thing, type Value } from "../interpreter/values";
import type { Canvas } from "../library/canvas";
import { callListeners, listenersOf } from "../library/events";
import { installGraphics } from "../library/graphics";
import { installHelpers } from "../library/helpers";
import { inspect } from "../library/inspect";
import { installGlobals, builtIn } from "../library/install";
import { installLanguage } from "../library/language";
import { fitToFirmware } from "../library/stand-ins";
import { installStorage } from "../library/storage";
import { Crash, type Machine, type Wire } from "../machine/machine";
import { installNative, type Native } from "../native";
import { installBuses } from "./buses";
import { Console } from "./console";
import type { Facts } from "./facts";
import { HardwareTimers } from "./hardware-timers";
import { Idle } from "./idle";
import { installModules } from "./modules";
import { installOneWire } from "./one-wire";
import { Pins } from "./pins";
import { SerialPorts } from "./serial-ports";
import type { World } from "../../world/world";
import { installSystem } from "./system";
import { Timeouts } from "./timeouts";
import { Watches } from "./watches";

/** What outlasts a reset. */
export interface Hardware {
  facts: Facts;
  machine: Machine;
  /** The port that has the console at boot, and that the host listens to. */
  uart: Wire;
  world: World;
  files: Map<string, string>;
  random(): number;
  /** How long code may run without going idle. */
  patienceSeconds: number;
  notModelled(what: string, site: Site | undefined): void;
  uncaught(message: string, stack: string): void;
}

export const BOOT_FILE = ".bootcde";
/** A board's calendar starts on 1 January 2000. */
const FIRST_WALL_SECONDS = 946_684_800;
/** Those built with SAVE_ON_FLASH_MATH. */
const ROUGH_MATHS_BOARDS = ["PICO_R1_3", "BANGLEJS", "ESP8266_BOARD"];
/** One turn of the idle loop, which follows each interrupt and each event. Measured on the emulated Pico. */
const IDLE_LOOP_CYCLES = 3800;

export class Firmware implements Host {
  readonly runtime: Runtime;
  readonly console: Console;
  readonly timers: HardwareTimers;
  readonly timeouts: Timeouts;
  readonly idle: Idle;
  readonly native: Native;
  readonly errorFlags: string[] = [];
  readonly ports: SerialPorts;
  /** The largest `Graphics` buffer that the program has made, and of equal ones the last. */
  screen?: Canvas;
  mayStop = false;
  /** When the interpreter last left its idle loop. */
  wokeAt = 0;
  /** Why this firmware runs no more. */
  end?:
    { reason: "reset" } | { reason: "load"; file: string } | { reason: "stuck"; site?: Site; cause?: string };
  private readonly machine: Machine;
  private readonly pins: Pins;
  private readonly watches: Watches;
  private readonly modules: Thing;
  /** The file that `load` or `reset` has asked for. */
  private nextFile?: string;
  private wallOffset = FIRST_WALL_SECONDS;
  private idledAt = 0;

  constructor(readonly hardware: Hardware) {
    const { machine, world, facts, files, random } = hardware;
    const wallSeconds = (): number => this.wallSeconds();
    const runtime = (this.runtime = new Runtime(machine.meter, this));
    this.machine = machine;
    this.ports = new SerialPorts(runtime, hardware);
    this.console = new Console((text) => this.ports.console?.wire.write(text));
    this.timers = new HardwareTimers(machine, () => this.lookAgain());
    this.timeouts = new Timeouts(machine);
    this.idle = new Idle(machine);
    this.pins = new Pins(runtime, machine, world, facts);
    this.watches = new Watches(runtime, machine, this.pins, wallSeconds);
    this.modules = installModules(runtime, facts, files);
    installLanguage(runtime, { random, wallSeconds, hasRoughMaths: ROUGH_MATHS_BOARDS.includes(facts.id) });
    installHelpers(runtime);
    installGraphics(runtime, (canvas) => {
      const { width = 0, height = 0 } = this.screen ?? {};
      if (canvas.width * canvas.height >= width * height) this.screen = canvas;
    });
    installStorage(runtime, files, facts.storageBytes);
    installBuses(runtime, machine, world, this.pins);
    installOneWire(runtime, machine, world, this.pins);
    installGlobals(runtime, this.timeouts.functions());
    this.native = installNative(runtime, machine);
    installSystem(this);
    fitToFirmware(runtime, facts);
    const hiddenRoot = (): Value => objectOf({ timers: this.timeouts.listed(this.idledAt) });
    runtime.globals.builtIns.set("\xff", new BuiltInProperty(builtIn("hidden root", hiddenRoot)));
  }

  /** Tells `listener` of every call of a function that is now in the global array `name`. */
  watchCalls(name: string, listener: (index: number, args: Value[]) => void): void {
    const list = this.runtime.globals.object.field(name);
    if (!(list instanceof List)) return;
    list.items.forEach((member, index) => {
      if (!(member instanceof Callable)) return;
      const { code } = member;
      member.code = {
        ...code,
        run: (callee, self, args) => (listener(index, args), code.run(callee, self, args)),
      };
    });
  }

  boot(file: string): void {
    const { runtime, console } = this;
    this.fromIdle(() => evaluate(runtime, this.hardware.files.get(file) ?? "", file));
    this.announce("init");
    const onInit = runtime.globals.object.field("onInit");
    if (onInit === undefined) return;
    if (console.echo) console.print("Running onInit()...\n");
    this.call(onInit, []);
  }

  /** Handles all that is due, or else sleeps, until `limit` at the latest. */
  step(limit: number): void {
    const { machine, idle, timers, ports } = this;
    try {
      idle.feedWatchdog();
      if (machine.wantsReset) this.reboot();
      if (idle.state) {
        const isDeaf = idle.state === "stop";
        idle.sleepOn(limit, Math.min(machine.edges.nextAt, isDeaf ? Infinity : ports.nextAt));
        if (isDeaf) ports.dropArrived();
        return;
      }
      machine.meter.cycles += IDLE_LOOP_CYCLES;
      this.idledAt = machine.seconds;
      timers.freeSlots();
      const wakeAt = Math.min(timers.nextAt, this.timeouts.nextAt, this.watches.nextAt);
      const isBusy = this.runtime.queue.length > 0 || this.nextFile !== undefined;
      if (isBusy || Math.min(wakeAt, machine.edges.nextAt, ports.nextAt) <= machine.seconds)
        return this.runDue();
      this.console.showPrompt();
      const mayStop = this.mayStop && timers.nextAt === Infinity && !this.pins.isPulsing;
      idle.fallAsleep({ wakeAt, mayStop, isSending: ports.isSending });
    } catch (thrown) {
      if (thrown instanceof Crash) this.end = { reason: "stuck", cause: thrown.message };
      else if (!(thrown instanceof Abort)) throw thrown;
    }
  }

  private runDue(): void {
    const { runtime } = this;
    const call = this.call.bind(this);
    const obey = (command: string): string | undefined =>
      this.fromIdle(() => inspect(runtime, evaluate(runtime, command, "REPL")));
    this.timers.runCallbacks((action) => call(action, []));
    this.watches.runDue(call);
    this.ports.deliver((text) => this.console.take(text, obey), call);
    this.timeouts.runDue(call);
    this.runQueue();
    runtime.takeLeftException();
    if (this.nextFile === undefined) return;
    this.announce("kill");
    this.watches.clear();
    this.end ??= { reason: "load", file: this.nextFile };
  }

  /** Starts afresh from that file once the interpreter is idle. The chip is not reset. */
  restart(file = BOOT_FILE): void {
    this.nextFile = file;
  }

  catchUp(betweenStatements: boolean, site?: Site): void {
    const { machine, runtime, timers } = this;
    if (machine.wantsReset) this.reboot();
    // A watchdog gets its chance first.
    const stuckAt = this.wokeAt + this.hardware.patienceSeconds + this.idle.watchdogSeconds;
    if (machine.seconds >= stuckAt) {
      this.end = { reason: "stuck", site: site ?? runtime.calls.at(-1) };
      throw new Abort();
    }
    runtime.dueCycles = machine.cyclesAt(stuckAt);
    if (betweenStatements) timers.runCallbacks((action) => this.interruptWith(action));
    runtime.dueCycles = Math.min(runtime.dueCycles, machine.cyclesAt(timers.nextAt));
  }

  /** A timer, the watchdog or the clock has changed, so the next statement has to work out what is due when. */
  lookAgain(): void {
    this.runtime.dueCycles = 0;
  }

  notModelled(what: string): void {
    this.hardware.notModelled(what, this.runtime.calls.at(-1));
  }

  print(line: string): void {
    this.console.print(`${line}\n`);
  }

  warn(text: string): void {
    this.print(`WARNING: ${text}`);
  }

  onHostError(error: Error): void {
    if (!(error instanceof Crash)) return;
    this.end = { reason: "stuck", site: this.runtime.calls.at(-1), cause: error.message };
    throw new Abort();
  }

  onOutOfMemory(): void {
    const self = this.runtime.classes.named("E").maker;
    const action = listenersOf(self, "errorFlag");
    if (this.errorFlags.length > 0) return;
    this.errorFlags.push("LOW_MEMORY", "MEMORY");
    if (action) this.runtime.queue.push({ action, self, args: [new List([...this.errorFlags])] });
  }

  onFault(): void {
    this.console.erasePrompt();
  }

  wallSeconds(): number {
    return this.wallOffset + this.machine.seconds;
  }

  setWallSeconds(seconds: number): void {
    this.wallOffset = seconds - this.machine.seconds;
  }

  reboot(): never {
    this.end = { reason: "reset" };
    throw new Abort();
  }

  blocksInUse(): number {
    return blocksInUse([
      this.runtime.globals.object,
      this.modules,
      ...this.timeouts.held,
      ...this.watches.held,
      ...this.native.held(),
    ]);
  }

  /** Calls that are queued meanwhile run too, before any timer. So a chain of them that never ends is a hang. */
  private runQueue(): void {
    const since = this.machine.seconds;
    for (let next; !this.end && (next = this.runtime.queue.shift());)
      this.call(next.action, next.args, next.self, since);
  }

  private announce(event: "init" | "kill"): void {
    const emitter = this.runtime.classes.named("E").maker;
    const listeners = listenersOf(emitter, event);
    if (listeners) this.call(listeners, [], emitter);
  }

  private call(action: Value, args: Value[], self?: Value, since?: number): void {
    this.machine.meter.charge("event");
    this.fromIdle(() => callListeners(this.runtime, action, self, args), since);
  }

  /** An exception in a timer's callback is printed, and the code that it interrupted goes on. */
  private interruptWith(action: Value): void {
    this.machine.meter.charge("interrupt");
    try {
      this.runtime.callBack(action, undefined, []);
    } catch (thrown) {
      this.report(this.runtime.caught(thrown));
    }
  }

  private fromIdle<Result>(action: () => Result, since = this.machine.seconds): Result | undefined {
    if (this.end) return undefined;
    this.wokeAt = since;
    this.lookAgain();
    try {
      try {
        return action();
      } catch (thrown) {
        this.handle(this.runtime.caught(thrown));
      }
    } catch (thrown) {
      if (thrown instanceof Error) throw thrown;
      if (!(thrown instanceof Abort)) this.report(thrown as Value);
      else if (thrown.error) {
        this.console.print("Execution Interrupted during event processing.\n");
        this.report(thrown.error);
      }
    }
    return undefined;
  }

  private handle(error: Value): void {
    const emitter = this.runtime.classes.named("process").maker;
    const listeners = listenersOf(emitter, "uncaughtException");
    if (listeners) callListeners(this.runtime, listeners, emitter, [error]);
    else this.report(error);
  }

  private report(error: Value): void {
    const [message, stack] = [error, option(error, "stack") ?? ""].map((each) => {
      try {
        return textOf(this.runtime, each);
      } catch {
        // Its `toString` has thrown in its turn.
        return "undefined";
      }
    });
    this.hardware.uncaught(message, stack);
    this.console.print(`Uncaught ${message}\n${stack}`);
  }
}
