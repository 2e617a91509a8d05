/*
 * Espruino's globals. `dvs` checks every app against this file. firmware.d.ts declares every name of the
 * built-in boards; here are closer signatures for the common ones, which TypeScript tries first.
 * Those that take options or the name of a mode have no other signature, so a misspelling is an error in an editor.
 * An app may declare more, and its own declaration of a name replaces ours.
 */
/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/triple-slash-reference */
/// <reference path="firmware.d.ts" />

type PinLike = Pin | number | string;
type PinMode =
  | "analog"
  | "input"
  | "input_pullup"
  | "input_pulldown"
  | "output"
  | "opendrain"
  | "opendrain_pullup"
  | "af_output"
  | "af_opendrain"
  | "auto";
/** Whatever Espruino can turn into bytes. */
type ByteData = number | string | ArrayBuffer | ArrayLike<unknown> | { data: unknown; count: number };

declare namespace Espruino {
  /** What firmware.d.ts takes for a callback: anything, but a function's parameters need no types. */
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  type AnyCallback = ((...args: any[]) => any) | {} | null;
  /** The firmware takes any true or false value. */
  type Flag = boolean | number;

  interface PwmOptions {
    /** In Hz. */
    freq?: number;
    /** Use software if the pin has no timer. */
    soft?: Flag;
    forceSoft?: Flag;
  }

  interface WatchOptions {
    repeat?: Flag;
    edge?: "rising" | "falling" | "both" | number;
    /** In milliseconds. */
    debounce?: number;
    irq?: Flag;
    hispeed?: Flag;
    /** A pin that is read at each edge. */
    data?: PinLike;
  }

  interface WatchEvent {
    state: boolean;
    /** In seconds. */
    time: number;
    /** Of the edge before. It is missing at the first. */
    lastTime: number;
    pin: Pin;
    /** The level of the option `data`. */
    data?: boolean;
  }

  interface SerialOptions {
    rx?: PinLike | null;
    tx?: PinLike | null;
    ck?: PinLike | null;
    cts?: PinLike | null;
    bytesize?: number;
    stopbits?: number;
    parity?: "none" | "n" | "odd" | "o" | "even" | "e" | number | null;
    flow?: "none" | "xon" | null;
    errors?: Flag;
    path?: string | null;
  }

  interface WaveformRun {
    /** When to start, by the clock of getTime. */
    time?: number;
    repeat?: Flag;
    npin?: PinLike;
  }
}

interface Pin {
  read(): boolean;
  write(value: boolean | number): void;
  set(): void;
  reset(): void;
  toggle(): boolean;
  mode(mode?: PinMode): void;
  getMode(): PinMode;
  getInfo(): any;
  analog(): number;
  pwm(value: number | boolean, options?: Espruino.PwmOptions): void;
  pulse(value: boolean | number, ms: number | number[]): void;
  writeAtTime(value: boolean | number, seconds: number): void;
}

declare function analogRead(pin: PinLike): number;
declare function analogWrite(pin: PinLike, value: number | boolean, options?: Espruino.PwmOptions): void;
declare function digitalRead(pin: PinLike | PinLike[]): number;
declare function digitalWrite(pin: PinLike | PinLike[], value: boolean | number): void;
declare function digitalPulse(pin: PinLike, value: boolean | number, ms: number | number[]): void;
declare function pinMode(pin: PinLike, mode?: PinMode, automatic?: Espruino.Flag): void;
declare function getPinMode(pin: PinLike): PinMode;
declare function shiftOut(
  pins: PinLike | PinLike[],
  options: { clk?: PinLike; clkPol?: Espruino.Flag; repeat?: number } | undefined,
  data: ByteData,
): void;
declare function setWatch(
  handler: ((event: Espruino.WatchEvent) => void) | string,
  pin: PinLike,
  options?: Espruino.WatchOptions | Espruino.Flag,
): number;
declare function clearWatch(id?: number): void;

