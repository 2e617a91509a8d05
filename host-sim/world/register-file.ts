/** A device that is a row of registers with a pointer that moves on by itself, as most sensors are. */
import { type Bytes, FLOATING, type I2CDevice, type SPIDevice } from "./devices";

const REGISTERS = 256;
/** Over SPI, this bit of the first byte asks to read. */
const SPI_READ = 0x80;

/** By the number of a register. A list fills it and those after it, but for any that are named themselves. */
export type Registers = Record<number | string, number | Bytes>;

export interface RegisterFileOptions {
  /** After the board has written a register. */
  onWrite?(register: number, value: number): void;
  /** Before the board reads from this register on, so that its value can be worked out just then. */
  onRead?(register: number): void;
  /**
   * The register that the first byte of a transfer names. By default it is the byte itself over I²C. Over SPI it is
   * the low seven bits, plus 0x80 if all the registers that were given lie from there up, as a Bosch sensor's do.
   */
  registerOf?(firstByte: number): number;
}

export interface RegisterFile extends Required<I2CDevice>, SPIDevice {
  /** All 256, to read and to change: `registers.writeInt16BE(value, 0x3b)`. */
  readonly registers: Buffer;
  set(values: Registers): void;
}

export function registerFile(initial: Registers = {}, options: RegisterFileOptions = {}): RegisterFile {
  const registers = Buffer.alloc(REGISTERS);
  const given = new Set<number>();
  let pointer = 0;
  let spiPhase: "address" | "read" | "write" = "address";
  const point = (firstByte: number, usual: number): void =>
    void (pointer = (options.registerOf?.(firstByte) ?? usual) & (REGISTERS - 1));
  const advance = (): number => {
    const register = pointer;
    pointer = (pointer + 1) % REGISTERS;
    return register;
  };
  const store = (value: number): void => {
    const register = advance();
    registers[register] = value;
    options.onWrite?.(register, value);
  };
  const file: RegisterFile = {
    registers,
    set(values) {
      for (const [name, value] of Object.entries(values).sort(([a], [b]) => Number(a) - Number(b))) {
        const [first, bytes] = [Number(name), typeof value === "number" ? [value] : value];
        if (!Number.isInteger(first) || first < 0 || first + bytes.length > REGISTERS)
          throw new RangeError(
            `${bytes.length} bytes at "${name}" do not lie within the registers, 0 to 0xff.`,
          );
        registers.set(bytes, first);
        given.add(first);
      }
    },
    write([first, ...values]) {
      if (first !== undefined) point(first, first);
      values.forEach(store);
    },
    read(count) {
      options.onRead?.(pointer);
      return Array.from({ length: count }, () => registers[advance()]);
    },
    select: () => void (spiPhase = "address"),
    transfer(byte) {
      if (spiPhase === "read") return registers[advance()];
      if (spiPhase === "write") store(byte);
      else {
        const isUpperHalf = given.size > 0 && Math.min(...given) >= SPI_READ;
        point(byte, isUpperHalf ? byte | SPI_READ : byte & ~SPI_READ);
        spiPhase = byte & SPI_READ ? "read" : "write";
        if (spiPhase === "read") options.onRead?.(pointer);
      }
      return FLOATING;
    },
  };
  file.set(initial);
  return file;
}
