/**
 * OTG_FS as a device (RM0368, chapter 22), as far as Espruino's driver uses it: one packet at a time on each endpoint,
 * with no errors on the bus. It follows that driver, and has not been compared with silicon.
 */
import { bit, field, Peripheral } from "../../cortex-m/peripheral";

export const USB_START = 0x50000000;
export const USB_INTERRUPT = 67;

export const Usb = {
  GOTGINT: 0x004,
  GAHBCFG: 0x008,
  GRSTCTL: 0x010,
  GINTSTS: 0x014,
  GINTMSK: 0x018,
  GRXSTSP: 0x020,
  GCCFG: 0x038,
  DCTL: 0x804,
  DSTS: 0x808,
  DIEPMSK: 0x810,
  DOEPMSK: 0x814,
  DAINT: 0x818,
  DAINTMSK: 0x81c,
  DIEPEMPMSK: 0x834,
  /** An endpoint's registers start at these, and are `ENDPOINT_BYTES` apart. Its FIFO is at `FIFO * (1 + number)`. */
  IN: 0x900,
  OUT: 0xb00,
  ENDPOINT_BYTES: 0x20,
  CONTROL: 0x00,
  EVENTS: 0x08,
  SIZE: 0x10,
  ROOM: 0x18,
  FIFO: 0x1000,
};

/** In GINTSTS. */
export const UsbEvent = {
  OTG: bit(2),
  FRAME: bit(3),
  RECEIVED: bit(4),
  RESET: bit(12),
  ENUMERATED: bit(13),
  IN: bit(18),
  OUT: bit(19),
  SESSION: bit(30),
};

export const UsbBit = {
  /** In GCCFG. */
  POWERED: bit(16),
  SENSES_5V: bit(19),
  /** In an endpoint's control register. */
  ACTIVE: bit(15),
  ENABLED: bit(31),
  /** Among its events. */
  COMPLETE: bit(0),
  SET_UP: bit(3),
};

/** What an entry of the receive queue is. */
export const Received = { DATA: 2, DATA_END: 3, SETUP_END: 4, SETUP: 6 };

const ENDPOINTS = [0, 1, 2, 3];
const SESSION_ENDED = bit(2);
const AHB_IDLE = bit(31);
const FLUSH_RECEIVED = bit(4);
const FLUSH_TO_SEND = bit(5);
const ALL_FIFOS = 16;
const DISCONNECTED = bit(1);
const FULL_SPEED = 3 << 1;
const FIFO_EMPTY = bit(7);
const FIFO_WORDS = 64;
const DISABLE = bit(30);
/** These bits of a control register are commands, and read as 0. */
const COMMANDS = 0x1f << 26;

export class UsbDevice extends Peripheral {
  /** Told when an endpoint may have become ready. */
  onReady?: () => void;
  private has5V = false;
  private hasSession = false;
  private frameNumber = 0;
  private received: { status: number; bytes: number[] }[] = [];
  private unread: number[] = [];
  private toSend: number[][] = ENDPOINTS.map(() => []);

  /** Does a host see it on the bus? */
  get isAttached(): boolean {
    return this.hasSession && this.has(Usb.GCCFG, UsbBit.POWERED) && !this.has(Usb.DCTL, DISCONNECTED);
  }

  set5V(isThere: boolean): void {
    this.has5V = isThere;
    this.update();
  }

  raise(event: number): void {
    if (event === UsbEvent.FRAME) this.frameNumber = (this.frameNumber + 1) & 0x7ff;
    if (event === UsbEvent.RESET) this.dropTransfers();
    this.setBits(Usb.GINTSTS, event);
    this.update();
  }

  /** A device cannot refuse these eight bytes. */
  takeSetup(bytes: number[]): void {
    this.queue(0, Received.SETUP, bytes, Received.SETUP_END);
  }

  /** False if the endpoint is not ready. */
  takePacket(endpoint: number, bytes: number[]): boolean {
    const control = Usb.OUT + Usb.ENDPOINT_BYTES * endpoint;
    if (!this.has(control, UsbBit.ENABLED)) return false;
    this.setBits(control, UsbBit.ENABLED, false);
    this.queue(endpoint, Received.DATA, bytes, Received.DATA_END);
    return true;
  }

  /** Undefined if the endpoint has none, or not all of it yet. */
  givePacket(endpoint: number): number[] | undefined {
    const control = Usb.IN + Usb.ENDPOINT_BYTES * endpoint;
    const length = field(this.get(control + Usb.SIZE), 0, 19);
    if (!this.has(control, UsbBit.ENABLED) || this.toSend[endpoint].length < length) return undefined;
    this.setBits(control, UsbBit.ENABLED, false);
    this.setBits(control + Usb.EVENTS, UsbBit.COMPLETE);
    const packet = this.toSend[endpoint].splice(0).slice(0, length);
    this.update();
    return packet;
  }

