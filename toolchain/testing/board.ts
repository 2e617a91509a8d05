/** The board that a user's test holds. It checks what the test gives it, and keeps the test's faults apart from the app's. */
import { inspect } from "node:util";
import { InputError } from "../../formats/input-error";
import { type Facts, pinNamed, serialPortsOf } from "../../host-sim/model/board/facts";
import {
  type Bytes,
  type I2CDevice,
  type I2CFailure,
  type OneWireDevice,
  padded,
  type SPIDevice,
} from "../../host-sim/world/devices";
import { linkTo } from "../../host-sim/world/spi";
import type { TestBoard, TestSummary } from "./contract";
import type { Listener, Remote } from "./session";

const LAST_I2C_ADDRESS = 0x7f;
const FAILURES: I2CFailure[] = ["no-acknowledge", "stuck-bus"];

/** What the board has sent so far. */
export class Heard {
  printed = "";
  readonly notices: string[] = [];
  readonly serial = new Map<string, string>();
  readonly listener: Listener = {
    onOutput: (line) => void (this.printed += `${line}\n`),
    onNotice: (sentence) => void this.notices.push(sentence),
    onSerial: (port, text) => void this.serial.set(port, (this.serial.get(port) ?? "") + text),
  };
}

export class SteppedBoard implements TestBoard {
  /** Whole nanoseconds, so that a million steps add up exactly. */
  private goalNs = 0;
  private state: "waiting" | "running" | "closed" = "waiting";
  private deviceError?: { thrown: unknown };
  private readonly pins = new Map<string, string>();

  constructor(
    private readonly remote: Remote,
    private readonly heard: Heard,
    private readonly facts: Facts,
  ) {}

  get seconds(): number {
    return this.state === "running" ? this.remote.seconds() : this.goalNs / 1e9;
  }

  get printed(): string {
    return this.heard.printed;
  }

  get notices(): string[] {
    return [...this.heard.notices];
  }

  async run(seconds: number): Promise<void> {
    if (!Number.isFinite(seconds) || seconds < 0)
      refuse(`run() takes seconds, such as 0.01, and was given ${shown(seconds)}.`);
    if (this.state === "running") refuse("A device cannot run the board. Call run() from the test.");
    const { session } = this;
    let failure;
    this.goalNs += Math.round(seconds * 1e9);
    this.state = "running";
    try {
      failure = session.runUntil(this.goalNs / 1e9);
    } finally {
      this.state = "waiting";
    }
    const { deviceError } = this;
    this.deviceError = undefined;
    if (deviceError) throw deviceError.thrown;
    if (failure) throw new Error([failure, ...this.heard.notices].join("\n"));
  }

  setPin(pin: string, level: number | boolean): void {
    const share = typeof level === "boolean" ? Number(level) : level;
    if (typeof share !== "number" || Number.isNaN(share))
      refuse(`setPin("${pin}") takes a level from 0 to 1, and was given ${shown(level)}.`);
    this.session.setPin(this.pinNamed(pin), Math.max(0, Math.min(share, 1)));
  }

  getPin(pin: string): number {
    return this.session.getPin(this.pinNamed(pin));
  }

  attachI2C(address: number, device: I2CDevice): void {
    if (typeof (device?.read ?? device?.write) !== "function")
      refuse("An I2C device needs a function read(count) or write(bytes).");
    this.session.attachI2C(checkedAddress(address), {
      write: this.guarded((bytes) => void device.write?.(bytes), undefined),
      read: this.guarded(
        (count) => padded(checkedBytes(device.read?.(count), "An I2C device's read()"), count),
        [],
      ),
    });
  }

  failI2C(address: number, failure: I2CFailure): void {
    if (!FAILURES.includes(failure))
      refuse(`An I2C device fails with "${FAILURES.join('" or "')}", and not with ${shown(failure)}.`);
    this.session.failI2C(checkedAddress(address), failure);
  }

  mendI2C(address: number): void {
    this.session.failI2C(checkedAddress(address), undefined);
  }

  attachSPI(selectPin: string | null, device: SPIDevice): void {
    if (typeof device?.transfer !== "function") refuse("An SPI device needs a function transfer(byte).");
    const { exchange, deselect } = linkTo(device);
    this.session.attachSPI(selectPin === null ? undefined : this.pinNamed(selectPin), {
      exchange: (bytes, isFirst) => padded(this.guarded(exchange, [])(bytes, isFirst), bytes.length),
      deselect: this.guarded(() => void deselect(), undefined),
    });
  }

