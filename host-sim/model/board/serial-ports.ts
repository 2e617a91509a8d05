/** The serial ports, and which of them has the console. */
import { toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { convertToText, textOf } from "../interpreter/text";
import { isObject, type Thing, type Value } from "../interpreter/values";
import { listenersOf, UNREAD } from "../library/events";
import { byteString, installClass, privateState } from "../library/install";
import type { Wire } from "../machine/machine";
import { serialPortsOf } from "./facts";
import type { Hardware } from "./firmware";
import type { SerialStep } from "../../world/signals";

const DEFAULT_BAUD = 9600;
/** What a port keeps while nobody listens. */
const UNREAD_BYTES = 512;
const LOOPED: Record<string, string> = { LoopbackA: "LoopbackB", LoopbackB: "LoopbackA" };

interface Port {
  name: string;
  object: Thing;
  wire: Wire;
  /** A UART hears nothing before its `setup`. */
  isOpen: boolean;
  injected: string;
  /** What the script has yet to send. */
  script: Iterator<SerialStep>;
  nextStep?: SerialStep;
}

export class SerialPorts {
  /** Undefined when the program has turned the console off. */
  console?: Port;
  private readonly ports: Port[];
  /** Those that the program has written to, other than the one that the host listens to. */
  private readonly written = new Set<Port>();

  constructor(
    private readonly runtime: Runtime,
    private readonly hardware: Hardware,
  ) {
    const { facts } = hardware;
    const { signals } = hardware.world;
    this.ports = serialPortsOf(facts).map((name) => {
      const port = this.portFor(name, runtime.classes.instanceOf("Serial"));
      runtime.globals.builtIns.set(name, port.object);
      // What came before this boot is gone.
      do port.nextStep = port.script.next().value;
      while (port.nextStep && signals.startsAt + port.nextStep.at < hardware.machine.seconds);
      return port;
    });
    this.console = this.ports.find(({ wire }) => wire === hardware.uart);
    this.install();
  }

  /** When a port next has something for the program. */
  get nextAt(): number {
    const { startsAt } = this.hardware.world.signals;
    const times = this.ports.map(({ wire, injected, nextStep }) =>
      injected ? 0 : Math.min(wire.nextArrival, startsAt + (nextStep?.at ?? Infinity)),
    );
    return Math.min(...times);
  }

  get isSending(): boolean {
    return this.ports.some(({ wire }) => wire.queuedBytes > 0);
  }

  /** Hands what has arrived to the console or to the port's listeners, or keeps it for `read`. */
  deliver(
    toConsole: (text: string) => void,
    call: (action: Value, args: Value[], self: Value) => void,
  ): void {
    for (const port of this.ports) {
      const text = this.takeArrived(port);
      if (!text) continue;
      const listeners = listenersOf(port.object, "data");
      if (port === this.console) toConsole(text);
      else if (listeners) call(listeners, [text], port.object);
      else port.object.put(UNREAD, (unreadOf(port.object) + text).slice(0, UNREAD_BYTES));
    }
  }

  /** Tells the world what has reached the far ends. */
  passOnSent(): void {
    for (const { name, wire } of this.written) {
      const text = wire.takeSent();
      if (text) this.hardware.world.onSerial?.(name, text);
    }
  }

  /** With the clocks stopped, no port hears anything. */
  dropArrived(): void {
    const { machine, world } = this.hardware;
    // The chip's own ports are deaf by themselves, and keep what came just before.
    for (const port of this.ports)
      if (!machine.scriptedPorts.includes(port.name) && this.takeArrived(port))
        world.signals.noteUnheard(port.name, machine.seconds);
  }

  private takeArrived(port: Port): string {
    const { machine } = this.hardware;
    const { signals } = this.hardware.world;
    for (
      ;
      port.nextStep && signals.startsAt + port.nextStep.at <= machine.seconds;
      port.nextStep = port.script.next().value
    ) {
      if (port.isOpen)
        port.wire.receive(
          Buffer.from(port.nextStep.bytes).toString("latin1"),
          signals.startsAt + port.nextStep.at,
        );
    }
    const text = port.injected + port.wire.takeReceived();
    port.injected = "";
    return text;
  }

  private portFor(name: string, object: Thing): Port {
    const { machine, uart, world } = this.hardware;
    const wire = machine.wire(name);
    const script = machine.scriptedPorts.includes(name) ? [].values() : world.signals.arrivals(name);
    return { name, object, wire, isOpen: wire === uart || !name.startsWith("Serial"), injected: "", script };
  }

  private install(): void {
    const { runtime, ports, hardware } = this;
    const portOf = privateState(
      (object) =>
        ports.find((port) => port.object === object) ?? this.portFor("Serial in software", object as Thing),
    );
    const send = (object: Value, text: string): void => {
      const { name, wire } = portOf(object);
      const twin = ports.find((port) => port.name === LOOPED[name]);
      if (twin) twin.injected += text;
      else wire.write(text);
      if (wire !== hardware.uart) this.written.add(portOf(object));
    };
    const unreadAsked = (object: Value): string => {
      const { name } = portOf(object);
      const isUnwired = !hardware.world.onSerial && hardware.world.signals.arrivals(name).next().done;
      if (!LOOPED[name] && isUnwired && !unreadOf(object as Thing))
        runtime.host.notModelled(`what arrives on ${name}, which has no script`);
      return unreadOf(object as Thing);
    };
    const moveConsole = (to: Value): void => {
      this.console = isObject(to) ? portOf(to) : ports.find(({ name }) => name === textOf(runtime, to));
      if (this.console && this.console.wire !== this.hardware.uart)
        runtime.host.notModelled(`a console on ${this.console.name}, where nothing reads it`);
    };
    installClass(runtime, "E", {
      statics: { getConsole: () => this.console?.name ?? null, setConsole: moveConsole },
    });
    installClass(runtime, "Serial", {
      construct: () => runtime.classes.instanceOf("Serial"),
      methods: {
        setup(baud) {
          Object.assign(portOf(this), { isOpen: true }).wire.setup(toInt(baud) || DEFAULT_BAUD);
        },
        unsetup() {
          portOf(this).isOpen = false;
        },
        setConsole() {
          moveConsole(this);
        },
        isConnected() {
          return portOf(this).name.startsWith("Serial") || portOf(this).wire === hardware.uart;
        },
        write(...data) {
          send(this, byteString(runtime, ...data));
        },
        print(value) {
          send(this, convertToText(runtime, value));
        },
        println(value) {
          send(this, `${convertToText(runtime, value)}\r\n`);
        },
        flush() {
          portOf(this).wire.flush();
        },
        inject(...data) {
          portOf(this).injected += byteString(runtime, ...data);
        },
        available() {
          return unreadAsked(this).length;
        },
        read(count) {
          const unread = unreadAsked(this);
          const length = toInt(count) > 0 ? toInt(count) : unread.length;
          if (length < unread.length) (this as Thing).put(UNREAD, unread.slice(length));
          else (this as Thing).remove(UNREAD);
          return unread.slice(0, length);
        },
      },
    });
  }
}

function unreadOf(port: Thing): string {
  return String(port.field(UNREAD) ?? "");
}
