/**
 * A session on the model of Espruino. The model keeps the program's place on the host's own stack, so to stop in the
 * middle of a long job, as the real firmware does, it needs a thread of its own.
 */
import { once } from "node:events";
import { dirname, join } from "node:path";
import { MessageChannel, Worker } from "node:worker_threads";
import type { I2CDevice, I2CFailure, OneWireDevice } from "../../host-sim/world/devices";
import type { SpiLink } from "../../host-sim/world/spi";
import type { Build } from "../build/build";
import type { RunSummary } from "../run/run-build";
import type { ModelThreadData } from "./model-thread";
import { type Handlers, Relay, type RelayEnd } from "./relay";
import type { Listener, Remote, SessionOptions } from "./session";

/** The built file, also where this one runs from source. */
const THREAD = join(
  dirname(require.resolve("espruino-dvs/package.json")),
  "dist/toolchain/testing/model-thread.js",
);
const abandoned = new FinalizationRegistry((worker: Worker) => void worker.terminate());

export class ModelSession implements Remote {
  private readonly relay: Relay;
  private readonly devices: object[] = [];
  /** Valid until the model next runs. */
  private levels = new Map<string, number>();
  private arrival?: { failure?: string };

  private constructor(
    private readonly worker: Worker,
    end: RelayEnd,
    build: Build,
    listener: Listener,
  ) {
    this.relay = new Relay(end, {
      ...listener,
      placeOf: (stack) => build.placeOf(stack),
      device: (index, method, args) => {
        this.levels.clear();
        return (this.devices[index] as Handlers)[method](...args);
      },
      arrived: (failure, levels) => ((this.levels = new Map(levels)), (this.arrival = { failure })),
    });
    abandoned.register(this, worker);
  }

  static async start(build: Build, options: SessionOptions, listener: Listener): Promise<ModelSession> {
    const { port1, port2 } = new MessageChannel();
    const turn = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)).fill(1);
    const data = Object.entries(build).filter(([, value]) => typeof value !== "function");
    const workerData: ModelThreadData = {
      end: { port: port2, turn, side: 1 },
      build: Object.fromEntries(data) as Build,
      options,
    };
    const worker = new Worker(THREAD, { workerData, transferList: [port2], execArgv: [] });
    await once(worker, "message");
    worker.unref();
    const session = new ModelSession(worker, { port: port1, turn, side: 0 }, build, listener);
    session.relay.awaitTurn();
    return session;
  }

  runUntil(seconds: number): string | undefined {
    this.relay.tell("runUntil", seconds);
    this.levels.clear();
    this.arrival = undefined;
    this.relay.waitUntil(() => this.arrival !== undefined);
    return this.arrival!.failure;
  }

  seconds(): number {
    return this.relay.ask("call", "seconds", []);
  }

  setPin(pin: string, level: number): void {
    this.levels.delete(pin);
    this.relay.tell("call", "setPin", [pin, level]);
  }

  getPin(pin: string): number {
    if (!this.levels.has(pin)) this.levels.set(pin, this.relay.ask("call", "getPin", [pin]));
    return this.levels.get(pin)!;
  }

  attachI2C(address: number, device: I2CDevice): void {
    this.relay.tell("attachI2C", address, this.numberOf(device));
  }

  failI2C(address: number, failure: I2CFailure | undefined): void {
    this.relay.tell("call", "failI2C", [address, failure]);
  }

  attachSPI(selectPin: string | undefined, link: SpiLink): void {
    this.relay.tell("attachSPI", selectPin, this.numberOf(link));
  }

  attachOneWire(pin: string, device: OneWireDevice): void {
    this.relay.tell("attachOneWire", pin, this.numberOf(device), device.rom);
  }

  detachOneWire(pin: string, rom: string): void {
    this.relay.tell("call", "detachOneWire", [pin, rom]);
  }

  send(bytes: string, port?: string): void {
    this.relay.tell("call", "send", [bytes, port]);
  }

  readFile(name: string): Uint8Array | undefined {
    return this.relay.ask("call", "readFile", [name]);
  }

  summary(): RunSummary {
    return this.relay.ask("call", "summary", []);
  }

  close(): void {
    void this.worker.terminate();
  }

  private numberOf(device: object): number {
    return this.devices.push(device) - 1;
  }
}