  attachOneWire(pin: string, device: OneWireDevice): void {
    if (!/^[\da-f]{16}$/i.test(device?.rom) || typeof device.write !== "function")
      refuse("A OneWire device needs a rom of sixteen hexadecimal digits, and a function write(byte).");
    this.session.attachOneWire(this.pinNamed(pin), {
      rom: device.rom,
      select: this.guarded(() => void device.select?.(), undefined),
      write: this.guarded(
        (byte) => Array.from(checkedBytes(device.write(byte), "A OneWire device's write()")),
        [],
      ),
      hasAlarm: this.guarded(() => Boolean(device.hasAlarm?.()), false),
    });
  }

  detachOneWire(pin: string, device: OneWireDevice): void {
    this.session.detachOneWire(this.pinNamed(pin), device.rom);
  }

  type(text: string): void {
    this.session.send(byteString(text, "type()"));
  }

  writeSerial(port: string, data: string | Bytes): void {
    this.session.send(byteString(data, "writeSerial()"), this.portNamed(port));
  }

  readSerial(port: string): Buffer {
    const text = this.heard.serial.get(this.portNamed(port)) ?? "";
    this.heard.serial.delete(port);
    return Buffer.from(text, "latin1");
  }

  readFile(name: string): Buffer | undefined {
    const bytes = this.session.readFile(String(name));
    return bytes && Buffer.from(bytes);
  }

  summary(): TestSummary {
    return JSON.parse(JSON.stringify(this.session.summary()));
  }

  close(): void {
    if (this.state === "running") refuse("A device cannot close the board. Call close() from the test.");
    this.state = "closed";
    this.remote.close();
  }

  private get session(): Remote {
    return this.state === "closed" ? refuse("This board was closed. emulate() makes another.") : this.remote;
  }

  /** What a device throws must not unwind the emulator. It is kept for the test, and `run` throws it. */
  private guarded<Args extends unknown[], Result>(
    call: (...args: Args) => Result,
    standIn: Result,
  ): (...args: Args) => Result {
    return (...args) => {
      try {
        return call(...args);
      } catch (thrown) {
        this.deviceError ??= { thrown };
        return standIn;
      }
    };
  }

  private pinNamed(name: string): string {
    const { facts, pins } = this;
    if (pins.has(name)) return pins.get(name)!;
    const examples = [facts.pins[0].name, ...Object.keys(facts.pinAliases).slice(0, 1)].join('" or "');
    const pin =
      pinNamed(facts, String(name).toUpperCase()) ??
      refuse(`The board has no pin ${shown(name)}. Name one such as "${examples}".`);
    pins.set(name, pin);
    return pin;
  }

  private portNamed(name: string): string {
    const ports = serialPortsOf(this.facts).filter((port) => port.startsWith("Serial"));
    return ports.includes(name)
      ? name
      : refuse(`The board has no serial port ${shown(name)}. Name one of ${ports.join(", ")}.`);
  }
}

export function refuse(message: string): never {
  throw new InputError(message);
}

export function shown(value: unknown): string {
  return inspect(value, { depth: 0, breakLength: Infinity });
}

function checkedAddress(address: number): number {
  if (Number.isInteger(address) && address >= 0 && address <= LAST_I2C_ADDRESS) return address;
  return refuse(`${shown(address)} is no I2C address. Give a number of seven bits, such as 0x68.`);
}

function checkedBytes(bytes: Bytes | void, source: string): Bytes {
  if (bytes === undefined) return [];
  if (typeof bytes === "object" && typeof bytes?.length === "number") return bytes;
  return refuse(`${source} must give an array of bytes, and gave ${shown(bytes)}.`);
}

/** Text goes as UTF-8. */
function byteString(data: string | Bytes, method: string): string {
  if (typeof data !== "string" && typeof data?.length !== "number")
    refuse(`${method} takes text or bytes, and was given ${shown(data)}.`);
  return (typeof data === "string" ? Buffer.from(data) : Buffer.from(Array.from(data))).toString("latin1");
}