/** Seconds, as a float. */
declare function getTime(): number;
declare function setTime(seconds: number): void;
declare function setTimeout(
  handler: ((...args: any[]) => void) | string,
  ms?: number,
  ...args: any[]
): number;
declare function setInterval(
  handler: ((...args: any[]) => void) | string,
  ms: number,
  ...args: any[]
): number;
declare function clearTimeout(id?: number): void;
declare function clearInterval(id?: number): void;
declare function changeInterval(id: number, ms: number): void;

declare function peek8(address: number): number;
declare function peek8(address: number, count: number): Uint8Array;
declare function peek16(address: number): number;
declare function peek16(address: number, count: number): Uint16Array;
declare function peek32(address: number): number;
declare function peek32(address: number, count: number): Uint32Array;
declare function poke8(address: number, value: number | ArrayLike<number>): void;
declare function poke16(address: number, value: number | ArrayLike<number>): void;
declare function poke32(address: number, value: number | ArrayLike<number>): void;

declare function print(...values: unknown[]): void;
declare function atob(base64: string): string;
declare function btoa(data: ByteData): string;
declare function getSerial(): string;
declare function echo(on: boolean | number): void;
declare function reset(clearStorage?: boolean): void;
declare function load(file?: string): void;
declare function setDeepSleep(allowed: boolean | number): void;
declare function setBusyIndicator(pin?: PinLike): void;
declare function setSleepIndicator(pin?: PinLike): void;

interface ProcessStatics {
  /** Collects garbage first, which takes milliseconds, unless `collect` is false. */
  memory(
    collect?: boolean,
  ): { free: number; usage: number; total: number; blocksize: number } & Record<string, any>;
  on(event: "uncaughtException", handler: (error: any) => void): void;
}

interface Serial {
  setup(baud?: number, options?: Espruino.SerialOptions): void;
  unsetup(): void;
  print(text: unknown): void;
  println(text: unknown): void;
  write(...data: ByteData[]): void;
  read(count?: number): string;
  available(): number;
  flush(): void;
  inject(...data: ByteData[]): void;
  isConnected(): boolean;
  setConsole(force?: boolean): void;
  pipe(destination: object, options?: object): void;
  on(event: string, handler: (data: string) => void): void;
  removeAllListeners(event?: string): void;
}

interface I2C {
  setup(options?: { scl?: PinLike; sda?: PinLike; bitrate?: number; addr?: number }): void;
  writeTo(address: number | { address: number; stop: boolean }, ...data: ByteData[]): void;
  readFrom(address: number | { address: number; stop: boolean }, count: number): Uint8Array;
  readReg(address: number, register: number, count: number): Uint8Array;
}

interface SPI {
  setup(options?: {
    sck?: PinLike;
    miso?: PinLike;
    mosi?: PinLike;
    baud?: number;
    mode?: number;
    order?: "msb" | "lsb";
    bits?: number;
  }): void;
  send(data: ByteData, chipSelect?: PinLike): any;
  write(...data: (ByteData | Pin)[]): void;
  send4bit(data: ByteData, bit0: number, bit1: number, chipSelect?: PinLike): void;
  send8bit(data: ByteData, bit0: number, bit1: number, chipSelect?: PinLike): void;
}

interface OneWire {
  reset(): boolean;
  select(rom: string): void;
  skip(): void;
  search(command?: number): string[];
  read(count?: number): any;
  write(data: ByteData, keepPower?: boolean): void;
}

interface Waveform {
  buffer: Uint8Array | Uint16Array;
  /** With `doubleBuffer`. */
  buffer2: Uint8Array | Uint16Array;
  startInput(pin: PinLike, hz: number, options?: Espruino.WaveformRun): void;
  startOutput(pin: PinLike, hz: number, options?: Espruino.WaveformRun): void;
  stop(): void;
  on(event: "finish" | "buffer", handler: (buffer: Uint8Array | Uint16Array) => void): void;
}

interface WaveformStatics {
  new (
    samples: number | string | ArrayLike<number>,
    options?: { doubleBuffer?: Espruino.Flag; bits?: number },
  ): Waveform;
}

