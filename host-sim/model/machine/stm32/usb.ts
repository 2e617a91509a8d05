/**
 * The firmware's driver for USB (targetlibs/stm32usb/usbd_cdc_hid.c): a packet each way at each start of frame.
 * It is only for a host that keeps its port open.
 */
import { Received, Usb, USB_INTERRUPT, USB_START, UsbBit, UsbEvent } from "../../../stm32f4/peripherals/usb";
import { CONSOLE_ENDPOINT, SET_CONFIGURATION } from "../../../stm32f4/usb-host";
import type { Wire } from "../machine";
import { RECEIVE_BUFFER_BYTES, TRANSMIT_BUFFER_BYTES } from "../uart";
import * as reg from "./registers";
import type { Stm32Machine } from "./stm32-machine";

const GATE = 1 << 7;
const PRIORITY = 12;
const HANDLER_CYCLES = 400;
const PACKET_BYTES = 63;
const FRAME_SECONDS = 0.001;
const IN = Usb.IN + Usb.ENDPOINT_BYTES * CONSOLE_ENDPOINT;
const OUT = Usb.OUT + Usb.ENDPOINT_BYTES * CONSOLE_ENDPOINT;

export class UsbSerial implements Wire {
  private isConfigured = false;
  private outgoing: number[] = [];
  private received = "";
  private sent = "";

  constructor(private readonly machine: Stm32Machine) {
    machine.chip.usb.onByte = (byte) => (this.sent += String.fromCharCode(byte));
    machine.chip.usb.connect("host");
    machine.chip.usb.setOpen(true);
    machine.handle(USB_INTERRUPT, HANDLER_CYCLES, () => this.serve());
  }

  get queuedBytes(): number {
    this.machine.sync();
    return this.outgoing.length;
  }

  get nextArrival(): number {
    return this.received ? 0 : Infinity;
  }

  setup(): void {
    // USB has no baud rate.
  }

  write(text: string): void {
    const { machine } = this;
    for (let at = 0; at < text.length; at++) {
      machine.waitWhile(() => this.queuedBytes >= TRANSMIT_BUFFER_BYTES - 1, FRAME_SECONDS / 10);
      machine.meter.charge("sentChar");
      this.outgoing.push(text.charCodeAt(at));
    }
  }

  flush(): void {
    this.machine.waitWhile(() => this.queuedBytes > 0, FRAME_SECONDS / 10);
  }

  takeReceived(): string {
    const { received } = this;
    this.received = "";
    return received;
  }

  receive(text: string): void {
    this.machine.chip.usb.send(Buffer.from(text, "latin1"));
  }

  takeSent(): string {
    const { sent } = this;
    this.sent = "";
    return sent;
  }

  reset(): void {
    [this.outgoing, this.received, this.isConfigured] = [[], "", false];
    this.machine.spin(2 * FRAME_SECONDS);
    this.machine.openGates(reg.RCC_AHB2ENR, GATE);
    this.put(Usb.GINTMSK, -1);
    this.put(Usb.GAHBCFG, 1);
    this.put(Usb.GCCFG, UsbBit.POWERED | UsbBit.SENSES_5V);
    this.machine.enable(USB_INTERRUPT, PRIORITY);
    // The firmware keeps what is printed until it has a console. Here the boot code waits instead.
    this.machine.waitWhile(() => !this.machine.chip.usb.isReady, FRAME_SECONDS);
  }

  private serve(): void {
    const events = this.get(Usb.GINTSTS);
    this.put(Usb.GINTSTS, events);
    this.put(Usb.GOTGINT, -1);
    if (events & (UsbEvent.OTG | UsbEvent.RESET)) this.configure(false);
    while (this.get(Usb.GINTSTS) & UsbEvent.RECEIVED) this.takePacket();
    if (!(events & UsbEvent.FRAME) || !this.isConfigured) return;
    if (this.received.length < RECEIVE_BUFFER_BYTES / 2) this.put(OUT, UsbBit.ACTIVE | UsbBit.ENABLED);
    if (this.get(IN) & UsbBit.ENABLED) return;
    if (this.outgoing.length > 0) this.load(CONSOLE_ENDPOINT, this.outgoing.splice(0, PACKET_BYTES));
  }

  private takePacket(): void {
    const status = this.get(Usb.GRXSTSP);
    const length = (status >> 4) & 0x7ff;
    const words = Int32Array.from({ length: Math.ceil(length / 4) }, () => this.get(Usb.FIFO));
    const bytes = Buffer.from(words.buffer, 0, length);
    if (status >> 17 === Received.DATA) this.received += bytes.toString("latin1");
    if (status >> 17 !== Received.SETUP) return;
    if (bytes[1] === SET_CONFIGURATION) this.configure(true);
    this.load(0, []);
  }

  private configure(isConfigured: boolean): void {
    this.isConfigured = isConfigured;
    this.put(IN, isConfigured ? UsbBit.ACTIVE : 0);
  }

  private load(endpoint: number, bytes: number[]): void {
    const control = Usb.IN + Usb.ENDPOINT_BYTES * endpoint;
    const padded = Buffer.from([...bytes, 0, 0, 0]);
    this.put(control + Usb.SIZE, bytes.length);
    this.put(control, UsbBit.ACTIVE | UsbBit.ENABLED);
    for (let at = 0; at < bytes.length; at += 4) this.put(Usb.FIFO * (1 + endpoint), padded.readInt32LE(at));
  }

  private get(offset: number): number {
    return this.machine.chip.core.read(USB_START + offset);
  }

  private put(offset: number, value: number): void {
    this.machine.chip.core.write(USB_START + offset, value);
  }
}
