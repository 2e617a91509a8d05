/** The firmware's driver for one of the chip's serial ports: two buffers, and the interrupt that serves them. */
import type { SerialLine } from "../../../stm32f4/peripherals/serial-line";
import type { Wire } from "../machine";
import { BITS_PER_BYTE, RECEIVE_BUFFER_BYTES, TRANSMIT_BUFFER_BYTES } from "../uart";
import * as reg from "./registers";
import type { Stm32Machine } from "./stm32-machine";

export const USARTS = {
  Serial1: { start: 0x40011000, gates: reg.RCC_APB2ENR, gate: 1 << 4, interrupt: 37 },
  Serial2: { start: 0x40004400, gates: reg.RCC_APB1ENR, gate: 1 << 17, interrupt: 38 },
  Serial6: { start: 0x40011400, gates: reg.RCC_APB2ENR, gate: 1 << 5, interrupt: 71 },
};

const SR = 0x00;
const DR = 0x04;
const BRR = 0x08;
const CR1 = 0x0c;
const RECEIVED = 1 << 5;
const SENT = 1 << 6;
const HAS_ROOM = 1 << 7;
/** On in both directions, with an interrupt for each byte received. */
const RUNNING = 0x202c;
const PRIORITY = 6;
const HANDLER_CYCLES = 250;

export class Usart implements Wire {
  private outgoing: number[] = [];
  private received = "";
  private sent = "";
  private readonly place: (typeof USARTS)["Serial1"];
  private readonly line: SerialLine;

  constructor(
    private readonly machine: Stm32Machine,
    port: keyof typeof USARTS,
  ) {
    this.place = USARTS[port];
    this.line = machine.chip.serial[port];
    this.line.onByte = (byte) => (this.sent += String.fromCharCode(byte));
    machine.handle(this.place.interrupt, HANDLER_CYCLES, () => this.serve());
  }

  get queuedBytes(): number {
    this.machine.sync();
    return this.outgoing.length;
  }

  get nextArrival(): number {
    return this.received ? 0 : Infinity;
  }

  setup(baud: number): void {
    const { machine, place } = this;
    machine.sync();
    machine.openGates(place.gates, place.gate);
    const { pclk1, pclk2 } = machine.clocks.describe();
    machine.chip.core.write(
      place.start + BRR,
      Math.round((place.gates === reg.RCC_APB1ENR ? pclk1 : pclk2) / baud),
    );
    machine.change(place.start + CR1, RUNNING, RUNNING);
    machine.enable(place.interrupt, PRIORITY);
  }

  write(text: string): void {
    const { machine, place, line } = this;
    if (!(machine.chip.core.read(place.gates) & place.gate)) this.setup(line.baud);
    for (let at = 0; at < text.length; at++) {
      machine.waitWhile(() => this.queuedBytes >= TRANSMIT_BUFFER_BYTES - 1, BITS_PER_BYTE / line.baud);
      machine.meter.charge("sentChar");
      this.outgoing.push(text.charCodeAt(at));
      machine.change(place.start + CR1, HAS_ROOM, HAS_ROOM);
    }
    machine.sync();
  }

  flush(): void {
    const { machine, place, line } = this;
    const isOn = machine.chip.core.read(place.gates) & place.gate;
    const isSending = (): boolean =>
      this.queuedBytes > 0 || !(machine.chip.core.read(place.start + SR) & SENT);
    if (isOn) machine.waitWhile(isSending, 1 / line.baud);
  }

  takeReceived(): string {
    const { received } = this;
    this.received = "";
    return received;
  }

  receive(text: string): void {
    this.line.send(Buffer.from(text, "latin1"));
  }

  takeSent(): string {
    const { sent } = this;
    this.sent = "";
    return sent;
  }

  reset(): void {
    [this.outgoing, this.received] = [[], ""];
  }

  private serve(): void {
    const { machine } = this;
    const { core } = machine.chip;
    const { start } = this.place;
    const status = core.read(start + SR);
    if (status & RECEIVED) {
      const char = String.fromCharCode(core.read(start + DR) & 255);
      if (this.received.length < RECEIVE_BUFFER_BYTES) this.received += char;
    }
    if (!(status & core.read(start + CR1) & HAS_ROOM)) return;
    const byte = this.outgoing.shift();
    if (byte === undefined) machine.change(start + CR1, HAS_ROOM, 0);
    else core.write(start + DR, byte);
  }
}