interface GraphicsStatics {
  createArrayBuffer(
    width: number,
    height: number,
    bitsPerPixel: number,
    options?: {
      zigzag?: Espruino.Flag;
      vertical_byte?: Espruino.Flag;
      msb?: Espruino.Flag;
      interleavex?: Espruino.Flag;
      color_order?: "rgb" | "rbg" | "grb" | "gbr" | "brg" | "bgr";
      buffer?: ArrayBufferLike | ArrayBufferView;
    },
  ): Graphics;
}

interface Graphics {
  /** A display's driver adds this. */
  flip(): void;
  getWidth(): number;
  getHeight(): number;
  clear(resetState?: boolean): this;
  clearRect(x1: number, y1: number, x2: number, y2: number): this;
  getPixel(x: number, y: number): number;
  setPixel(x: number, y: number, colour?: number | string): this;
  setColor(red: number | string, green?: number, blue?: number): this;
  setBgColor(red: number | string, green?: number, blue?: number): this;
  setRotation(quarterTurns: number, reflect?: boolean): this;
  setFont(name: string, size?: number): this;
  setFontAlign(x: number, y: number, rotation?: number): this;
  setFontBitmap(): this;
  setFontVector(size: number): this;
  stringWidth(text: string): number;
  drawString(text: unknown, x?: number, y?: number, solid?: boolean): this;
  drawLine(x1: number, y1: number, x2: number, y2: number): this;
  moveTo(x: number, y: number): this;
  lineTo(x: number, y: number): this;
  drawRect(x1: number, y1: number, x2: number, y2: number): this;
  fillRect(x1: number, y1: number, x2: number, y2: number): this;
  drawCircle(x: number, y: number, radius: number): this;
  fillCircle(x: number, y: number, radius: number): this;
  drawEllipse(x1: number, y1: number, x2: number, y2: number): this;
  fillEllipse(x1: number, y1: number, x2: number, y2: number): this;
  drawPoly(points: ArrayLike<number>, closed?: boolean): this;
  fillPoly(points: ArrayLike<number>): this;
  drawImage(image: unknown, x: number, y: number, options?: object): this;
  scroll(x: number, y: number): this;
}

interface EStatics {
  getTemperature(): number;
  getAnalogVRef(): number;
  clip(value: number, min: number, max: number): number;
  sum(values: ArrayLike<number>): number;
  variance(values: ArrayLike<number>, mean: number): number;
  convolve(first: ArrayLike<number>, second: ArrayLike<number>, offset: number): number;
  FFT(real: ArrayLike<number>, imaginary?: ArrayLike<number>, inverse?: boolean): void;
  CRC32(data: ByteData): number;
  mapInPlace(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    map?: ArrayLike<number> | ((value: number, index: number) => number),
    bits?: number,
  ): void;
  toString(...data: ByteData[]): string;
  toUint8Array(...data: ByteData[]): Uint8Array;
  toArrayBuffer(text: string): ArrayBuffer;
  hwRand(): number;
  srand(seed: number): void;
  kickWatchdog(): void;
  reboot(): void;
  on(event: string, handler: (...args: any[]) => void): void;
  [other: string]: any;
}

interface StorageFile {
  read(count: number): string | undefined;
  readLine(): string | undefined;
  write(data: string): void;
  getLength(): number;
  erase(): void;
}

interface StorageModule {
  read(name: string, offset?: number, length?: number): string | undefined;
  readJSON(name: string, noExceptions?: boolean): any;
  readArrayBuffer(name: string): ArrayBuffer | undefined;
  write(name: string, data: unknown, offset?: number, size?: number): boolean;
  writeJSON(name: string, data: unknown): boolean;
  open(name: string, mode: "r" | "w" | "a"): StorageFile;
  list(pattern?: RegExp | string, filter?: { sf: boolean }): string[];
  erase(name: string): void;
  eraseAll(): void;
  compact(): void;
  getFree(): number;
  getStats(): Record<string, number>;
}

interface BangleStatics {
  /** Apps and libraries add members of their own. */
  [other: string]: any;
}

interface Uint24Array extends Uint32Array {
  readonly BYTES_PER_ELEMENT: 3;
}
