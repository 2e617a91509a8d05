/** A serial port with no registers, byte by byte. It is brought up to date only when somebody looks. */
import type { Machine, Wire } from "./machine";

export const TRANSMIT_BUFFER_BYTES = 128;
export const RECEIVE_BUFFER_BYTES = 1024;
export const BITS_PER_BYTE = 10;

export class Uart implements Wire {
  /** Its first byte is on the wire. */
  private queue = "";
  private byteEndsAt = 0;
  private sent = "";
  private readonly incoming: { char: string; at: number }[] = [];

  constructor(
    private readonly machine: Machine,
    private baud: number,
  ) {}

  get queuedBytes(): number {
    this.advance();
    return Math.max(0, this.queue.length - 1);
  }

  get nextArrival(): number {
    return this.incoming[0]?.at ?? Infinity;
  }

  setup(baud: number): void {
    this.advance();
    this.baud = baud;
  }

  write(text: string): void {
    for (const char of text) {
      if (this.queuedBytes >= TRANSMIT_BUFFER_BYTES - 1) this.awaitByte();
      this.machine.meter.charge("sentChar");
      this.advance();
      if (!this.queue) this.byteEndsAt = this.machine.seconds + this.byteSeconds;
      this.queue += char;
    }
  }

  flush(): void {
    while (this.queue) this.awaitByte();
  }

  takeSent(): string {
    this.advance();
    const { sent } = this;
    this.sent = "";
    return sent;
  }

  receive(text: string, from = this.machine.seconds): void {
    let at = Math.max(from, this.incoming.at(-1)?.at ?? 0);
    for (const char of text) this.incoming.push({ char, at: (at += this.byteSeconds) });
  }

  takeReceived(): string {
    const { seconds } = this.machine;
    const arrived = this.incoming.splice(0, this.incoming.findLastIndex(({ at }) => at <= seconds) + 1);
    return arrived
      .slice(0, RECEIVE_BUFFER_BYTES)
      .map(({ char }) => char)
      .join("");
  }

  /** What was waiting to be sent is lost. */
  reset(baud: number): void {
    this.setup(baud);
    this.queue = "";
  }

  private get byteSeconds(): number {
    return BITS_PER_BYTE / this.baud;
  }

  private awaitByte(): void {
    this.machine.spin(this.byteEndsAt - this.machine.seconds);
    this.advance();
  }

  private advance(): void {
    for (; this.queue && this.byteEndsAt <= this.machine.seconds; this.byteEndsAt += this.byteSeconds) {
      this.sent += this.queue[0];
      this.queue = this.queue.slice(1);
    }
  }
}
