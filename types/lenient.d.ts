// Written by `make facts` from the names and signatures in Espruino 2v29.
/* eslint-disable */
declare function analogWrite(pin: PinLike, value?: number | boolean, options?: any): void;
declare function pinMode(pin: PinLike, mode?: any, automatic?: unknown): void;
declare function setInterval(function_?: any, timeout?: number | boolean, ...args: any[]): any;
declare function setTimeout(function_?: any, timeout?: number | boolean, ...args: any[]): any;
declare function setWatch(function_?: any, pin?: PinLike, options?: any): number;
declare function shiftOut(pins?: any, options?: any, data?: any): void;
interface GraphicsStatics { createArrayBuffer(width?: number | boolean, height?: number | boolean, bpp?: number | boolean, options?: any): Graphics; }
interface I2C { setup(options?: any): void; }
interface Pin { mode(mode?: any): void; }
interface Pin { pwm(value?: number | boolean, options?: any): void; }
interface SPI { setup(options?: any): void; }
interface Serial { setup(baudrate?: any, options?: any): void; }
interface StorageModule { open(name?: any, mode?: any): StorageFile; }
interface WaveformStatics { new (samples?: any, options?: any): Waveform; }
interface Waveform { startInput(output: PinLike, freq?: number | boolean, options?: any): void; }
interface Waveform { startOutput(output: PinLike, freq?: number | boolean, options?: any): void; }