  override reset(): void {
    super.reset();
    this.dropTransfers();
    this.hasSession = false;
    this.update();
  }

  override read(offset: number): number {
    if (offset >= Usb.FIFO)
      return this.unread.splice(0, 4).reduceRight((word, byte) => (word << 8) | byte, 0);
    if (offset === Usb.GRSTCTL) return AHB_IDLE;
    if (offset === Usb.GINTSTS) return this.status;
    if (offset === Usb.GRXSTSP) return this.popReceived();
    if (offset === Usb.DSTS) return FULL_SPEED | (this.frameNumber << 8);
    if (offset === Usb.DAINT) return this.endpointsAsking;
    if (offset < Usb.IN || offset >= Usb.OUT) return this.get(offset);
    const register = offset % Usb.ENDPOINT_BYTES;
    return register === Usb.ROOM ? FIFO_WORDS : this.get(offset) | (register === Usb.EVENTS ? FIFO_EMPTY : 0);
  }

  override write(offset: number, value: number): void {
    const register = offset >= Usb.IN && offset < Usb.FIFO ? offset % Usb.ENDPOINT_BYTES : undefined;
    if (offset >= Usb.FIFO)
      this.toSend[(offset >> 12) - 1]?.push(...[0, 8, 16, 24].map((at) => field(value, at, 8)));
    else if (offset === Usb.GRSTCTL) this.flush(value);
    else if (offset === Usb.GINTSTS || offset === Usb.GOTGINT || register === Usb.EVENTS)
      this.setBits(offset, value, false);
    else if (register === Usb.CONTROL)
      this.set(offset, value & ~COMMANDS & (value & DISABLE ? ~UsbBit.ENABLED : -1));
    else this.set(offset, value);
    this.update();
    if (offset >= Usb.FIFO || register === Usb.CONTROL) this.onReady?.();
  }

  private get status(): number {
    const asking = this.endpointsAsking & this.get(Usb.DAINTMSK);
    return (
      this.get(Usb.GINTSTS) |
      (this.get(Usb.GOTGINT) ? UsbEvent.OTG : 0) |
      (this.received.length > 0 ? UsbEvent.RECEIVED : 0) |
      (asking & 0xffff ? UsbEvent.IN : 0) |
      (asking >>> 16 ? UsbEvent.OUT : 0)
    );
  }

  private get endpointsAsking(): number {
    let asking = 0;
    for (const endpoint of ENDPOINTS) {
      const events = Usb.ENDPOINT_BYTES * endpoint + Usb.EVENTS;
      if (this.has(Usb.IN + events, this.get(Usb.DIEPMSK)) || this.has(Usb.DIEPEMPMSK, bit(endpoint)))
        asking |= bit(endpoint);
      if (this.has(Usb.OUT + events, this.get(Usb.DOEPMSK))) asking |= bit(16 + endpoint);
    }
    return asking;
  }

  private queue(endpoint: number, kind: number, bytes: number[], endKind: number): void {
    this.received.push(
      { status: (kind << 17) | (bytes.length << 4) | endpoint, bytes },
      { status: (endKind << 17) | endpoint, bytes: [] },
    );
    this.update();
  }

  /** An endpoint tells of a transfer once its end has been taken from the queue. */
  private popReceived(): number {
    const { status, bytes } = this.received.shift() ?? { status: 0, bytes: [] };
    const events = Usb.OUT + Usb.ENDPOINT_BYTES * field(status, 0, 4) + Usb.EVENTS;
    this.unread = [...bytes];
    if (status >> 17 === Received.DATA_END) this.setBits(events, UsbBit.COMPLETE);
    if (status >> 17 === Received.SETUP_END) this.setBits(events, UsbBit.SET_UP);
    this.update();
    return status;
  }

  private flush(command: number): void {
    const fifo = field(command, 6, 5);
    if (command & FLUSH_RECEIVED) this.received = [];
    if (command & FLUSH_TO_SEND)
      this.toSend = this.toSend.map((bytes, each) => (fifo === each || fifo === ALL_FIFOS ? [] : bytes));
  }

  private dropTransfers(): void {
    this.flush(FLUSH_RECEIVED | FLUSH_TO_SEND | (ALL_FIFOS << 6));
    for (const endpoint of ENDPOINTS)
      this.setBits(Usb.IN + Usb.ENDPOINT_BYTES * endpoint, UsbBit.ENABLED, false);
  }

  private update(): void {
    const hasSession = this.has5V && this.has(Usb.GCCFG, UsbBit.SENSES_5V);
    if (hasSession && !this.hasSession) this.setBits(Usb.GINTSTS, UsbEvent.SESSION);
    if (!hasSession && this.hasSession) this.setBits(Usb.GOTGINT, SESSION_ENDED);
    this.hasSession = hasSession;
    const asks = this.has(Usb.GAHBCFG, 1) && this.has(Usb.GINTMSK, this.status);
    this.wiring.core.nvic.setLine(USB_INTERRUPT, asks);
  }
}
