/** The real firmware on the emulated chip, paced by this computer's clock. Its Storage outlasts its power. */
import { FirmwareBoard } from "../../host-sim/stm32f4/firmware-board";
import type { FirmwareImage } from "../../host-sim/stm32f4/firmware-image";
import type { UsbHost } from "../../host-sim/stm32f4/usb-host";

const STEP_MS = 4;
/** On a busy computer the board falls behind for good, and leaves the other programs their share of the time. */
const LONGEST_STEP_MS = 25;

export class RealTimeBoard {
  private board?: FirmwareBoard;
  private storage?: Uint8Array;
  private timer?: NodeJS.Timeout;

  /** `onData` gets what the console sends. After `onCrash` nothing more comes until the power is cycled. */
  constructor(
    private readonly image: FirmwareImage,
    private readonly onData: (bytes: Buffer) => void,
    private readonly onCrash?: (cause: string) => void,
    /** The console is reached through USB, and not Serial1. */
    private readonly onUsb = false,
  ) {}

  /** The far end of the USB cable, while the board has power. */
  get usb(): UsbHost | undefined {
    return this.board?.chip.usb;
  }

  powerOn(): void {
    const board = (this.board = new FirmwareBoard(this.image));
    if (this.storage) board.storage = this.storage;
    if (this.onUsb) board.useUsb();
    let steppedAtMs = performance.now();
    this.timer = setInterval(() => {
      const nowMs = performance.now();
      const sent = board.run(Math.min(nowMs - steppedAtMs, LONGEST_STEP_MS) / 1000);
      steppedAtMs = nowMs;
      if (sent) this.onData(Buffer.from(sent, "latin1"));
      if (!board.chip.fault) return;
      this.powerOff();
      this.onCrash?.(board.chip.fault.message);
    }, STEP_MS);
  }

  powerOff(): void {
    clearInterval(this.timer);
    this.storage = this.board?.storage ?? this.storage;
    this.board = undefined;
  }

  /** To the console, at its baud rate. */
  write(bytes: Buffer): void {
    this.board?.send(bytes.toString("latin1"));
  }
}
