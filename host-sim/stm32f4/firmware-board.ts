/** An Espruino board that runs its real firmware. Its console is on Serial1, unless `useUsb` is called. */
import { InputError } from "../../formats/input-error";
import type { FirmwareImage } from "./firmware-image";
import { FLASH_START } from "./parts";
import { type ChipOptions, Stm32f4 } from "./stm32f4";
import { fileImage, filesIn, HEADER_BYTES, nameOffsetOf, readStored } from "./storage";

export const BOOT_FILE = ".bootcde";

export class FirmwareBoard {
  readonly chip: Stm32f4;
  /** By the watchdog or `E.reboot`. */
  resets = 0;
  private sent = "";
  private lastSourceByte = 0;

  constructor(
    readonly image: FirmwareImage,
    options: Omit<ChipOptions, "part"> = {},
  ) {
    this.chip = new Stm32f4({ ...options, part: image.part });
    this.chip.serial.Serial1.onByte = (byte) => (this.sent += String.fromCharCode(byte));
    this.chip.core.place(FLASH_START + image.firmwareAt, image.bytes);
    const storageEnd = image.storageAt + image.storageBytes;
    this.chip.core.memory.onFlashByte = (offset) => {
      if (offset < storageEnd) this.lastSourceByte = offset;
    };
    this.start();
  }

  /** A copy of the flash that holds Storage, to give to a later board. */
  get storage(): Uint8Array {
    const { storageAt, storageBytes } = this.image;
    return this.chip.core.memory.flash.slice(storageAt, storageAt + storageBytes);
  }

  set storage(bytes: Uint8Array) {
    this.chip.core.place(FLASH_START + this.image.storageAt, bytes);
  }

  /** The offset in the boot code that the interpreter read last. It reads its source from flash as it goes. */
  get bootCodeOffset(): number {
    return this.lastSourceByte - this.image.storageAt - HEADER_BYTES;
  }

  /** For a new board: writes the boot code, as `dvs flash` would leave it, and then such other files as there is room for. */
  storeBootCode(code: string, others: Record<string, string> = {}): void {
    const bytes = Buffer.from(code, "latin1");
    const room = this.image.storageBytes - HEADER_BYTES;
    if (bytes.length > room)
      throw new InputError(
        `The program has ${bytes.length} bytes, and the board's Storage holds ${room}. Make it smaller.`,
      );
    const first = fileImage(BOOT_FILE, bytes);
    const all = Buffer.concat([
      first,
      ...Object.entries(others).map(([name, text]) => fileImage(name, Buffer.from(text))),
    ]);
    this.storage = all.length <= this.image.storageBytes ? all : first;
  }

  /** After the last file, on a board that has not run yet. */
  addFile(name: string, text: string): void {
    const { storage } = this;
    const last = filesIn(Buffer.from(storage)).at(-1);
    const offset = last ? last.offset + fileImage(last.name, last.bytes).length : 0;
    const image = fileImage(name, Buffer.from(text));
    if (offset + image.length > storage.length)
      throw new InputError(
        `The program leaves no room in Storage for the ${image.length} bytes of ${name}. Make it smaller.`,
      );
    storage.set(image, offset);
    this.storage = storage;
  }

  readFile(name: string): Buffer | undefined {
    return readStored(Buffer.from(this.storage), name);
  }

  eraseFile(name: string): void {
    const file = filesIn(Buffer.from(this.storage)).find((each) => each.name === name);
    if (file) this.chip.core.place(FLASH_START + this.image.storageAt + nameOffsetOf(file), [0, 0, 0, 0]);
  }

  /** Plugs in a host with its port open. From now on `run` and `send` are about that port. */
  useUsb(): void {
    const { usb, serial } = this.chip;
    [usb.onByte, serial.Serial1.onByte] = [serial.Serial1.onByte, undefined];
    usb.connect("host");
    usb.setOpen(true);
  }

  /** Returns the bytes that left Serial1 meanwhile, one character each. */
  run(seconds: number): string {
    const { chip } = this;
    const until = chip.seconds + seconds;
    for (chip.run(until); chip.resetRequest; chip.run(until)) {
      chip.reset(chip.resetRequest);
      this.resets++;
      this.start();
    }
    const { sent } = this;
    this.sent = "";
    return sent;
  }

  /** Starts sending to the console, at its baud rate, a byte for each character. */
  send(text: string): void {
    const { usb, serial } = this.chip;
    (usb.onByte ? usb : serial.Serial1).send(Buffer.from(text, "latin1"));
  }

  private start(): void {
    this.chip.core.start(FLASH_START + this.image.firmwareAt);
  }
}
