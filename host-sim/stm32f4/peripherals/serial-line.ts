/** The wires of a serial port and the device at their far end, which keeps a baud rate of its own. */
import type { Alarm, Timeline } from "../../cortex-m/timeline";
import type { Usart } from "./usart";

/** A receiver samples each bit near its middle, so a byte survives this much drift, in bits. */
const MOST_SLIP = 0.4;
const GARBLED = "?".charCodeAt(0);

export class SerialLine {
  baud = 9600;
  /** The far end takes on the rate that the port is set to. It does not follow a change of the port's clock. */
  followsPort = true;
  /** Told each byte that reaches the far end. */
  onByte?: (byte: number) => void;
  /** Told of each byte that is lost because the port was set up, but had no clock. */
  onUnheard?: () => void;
  private startedUnclocked = false;
  /** `garbled` counts both ways. `lost` counts those sent to the chip that were garbled, overrun or unheard. */
  readonly counts = { garbled: 0, sent: 0, lost: 0 };
  private queue: number[] = [];
  private position = 0;
  private startTick = 0;
  private readonly byteEnds: Alarm;

  constructor(
    private readonly timeline: Timeline,
    private readonly port: Usart,
  ) {
    this.byteEnds = timeline.alarm(() => this.endByte());
  }

  /** Bytes that the far end has yet to finish sending. */
  get backlog(): number {
    return this.queue.length - this.position;
  }

  /** Sends to the chip, without a pause, after whatever is still waiting. */
  send(bytes: Iterable<number>): void {
    const wasIdle = this.backlog === 0;
    for (const byte of bytes) this.queue.push(byte);
    if (wasIdle) this.startByte();
  }

  notePortBaud(baud: number): void {
    if (this.followsPort) this.baud = baud;
  }

  /** A byte from the chip, which ended `slip` bits away from where the far end expected. */
  deliver(byte: number, slip: number): void {
    const heard = this.heard(byte, slip);
    this.onByte?.(heard);
  }

  private heard(byte: number, slip: number): number {
    if (Math.abs(slip) < MOST_SLIP) return byte;
    this.counts.garbled++;
    return GARBLED;
  }

  private startByte(): void {
    if (this.backlog === 0) {
      [this.queue, this.position] = [[], 0];
      return;
    }
    this.startTick = this.port.clock.ticks;
    this.startedUnclocked = this.port.clock.hz === 0;
    this.byteEnds.set(this.timeline.now + this.port.bitsPerByte / this.baud);
  }

  private endByte(): void {
    const { port, counts } = this;
    const slip = (port.clock.ticks - this.startTick) / port.ticksPerBit - port.bitsPerByte;
    const intact = Math.abs(slip) < MOST_SLIP;
    const taken = port.receive(intact ? this.queue[this.position] : GARBLED);
    this.position++;
    counts.sent++;
    if (taken && !intact) counts.garbled++;
    if (!taken || !intact) counts.lost++;
    if (port.ticksPerBit > 0 && (this.startedUnclocked || port.clock.hz === 0)) this.onUnheard?.();
    this.startByte();
  }
}
