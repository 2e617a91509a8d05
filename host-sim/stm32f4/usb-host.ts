/** The far end of the USB cable: a charger, or a computer with a serial port that a program may open and close. */
import type { Alarm, Timeline } from "../cortex-m/timeline";
import { type UsbDevice, UsbEvent } from "./peripherals/usb";

export type UsbPlug = "none" | "charger" | "host";

/** Espruino's console. */
export const CONSOLE_ENDPOINT = 3;
export const SET_CONFIGURATION = 9;
const SET_ADDRESS = 5;
const PACKET_BYTES = 64;
const FRAME_SECONDS = 0.001;
/** About what a full packet takes at 12 Mbit/s. */
const PACKET_SECONDS = 50e-6;
/** In frames since the device appeared. USB 2.0, 7.1.7.3 and 7.1.7.5, asks for at least these waits. */
const RESET_AT = 100;
const RESET_ENDS_AT = 110;
const REQUESTS_FROM = 120;

export class UsbHost {
  /** Told each byte that the program with the open port reads. */
  onByte?: (byte: number) => void;
  /** The slowest clock at which the chip has ended an enumeration, or has been sent a frame. */
  slowestHz = Infinity;
  private plug: UsbPlug = "none";
  private isOpen = false;
  private age = 0;
  private requests: number[] = [];
  private awaitsAnswer = false;
  private toSend: number[] = [];
  private readonly nextFrame: Alarm;
  private readonly nextPacket: Alarm;
  private isPacketDue = false;

  constructor(
    private readonly timeline: Timeline,
    private readonly device: UsbDevice,
    private readonly driveSensePin: (high: boolean) => void,
    /** The board takes its only supply through the plug's 5 V. */
    private readonly alwaysHas5V: boolean,
  ) {
    this.nextFrame = timeline.alarm(() => this.startFrame());
    this.nextPacket = timeline.alarm(() => this.exchangePackets());
    device.onReady = () => this.expectPacket();
  }

  get plugged(): UsbPlug {
    return this.alwaysHas5V && this.plug === "none" ? "charger" : this.plug;
  }

  /** Enumerated, so that the port can be opened. */
  get isReady(): boolean {
    return this.age >= REQUESTS_FROM && this.requests.length === 0 && !this.awaitsAnswer;
  }

  /** A host's port starts as closed. */
  connect(plug: UsbPlug): void {
    [this.plug, this.age, this.isOpen, this.toSend] = [plug, 0, false, []];
    this.driveSensePin(this.plugged !== "none");
    this.device.set5V(this.plugged !== "none");
    this.nextFrame.set(plug === "host" ? this.timeline.now + FRAME_SECONDS : Infinity);
  }

  /** A host asks for the console's packets only while a program has its port open. It stays open through a reset. */
  setOpen(isOpen: boolean): void {
    this.isOpen = isOpen;
    this.expectPacket();
  }

  /** They go as fast as the firmware takes them. */
  send(bytes: Iterable<number>): void {
    for (const byte of bytes) this.toSend.push(byte);
    this.expectPacket();
  }

  private startFrame(): void {
    const { device, timeline } = this;
    this.nextFrame.set(timeline.now + FRAME_SECONDS);
    this.age = device.isAttached ? this.age + 1 : 0;
    if (this.age === RESET_AT) {
      [this.requests, this.awaitsAnswer] = [[SET_ADDRESS, SET_CONFIGURATION], false];
      device.raise(UsbEvent.RESET);
    }
    if (this.age < RESET_ENDS_AT) return;
    this.slowestHz = Math.min(this.slowestHz, timeline.hz);
    device.raise(this.age === RESET_ENDS_AT ? UsbEvent.ENUMERATED : UsbEvent.FRAME);
    if (this.age < REQUESTS_FROM || this.awaitsAnswer) return;
    const request = this.requests.shift();
    this.awaitsAnswer = request !== undefined;
    if (request) device.takeSetup([0, request, 1, 0, 0, 0, 0, 0]);
  }

  private expectPacket(): void {
    if (this.isPacketDue || this.plug !== "host") return;
    this.isPacketDue = true;
    this.nextPacket.set(this.timeline.now + PACKET_SECONDS);
  }

  private exchangePackets(): void {
    const { device, toSend } = this;
    this.isPacketDue = false;
    if (this.awaitsAnswer && device.givePacket(0)) {
      this.awaitsAnswer = false;
      this.expectPacket();
    }
    if (!this.isReady || !this.isOpen) return;
    for (const byte of device.givePacket(CONSOLE_ENDPOINT) ?? []) this.onByte?.(byte);
    if (toSend.length > 0 && device.takePacket(CONSOLE_ENDPOINT, toSend.slice(0, PACKET_BYTES)))
      toSend.splice(0, PACKET_BYTES);
  }
}
