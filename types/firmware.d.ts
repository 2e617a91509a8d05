// Written by `make facts` from the names and signatures in Espruino 2v29.
/* eslint-disable */
interface ATModule {
  [other: string]: any;
}
/** Only on ESPRUINOWIFI. */ declare function require(name: "AT"): ATModule;
interface ESP8266Module {
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ crc32(arrayOfData?: any): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ deepSleep(micros?: any, option?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ dumpSocketInfo(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getFreeFlash(): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getResetInfo(): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getState(): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ logDebug(enable?: unknown): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ neopixelWrite(pin: PinLike, arrayOfData?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ ping(ipAddr?: any, pingCallback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ printLog(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ readLog(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ reboot(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setCPUFreq(freq?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setLog(mode?: number | boolean): void;
  [other: string]: any;
}
/** Only on ESP8266_4MB, ESP8266_BOARD. */ declare function require(name: "ESP8266"): ESP8266Module;
interface EspruinoWiFiModule {
  [other: string]: any;
}
/** Only on ESPRUINOWIFI. */ declare function require(name: "EspruinoWiFi"): EspruinoWiFiModule;
interface FlashModule {
  erasePage(addr?: any): void;
  getFree(): any;
  getPage(addr?: number | boolean): any;
  read(length?: number | boolean, addr?: number | boolean): any;
  write(data?: any, addr?: number | boolean): void;
  [other: string]: any;
}
declare function require(name: "Flash"): FlashModule;
interface LayoutModule {
  [other: string]: any;
}
/** Only on BANGLEJS2. */ declare function require(name: "Layout"): LayoutModule;
interface NetworkJSModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ create(obj?: any): any;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare function require(name: "NetworkJS"): NetworkJSModule;
interface StorageModule {
  compact(showMessage?: unknown): void;
  erase(name?: any): void;
  eraseAll(): void;
  getFree(checkInternalFlash?: unknown): number;
  getStats(checkInternalFlash?: any): any;
  hash(regex?: any): number;
  list(regex?: any, filter?: any): any;
  optimise(): void;
  read(name?: any, offset?: number | boolean, length?: number | boolean): any;
  readArrayBuffer(name?: any): any;
  readJSON(name?: any, noExceptions?: unknown): any;
  write(name?: any, data?: any, offset?: number | boolean, size?: number | boolean): boolean;
  writeJSON(name?: any, data?: any): boolean;
}
declare function require(name: "Storage"): StorageModule;
interface TelnetServerModule {
  /** Only on ESP8266_4MB. */ setOptions(options?: any): void;
  [other: string]: any;
}
/** Only on ESP8266_4MB. */ declare function require(name: "TelnetServer"): TelnetServerModule;
interface WIZnetModule {
  /** Only on ESPRUINOWIFI. */ connect(spi?: any, cs?: PinLike): any;
  [other: string]: any;
}
/** Only on ESPRUINOWIFI. */ declare function require(name: "WIZnet"): WIZnetModule;
interface WifiModule {
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ connect(ssid?: any, options?: any, callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ disconnect(callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getAPDetails(callback?: Espruino.AnyCallback): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getAPIP(callback?: Espruino.AnyCallback): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getDetails(callback?: Espruino.AnyCallback): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getHostByName(hostname?: any, callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getHostname(callback?: Espruino.AnyCallback): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getIP(callback?: Espruino.AnyCallback): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getStatus(callback?: Espruino.AnyCallback): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ ping(hostname?: any, callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ restore(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ save(what?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ scan(callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setAPIP(settings?: any, callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setConfig(settings?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setHostname(hostname?: any, callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setIP(settings?: any, callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setSNTP(server?: any, tz_offset?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ startAP(ssid?: any, options?: any, callback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ stopAP(callback?: Espruino.AnyCallback): void;
  [other: string]: any;
}
/** Only on ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare function require(name: "Wifi"): WifiModule;
interface CryptoModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS. */ AES: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ PBKDF2(passphrase?: any, salt?: any, options?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS2. */ SHA1(message?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS2. */ SHA224(message?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS2. */ SHA256(message?: any): any;
  /** Only on ESPRUINOWIFI, BANGLEJS2. */ SHA384(message?: any): any;
  /** Only on ESPRUINOWIFI, BANGLEJS2. */ SHA512(message?: any): any;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS2. */ declare function require(name: "crypto"): CryptoModule;
interface DgramModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ createSocket(type?: any, callback?: Espruino.AnyCallback): any;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare function require(name: "dgram"): DgramModule;
interface FsModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ appendFile(path?: any, data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ appendFileSync(path?: any, data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ mkdir(path?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ mkdirSync(path?: any): boolean;
  pipe(source?: any, destination?: any, options?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readFile(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readFileSync(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readdir(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readdirSync(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ statSync(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ unlink(path?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ unlinkSync(path?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ writeFile(path?: any, data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ writeFileSync(path?: any, data?: any): boolean;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare function require(name: "fs"): FsModule;
interface HeatshrinkModule {
  compress(data?: any): any;
  decompress(data?: any): any;
  [other: string]: any;
}
declare function require(name: "heatshrink"): HeatshrinkModule;
interface HttpModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ createServer(callback?: Espruino.AnyCallback): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ get(options?: any, callback?: Espruino.AnyCallback): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ request(options?: any, callback?: Espruino.AnyCallback): any;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare function require(name: "http"): HttpModule;
interface LocaleModule {
  [other: string]: any;
}
/** Only on BANGLEJS, BANGLEJS2. */ declare function require(name: "locale"): LocaleModule;
interface NeopixelModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS. */ write(pin: PinLike, data?: any): void;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS. */ declare function require(name: "neopixel"): NeopixelModule;
interface NetModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ connect(options?: any, callback?: Espruino.AnyCallback): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ createServer(callback?: Espruino.AnyCallback): any;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare function require(name: "net"): NetModule;
interface TensorflowModule {
  /** Only on BANGLEJS, BANGLEJS2. */ create(arenaSize?: number | boolean, model?: any): any;
  [other: string]: any;
}
/** Only on BANGLEJS, BANGLEJS2. */ declare function require(name: "tensorflow"): TensorflowModule;
interface TimerModule {
  add(timer?: any): number;
  get(timerID?: number | boolean): any;
  list(): any;
  remove(timerID?: number | boolean): boolean;
  [other: string]: any;
}
declare function require(name: "timer"): TimerModule;
interface TlsModule {
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ connect(options?: any, callback?: Espruino.AnyCallback): any;
  [other: string]: any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare function require(name: "tls"): TlsModule;
interface TvModule {
  /** Only on ESPRUINOWIFI. */ setup(options?: any, width?: number | boolean): any;
  [other: string]: any;
}
/** Only on ESPRUINOWIFI. */ declare function require(name: "tv"): TvModule;
interface AESStatics {
  /** Only on BANGLEJS2. */ ccmDecrypt(message?: any, key?: any, iv?: any, tag?: any): any;
  /** Only on BANGLEJS2. */ ccmEncrypt(message?: any, key?: any, iv?: any, tagLen?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS. */ decrypt(passphrase?: any, key?: any, options?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS. */ encrypt(passphrase?: any, key?: any, options?: any): any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS2. */ declare const AES: AESStatics;
/** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const BTN: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const BTN1: Pin;
/** Only on BANGLEJS. */ declare const BTN2: Pin;
/** Only on BANGLEJS. */ declare const BTN3: Pin;
/** Only on BANGLEJS. */ declare const BTN4: Pin;
/** Only on BANGLEJS. */ declare const BTN5: Pin;
interface BangleStatics {
  /** Only on BANGLEJS, BANGLEJS2. */ accelRd(reg?: number | boolean, cnt?: number | boolean): any;
  /** Only on BANGLEJS2. */ accelWr(reg?: number | boolean, data?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ appRect: any;
  /** Only on BANGLEJS2. */ barometerRd(reg?: number | boolean, cnt?: number | boolean): any;
  /** Only on BANGLEJS2. */ barometerWr(reg?: number | boolean, data?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ beep(time?: number | boolean, freq?: number | boolean): Promise<any>;
  /** Only on BANGLEJS, BANGLEJS2. */ buzz(time?: number | boolean, strength?: number | boolean): Promise<any>;
  /** Only on BANGLEJS, BANGLEJS2. */ compassRd(reg?: number | boolean, cnt?: number | boolean): any;
  /** Only on BANGLEJS, BANGLEJS2. */ compassWr(reg?: number | boolean, data?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ dbg(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ drawWidgets(): void;
  /** Only on BANGLEJS2. */ factoryReset(noReboot?: unknown): void;
  /** Only on BANGLEJS, BANGLEJS2. */ getAccel(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ getCompass(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ getGPSFix(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ getHealthStatus(range?: any): any;
  /** Only on BANGLEJS, BANGLEJS2. */ getLCDMode(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ getLogo(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ getOptions(): any;
  /** Only on BANGLEJS2. */ getPressure(): Promise<any>;
  /** Only on BANGLEJS, BANGLEJS2. */ getStepCount(): number;
  /** Only on BANGLEJS2. */ hrmRd(reg?: number | boolean, cnt?: number | boolean): any;
  /** Only on BANGLEJS2. */ hrmWr(reg?: number | boolean, data?: number | boolean): void;
  /** Only on BANGLEJS. */ ioWr(mask?: number | boolean, isOn?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ isBacklightOn(): boolean;
  /** Only on BANGLEJS2. */ isBarometerOn(): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ isCharging(): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ isCompassOn(): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ isGPSOn(): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ isHRMOn(): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ isLCDOn(): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ isLocked(): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ lcdWr(cmd?: number | boolean, data?: any): void;
  /** Only on BANGLEJS, BANGLEJS2. */ load(file?: any): void;
  /** Only on BANGLEJS, BANGLEJS2. */ loadWidgets(): void;
  /** Only on BANGLEJS, BANGLEJS2. */ off(): void;
  /** Only on BANGLEJS, BANGLEJS2. */ project(latlong?: any): any;
  /** Only on BANGLEJS, BANGLEJS2. */ resetCompass(): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setBacklight(isOn?: unknown): void;
  /** Only on BANGLEJS2. */ setBarometerPower(isOn?: unknown, appID?: any): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ setCompassPower(isOn?: unknown, appID?: any): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ setGPSPower(isOn?: unknown, appID?: any): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ setHRMPower(isOn?: unknown, appID?: any): boolean;
  /** Only on BANGLEJS, BANGLEJS2. */ setLCDBrightness(brightness?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setLCDMode(mode?: any): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setLCDOffset(y?: number | boolean): void;
  /** Only on BANGLEJS2. */ setLCDOverlay(img?: any, x?: any, y?: number | boolean, options?: any): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setLCDPower(isOn?: unknown): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setLCDTimeout(isOn?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setLocked(isLocked?: unknown): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setOptions(options?: any): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setPollInterval(interval?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setStepCount(count?: number | boolean): void;
  /** Only on BANGLEJS, BANGLEJS2. */ setUI(type?: any, callback?: Espruino.AnyCallback): void;
  /** Only on BANGLEJS, BANGLEJS2. */ showClock(): void;
  /** Only on BANGLEJS, BANGLEJS2. */ showLauncher(): void;
  /** Only on BANGLEJS, BANGLEJS2. */ showLoadingScreen(): void;
  /** Only on BANGLEJS, BANGLEJS2. */ showRecoveryMenu(): void;
  /** Only on BANGLEJS2. */ showTestScreen(): void;
  /** Only on BANGLEJS, BANGLEJS2. */ softOff(): void;
  /** Only on BANGLEJS2. */ touchRd(reg?: number | boolean, cnt?: number | boolean): any;
  /** Only on BANGLEJS2. */ touchWr(reg?: number | boolean, data?: number | boolean): void;
}
/** Only on BANGLEJS, BANGLEJS2. */ declare const Bangle: BangleStatics;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const Bluetooth: Serial;
interface BluetoothDevice {
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ gatt: any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ rssi: boolean;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ sendPasskey(passkey?: any): void;
}
interface BluetoothDeviceStatics {
  prototype: BluetoothDevice;
  new (): BluetoothDevice;
}
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const BluetoothDevice: BluetoothDeviceStatics;
interface BluetoothRemoteGATTCharacteristic {
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ readValue(): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ service: any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ startNotifications(): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ stopNotifications(): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ writeValue(data?: any): Promise<any>;
}
interface BluetoothRemoteGATTCharacteristicStatics {
  prototype: BluetoothRemoteGATTCharacteristic;
  new (): BluetoothRemoteGATTCharacteristic;
}
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const BluetoothRemoteGATTCharacteristic: BluetoothRemoteGATTCharacteristicStatics;
interface BluetoothRemoteGATTServer {
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ connect(options?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ connected: boolean;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ disconnect(): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getPrimaryService(service?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getPrimaryServices(): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getSecurityStatus(): any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ handle: number;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setRSSIHandler(callback?: Espruino.AnyCallback): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ startBonding(forceRePair?: unknown): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ updateConnection(options?: any): void;
}
interface BluetoothRemoteGATTServerStatics {
  prototype: BluetoothRemoteGATTServer;
  new (): BluetoothRemoteGATTServer;
}
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const BluetoothRemoteGATTServer: BluetoothRemoteGATTServerStatics;
interface BluetoothRemoteGATTService {
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ device: any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getCharacteristic(characteristic?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getCharacteristics(): Promise<any>;
}
interface BluetoothRemoteGATTServiceStatics {
  prototype: BluetoothRemoteGATTService;
  new (): BluetoothRemoteGATTService;
}
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const BluetoothRemoteGATTService: BluetoothRemoteGATTServiceStatics;
interface Date {
  getIsDST(): number;
  toLocalISOString(): any;
}
interface EStatics {
  CRC32(data?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS, BANGLEJS2. */ FFT(arrReal?: any, arrImage?: any, inverse?: unknown): void;
  HSBtoRGB(hue?: number | boolean, sat?: number | boolean, bri?: number | boolean, format?: number | boolean): any;
  asUTF8(str?: any): any;
  asm(callspec?: any, ...assemblycode: any[]): void;
  clip(x?: number | boolean, min?: number | boolean, max?: number | boolean): number;
  compiledC(code?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ connectSDCard(spi?: any, csPin?: PinLike): void;
  convolve(arr1?: any, arr2?: any, offset?: number | boolean): number;
  decodeUTF8(str?: any, lookup?: any, replaceFn?: any): any;
  defrag(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ dumpFragmentation(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ dumpStr(): any;
  dumpVariables(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ enableWatchdog(timeout?: number | boolean, isAuto?: any): void;
  fromUTF8(str?: any): any;
  getAddressOf(v?: any, flatAddress?: unknown): number;
  getAnalogVRef(): number;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getBattery(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ getClock(): any;
  getConsole(): any;
  getErrorFlags(): any;
  getFlags(): any;
  getPowerUsage(): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ getRTCPrescaler(calibrate?: unknown): number;
  getSizeOf(v?: any, depth?: number | boolean): any;
  getTemperature(internal?: unknown): number;
  /** Only on BANGLEJS2. */ getVDDH(): number;
  hwRand(): number;
  internal: any;
  isUTF8(str?: any): boolean;
  kickWatchdog(): void;
  lockConsole(): void;
  lookupNoCase(haystack?: any, needle?: any, returnKey?: unknown): any;
  mapInPlace(from?: any, to?: any, map?: any, bits?: number | boolean): void;
  memoryArea(addr?: number | boolean, len?: number | boolean): any;
  memoryMap(baseAddress?: any, registers?: any): any;
  nativeCall(addr?: number | boolean, sig?: any, data?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ openFile(path?: any, mode?: any): any;
  pipe(source?: any, destination?: any, options?: any): void;
  reboot(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ rebootToDFU(): void;
  reverseByte(x?: number | boolean): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ sendUSBHID(data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ setBootCode(code?: any, alwaysExec?: unknown): void;
  setClock(options?: any): number;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setComparator(pin: PinLike, level?: number | boolean): void;
  setConsole(device?: any, options?: any): void;
  setDST(...params: any[]): void;
  setFlags(flags?: any): void;
  setPassword(password?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ setRTCPrescaler(prescaler?: number | boolean): void;
  setTimeZone(zone?: number | boolean): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ setUSBHID(opts?: any): void;
  /** Only on BANGLEJS, BANGLEJS2. */ showAlert(message?: any, options?: any): Promise<any>;
  /** Only on BANGLEJS, BANGLEJS2. */ showMenu(menu?: any): any;
  /** Only on BANGLEJS, BANGLEJS2. */ showMessage(message?: any, options?: any): void;
  /** Only on BANGLEJS, BANGLEJS2. */ showPrompt(message?: any, options?: any): Promise<any>;
  /** Only on BANGLEJS, BANGLEJS2. */ showScroller(options?: any): any;
  srand(v?: number | boolean): void;
  stopEventPropagation(): void;
  sum(arr?: any): number;
  toArrayBuffer(str?: any): any;
  toFlatString(...args: any[]): any;
  toJS(arg?: any): any;
  toString(...args: any[]): any;
  toUint8Array(...args: any[]): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ unmountSD(): void;
  variance(arr?: any, mean?: number | boolean): number;
}
declare const E: EStatics;
interface ESP8266Statics {
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ crc32(arrayOfData?: any): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ deepSleep(micros?: any, option?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ dumpSocketInfo(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getFreeFlash(): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getResetInfo(): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ getState(): any;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ logDebug(enable?: unknown): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ neopixelWrite(pin: PinLike, arrayOfData?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ ping(ipAddr?: any, pingCallback?: Espruino.AnyCallback): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ printLog(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ readLog(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ reboot(): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setCPUFreq(freq?: any): void;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ setLog(mode?: number | boolean): void;
}
/** Only on ESP8266_4MB, ESP8266_BOARD. */ declare const ESP8266: ESP8266Statics;
interface Ethernet {
  /** Only on ESPRUINOWIFI. */ getHostname(callback?: Espruino.AnyCallback): any;
  /** Only on ESPRUINOWIFI. */ getIP(options?: any): any;
  /** Only on ESPRUINOWIFI. */ getStatus(options?: any): any;
  /** Only on ESPRUINOWIFI. */ setHostname(hostname?: any, callback?: Espruino.AnyCallback): boolean;
  /** Only on ESPRUINOWIFI. */ setIP(options?: any, callback?: Espruino.AnyCallback): boolean;
}
interface EthernetStatics {
  prototype: Ethernet;
  new (): Ethernet;
}
/** Only on ESPRUINOWIFI. */ declare const Ethernet: EthernetStatics;
/** Only on PUCKJS. */ declare const FET: Pin;
interface File {
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ close(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ pipe(destination?: any, options?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ read(length?: number | boolean): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ seek(nBytes?: number | boolean): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ skip(nBytes?: number | boolean): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ write(buffer?: any): number;
}
interface FileStatics {
  prototype: File;
  new (): File;
}
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const File: FileStatics;
interface Function {
  replaceWith(newFunc?: any): void;
}
interface Graphics {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ asBMP(): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ asImage(options?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ asURL(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ blendColor(col_a?: any, col_b?: any, amt?: any): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ blit(options?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ buffer: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ clear(reset?: unknown): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ clearRect(x1?: any, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ drawCircle(x?: number | boolean, y?: number | boolean, rad?: number | boolean): Graphics;
  /** Only on BANGLEJS, BANGLEJS2. */ drawCircleAA(x?: number | boolean, y?: number | boolean, r?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ drawEllipse(x1?: number | boolean, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ drawImage(image?: any, x?: number | boolean, y?: number | boolean, options?: any): Graphics;
  /** Only on BANGLEJS, BANGLEJS2. */ drawImages(layers?: any, options?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ drawLine(x1?: number | boolean, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on BANGLEJS, BANGLEJS2. */ drawLineAA(x1?: number | boolean, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ drawPoly(poly?: any, closed?: unknown): Graphics;
  /** Only on BANGLEJS, BANGLEJS2. */ drawPolyAA(poly?: any, closed?: unknown): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ drawRect(x1?: any, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ drawString(str?: any, x?: number | boolean, y?: number | boolean, solid?: unknown): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ dump(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ fillCircle(x?: number | boolean, y?: number | boolean, rad?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ fillEllipse(x1?: number | boolean, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ fillPoly(poly?: any): Graphics;
  /** Only on BANGLEJS, BANGLEJS2. */ fillPolyAA(poly?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ fillRect(x1?: any, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on BANGLEJS2. */ filter(filter?: any, options?: any): Graphics;
  /** Only on BANGLEJS, BANGLEJS2. */ findFont(text?: any, options?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ flip(all?: unknown): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ floodFill(x?: number | boolean, y?: number | boolean, col?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getBPP(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getBgColor(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getColor(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getFont(): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getFontHeight(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getFonts(): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getHeight(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getModified(reset?: unknown): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getPixel(x?: number | boolean, y?: number | boolean): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getVectorFontPolys(str?: any, options?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getWidth(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ imageMetrics(str?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ lineTo(x?: number | boolean, y?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ moveTo(x?: number | boolean, y?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ quadraticBezier(arr?: any, options?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ reset(): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ scroll(x?: number | boolean, y?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setBgColor(r?: any, g?: any, b?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setClipRect(x1?: number | boolean, y1?: number | boolean, x2?: number | boolean, y2?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setColor(r?: any, g?: any, b?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setFont(name?: any, size?: number | boolean): Graphics;
  /** Only on BANGLEJS2. */ setFont12x20(scale?: number | boolean): Graphics;
  /** Only on BANGLEJS2. */ setFont14(scale?: number | boolean): Graphics;
  /** Only on BANGLEJS2. */ setFont17(scale?: number | boolean): Graphics;
  /** Only on BANGLEJS2. */ setFont22(scale?: number | boolean): Graphics;
  /** Only on BANGLEJS2. */ setFont28(scale?: number | boolean): Graphics;
  /** Only on BANGLEJS2. */ setFont6x15(scale?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setFontAlign(x?: number | boolean, y?: number | boolean, rotation?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setFontBitmap(): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setFontCustom(bitmap?: any, firstChar?: number | boolean, width?: any, height?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setFontPBF(file?: any, scale?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setFontVector(size?: number | boolean): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setPixel(x?: number | boolean, y?: number | boolean, col?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setRotation(rotation?: number | boolean, reflect?: unknown): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ setTheme(theme?: any): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ stringMetrics(str?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ stringWidth(str?: any): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ theme: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ toColor(r?: any, g?: any, b?: any): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ transformVertices(verts?: any, transformation?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ wrapString(str?: any, maxWidth?: number | boolean): any;
}
interface GraphicsStatics {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ createCallback(width?: number | boolean, height?: number | boolean, bpp?: number | boolean, callback?: Espruino.AnyCallback): Graphics;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ createImage(str?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ getInstance(): any;
  prototype: Graphics;
  new (): Graphics;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const Graphics: GraphicsStatics;
declare const HIGH: number;
interface I2C {
  readFrom(address?: any, quantity?: number | boolean): any;
  readReg(address?: number | boolean, reg?: number | boolean, quantity?: number | boolean): any;
  writeTo(address?: any, ...data: any[]): void;
}
interface I2CStatics {
  new (): I2C;
  find(pin: PinLike): any;
  prototype: I2C;
}
declare const I2C: I2CStatics;
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ declare const I2C1: I2C;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const I2C2: I2C;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const I2C3: I2C;
interface InternalError {
  toString(): any;
}
interface InternalErrorStatics {
  new (message?: any): InternalError;
  prototype: InternalError;
}
declare const InternalError: InternalErrorStatics;
/** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const LED: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const LED1: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const LED2: Pin;
/** Only on PUCKJS. */ declare const LED3: Pin;
declare const LOW: number;
declare const LoopbackA: Serial;
declare const LoopbackB: Serial;
interface Math {
  clip(x?: number | boolean, min?: number | boolean, max?: number | boolean): number;
  randInt(range?: number | boolean): number;
  wrap(x?: number | boolean, max?: number | boolean): number;
}
interface ModulesStatics {
  addCached(id?: any, sourcecode?: any): void;
  getCached(): any;
  removeAllCached(): void;
  removeCached(id?: any): void;
}
declare const Modules: ModulesStatics;
interface NRFStatics {
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ amsCommand(id?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ amsGetPlayerInfo(id?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ amsGetTrackInfo(id?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ amsIsActive(): boolean;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ ancsAction(uid?: number | boolean, positive?: unknown): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ ancsGetAppInfo(id?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ ancsGetNotificationInfo(uid?: number | boolean): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ ancsIsActive(): boolean;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ connect(mac?: any, options?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ ctsGetTime(): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ ctsIsActive(): boolean;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ disconnect(): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ eraseBonds(callback?: Espruino.AnyCallback): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ filterDevices(devices?: any, filters?: any): any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ findDevices(callback?: Espruino.AnyCallback, options?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getAddress(current?: unknown): any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getAdvertisingData(data?: any, options?: any): any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getBattery(): number;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ getSecurityStatus(): any;
  /** Only on PUCKJS. */ nfcAndroidApp(app?: any): void;
  /** Only on PUCKJS. */ nfcPair(key?: any): void;
  /** Only on PUCKJS. */ nfcRaw(payload?: any): void;
  /** Only on PUCKJS. */ nfcSend(payload?: any): void;
  /** Only on PUCKJS. */ nfcStart(payload?: any): any;
  /** Only on PUCKJS. */ nfcStop(): void;
  /** Only on PUCKJS. */ nfcURL(url?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ requestDevice(options?: any): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ resolveAddress(options?: any): any;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ restart(callback?: Espruino.AnyCallback): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ sendHIDReport(data?: any, callback?: Espruino.AnyCallback): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setAddress(addr?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setAdvertising(data?: any, options?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setConnectionInterval(interval?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setLowPowerConnection(lowPower?: unknown): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setRSSIHandler(callback?: Espruino.AnyCallback): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setScan(callback?: Espruino.AnyCallback, options?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setScanResponse(data?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setSecurity(options?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setServices(data?: any, options?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setTxPower(power?: number | boolean): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ setWhitelist(whitelisting?: unknown): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ sleep(): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ startBonding(forceRepair?: unknown): Promise<any>;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ updateConnection(options?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ updateServices(data?: any): void;
  /** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ wake(): void;
}
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const NRF: NRFStatics;
interface NodeMCUStatics {
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ A0: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D0: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D1: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D10: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D2: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D3: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D4: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D5: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D6: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D7: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D8: Pin;
  /** Only on ESP8266_4MB, ESP8266_BOARD. */ D9: Pin;
}
/** Only on ESP8266_4MB, ESP8266_BOARD. */ declare const NodeMCU: NodeMCUStatics;
interface Object {
  addListener: any;
  clone: any;
  emit: any;
  on: any;
  prependListener: any;
  removeAllListeners: any;
  removeListener: any;
}
interface OneWire {
  read(count?: any): any;
  reset(): boolean;
  search(command?: number | boolean): any;
  select(rom?: any): void;
  skip(): void;
  write(data?: any, power?: unknown): void;
}
interface OneWireStatics {
  new (pin: PinLike): OneWire;
  prototype: OneWire;
}
declare const OneWire: OneWireStatics;
interface Pin {
  analog(): number;
  getInfo(): any;
  getMode(): any;
  pulse(value?: unknown, time?: any): void;
  read(): boolean;
  reset(): void;
  set(): void;
  toggle(): boolean;
  write(value?: unknown): void;
}
interface PinStatics {
  new (value?: any): Pin;
  prototype: Pin;
}
declare const Pin: PinStatics;
interface PuckStatics {
  /** Only on PUCKJS. */ IR(data?: any, cathode?: PinLike, anode?: PinLike): void;
  /** Only on PUCKJS. */ accel(): any;
  /** Only on PUCKJS. */ accelOff(): void;
  /** Only on PUCKJS. */ accelOn(samplerate?: number | boolean): void;
  /** Only on PUCKJS. */ accelRd(reg?: number | boolean, cnt?: number | boolean): any;
  /** Only on PUCKJS. */ accelWr(reg?: number | boolean, data?: number | boolean): void;
  /** Only on PUCKJS. */ capSense(tx: PinLike, rx?: PinLike): number;
  /** Only on PUCKJS. */ getBatteryPercentage(): number;
  /** Only on PUCKJS. */ getTemperature(): number;
  /** Only on PUCKJS. */ light(): number;
  /** Only on PUCKJS. */ mag(): any;
  /** Only on PUCKJS. */ magOff(): void;
  /** Only on PUCKJS. */ magOn(samplerate?: number | boolean): void;
  /** Only on PUCKJS. */ magRd(reg?: number | boolean): number;
  /** Only on PUCKJS. */ magTemp(): number;
  /** Only on PUCKJS. */ magWr(reg?: number | boolean, data?: number | boolean): void;
  /** Only on PUCKJS. */ selfTest(): boolean;
}
/** Only on PUCKJS. */ declare const Puck: PuckStatics;
interface SPI {
  send(data?: any, nss_pin?: PinLike): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ send4bit(data?: any, bit0?: number | boolean, bit1?: number | boolean, nss_pin?: PinLike): void;
  send8bit(data?: any, bit0?: number | boolean, bit1?: number | boolean, nss_pin?: PinLike): void;
  write(...data: any[]): void;
}
interface SPIStatics {
  new (): SPI;
  find(pin: PinLike): any;
  prototype: SPI;
}
declare const SPI: SPIStatics;
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS2. */ declare const SPI1: SPI;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const SPI2: SPI;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const SPI3: SPI;
/** Only on BANGLEJS2. */ declare const SWDCON: Serial;
interface Serial {
  available(): number;
  flush(): void;
  inject(...data: any[]): void;
  isConnected(): boolean;
  pipe(destination?: any, options?: any): void;
  print(string?: any): void;
  println(string?: any): void;
  read(chars?: number | boolean): any;
  setConsole(force?: unknown): void;
  unsetup(): void;
  write(...data: any[]): void;
}
interface SerialStatics {
  new (): Serial;
  find(pin: PinLike): any;
  prototype: Serial;
}
declare const Serial: SerialStatics;
declare const Serial1: Serial;
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, BANGLEJS2. */ declare const Serial2: Serial;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const Serial3: Serial;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const Serial4: Serial;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const Serial5: Serial;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const Serial6: Serial;
interface Server {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ close(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ listen(port?: number | boolean): any;
}
interface ServerStatics {
  prototype: Server;
  new (): Server;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const Server: ServerStatics;
interface Socket {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ available(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ end(data?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ pipe(destination?: any, options?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ read(chars?: number | boolean): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ write(data?: any): boolean;
}
interface SocketStatics {
  prototype: Socket;
  new (): Socket;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const Socket: SocketStatics;
interface Stepper {
  /** Only on PICO_R1_3. */ getPosition(): number;
  /** Only on PICO_R1_3. */ moveTo(position?: number | boolean, options?: any): Promise<any>;
  /** Only on PICO_R1_3. */ stop(options?: any): void;
}
interface StepperStatics {
  /** Only on PICO_R1_3. */ new (options?: any): Stepper;
  prototype: Stepper;
}
/** Only on PICO_R1_3. */ declare const Stepper: StepperStatics;
interface StorageFile {
  erase(): void;
  getLength(): number;
  pipe(destination?: any, options?: any): void;
  read(len?: number | boolean): any;
  readLine(): any;
  write(data?: any): void;
}
interface StorageFileStatics {
  prototype: StorageFile;
  new (): StorageFile;
}
declare const StorageFile: StorageFileStatics;
interface String {
  removeAccents(): any;
}
interface TFMicroInterpreter {
  /** Only on BANGLEJS, BANGLEJS2. */ getInput(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ getOutput(): any;
  /** Only on BANGLEJS, BANGLEJS2. */ invoke(): void;
}
interface TFMicroInterpreterStatics {
  prototype: TFMicroInterpreter;
  new (): TFMicroInterpreter;
}
/** Only on BANGLEJS, BANGLEJS2. */ declare const TFMicroInterpreter: TFMicroInterpreterStatics;
/** Only on ESP8266_4MB. */ declare const Telnet: Serial;
/** Only on BANGLEJS, BANGLEJS2. */ declare const Terminal: Serial;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const USB: Serial;
interface Uint24Array {
}
interface Uint24ArrayStatics {
  new (arr?: any, byteOffset?: number | boolean, length?: number | boolean): Uint24Array;
  prototype: Uint24Array;
}
declare const Uint24Array: Uint24ArrayStatics;
interface UnistrokeStatics {
  /** Only on BANGLEJS2. */ new(xy?: any): any;
  /** Only on BANGLEJS2. */ recognise(strokes?: any, xy?: any): any;
}
/** Only on BANGLEJS2. */ declare const Unistroke: UnistrokeStatics;
/** Only on BANGLEJS, BANGLEJS2. */ declare const VIBRATE: Pin;
interface Waveform {
  stop(): void;
}
interface WaveformStatics {
  prototype: Waveform;
}
declare const Waveform: WaveformStatics;
declare const __FILE__: any;
declare function analogRead(pin: PinLike): number;
declare function atob(base64Data?: any): any;
declare function btoa(binaryData?: any): any;
declare function changeInterval(id?: any, time?: number | boolean): void;
declare function clearInterval(...id: any[]): void;
declare function clearTimeout(...id: any[]): void;
declare function clearWatch(...id: any[]): void;
interface ConsoleStatics {
  debug(...text: any[]): void;
  error(...text: any[]): void;
  info(...text: any[]): void;
  log(...text: any[]): void;
  trace(...text: any[]): void;
  warn(...text: any[]): void;
}
declare const console: ConsoleStatics;
interface dgramSocket {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ addMembership(group?: any, ip?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ bind(port?: number | boolean, callback?: Espruino.AnyCallback): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ close(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ send(buffer?: any, offset?: any, length?: any, ...args: any[]): void;
}
interface DgramSocketStatics {
  prototype: dgramSocket;
  new (): dgramSocket;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const dgramSocket: DgramSocketStatics;
declare function digitalPulse(pin: PinLike, value?: unknown, time?: any): void;
declare function digitalRead(pin?: any): number;
declare function digitalWrite(pin?: any, value?: any): void;
declare function dump(): void;
declare function echo(echoOn?: unknown): void;
declare function edit(funcName?: any): void;
interface FsStatics {
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ appendFile(path?: any, data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ appendFileSync(path?: any, data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ mkdir(path?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ mkdirSync(path?: any): boolean;
  pipe(source?: any, destination?: any, options?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readFile(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readFileSync(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readdir(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ readdirSync(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ statSync(path?: any): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ unlink(path?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ unlinkSync(path?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ writeFile(path?: any, data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI. */ writeFileSync(path?: any, data?: any): boolean;
}
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const fs: FsStatics;
/** Only on BANGLEJS, BANGLEJS2. */ declare const g: Graphics;
declare function getPinMode(pin: PinLike): any;
declare function getSerial(): any;
declare function getTime(): number;
declare const global: any;
interface httpCRq {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ end(data?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ write(data?: any): boolean;
}
interface HttpCRqStatics {
  prototype: httpCRq;
  new (): httpCRq;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const httpCRq: HttpCRqStatics;
interface httpCRs {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ available(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ headers: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ httpVersion: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ pipe(destination?: any, options?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ read(chars?: number | boolean): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ statusCode: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ statusMessage: any;
}
interface HttpCRsStatics {
  prototype: httpCRs;
  new (): httpCRs;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const httpCRs: HttpCRsStatics;
interface httpSRq {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ available(): number;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ headers: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ method: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ pipe(destination?: any, options?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ read(chars?: number | boolean): any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ url: any;
}
interface HttpSRqStatics {
  prototype: httpSRq;
  new (): httpSRq;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const httpSRq: HttpSRqStatics;
interface httpSRs {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ end(data?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ headers: any;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ setHeader(name?: any, value?: any): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ write(data?: any): boolean;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ writeHead(statusCode?: number | boolean, headers?: any): void;
}
interface HttpSRsStatics {
  prototype: httpSRs;
  new (): httpSRs;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const httpSRs: HttpSRsStatics;
interface httpSrv {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ close(): void;
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ listen(port?: number | boolean): any;
}
interface HttpSrvStatics {
  prototype: httpSrv;
  new (): httpSrv;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const httpSrv: HttpSrvStatics;
declare function load(filename?: any): void;
declare function peek16(addr?: number | boolean, count?: number | boolean): any;
declare function peek32(addr?: number | boolean, count?: number | boolean): any;
declare function peek8(addr?: number | boolean, count?: number | boolean): any;
declare function poke16(addr?: number | boolean, value?: any): void;
declare function poke32(addr?: number | boolean, value?: any): void;
declare function poke8(addr?: number | boolean, value?: any): void;
declare function print(...text: any[]): void;
interface ProcessStatics {
  env: any;
  memory(gc?: any): any;
  version: any;
}
declare const process: ProcessStatics;
declare function require(moduleName?: any): any;
declare function reset(clearFlash?: unknown): void;
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD, PUCKJS. */ declare function save(): void;
declare function setBusyIndicator(pin?: any): void;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare function setDeepSleep(sleep?: unknown): void;
declare function setSleepIndicator(pin?: any): void;
declare function setTime(time?: number | boolean): void;
declare function trace(root?: any): void;
interface UrlStatics {
  /** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ parse(urlStr?: any, parseQuery?: unknown): any;
}
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const url: UrlStatics;
/** Only on PICO_R1_3, ESPRUINOWIFI, ESP8266_4MB, ESP8266_BOARD. */ declare const A0: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A1: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A2: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A3: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A4: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A5: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A6: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A7: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A8: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A9: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A10: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A11: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A12: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A13: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A14: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const A15: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B0: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B1: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B2: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B3: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B4: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B5: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B6: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B7: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B8: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B9: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B10: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B12: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B13: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B14: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const B15: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const C13: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const C14: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const C15: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const H0: Pin;
/** Only on PICO_R1_3, ESPRUINOWIFI. */ declare const H1: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D0: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D1: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D2: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D3: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D4: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D5: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D6: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D7: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D8: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D9: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D10: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D11: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D12: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D13: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D14: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D15: Pin;
/** Only on ESP8266_4MB, ESP8266_BOARD, PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D16: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D17: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D18: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D19: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D20: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D21: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D22: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D23: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D24: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D25: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D26: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D27: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D28: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D29: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D30: Pin;
/** Only on PUCKJS, BANGLEJS, BANGLEJS2. */ declare const D31: Pin;
/** Only on BANGLEJS2. */ declare const D32: Pin;
/** Only on BANGLEJS2. */ declare const D33: Pin;
/** Only on BANGLEJS2. */ declare const D34: Pin;
/** Only on BANGLEJS2. */ declare const D35: Pin;
/** Only on BANGLEJS2. */ declare const D36: Pin;
/** Only on BANGLEJS2. */ declare const D37: Pin;
/** Only on BANGLEJS2. */ declare const D38: Pin;
/** Only on BANGLEJS2. */ declare const D39: Pin;
/** Only on BANGLEJS2. */ declare const D40: Pin;
/** Only on BANGLEJS2. */ declare const D41: Pin;
/** Only on BANGLEJS2. */ declare const D42: Pin;
/** Only on BANGLEJS2. */ declare const D43: Pin;
/** Only on BANGLEJS2. */ declare const D44: Pin;
/** Only on BANGLEJS2. */ declare const D45: Pin;
/** Only on BANGLEJS2. */ declare const D46: Pin;
/** Only on BANGLEJS2. */ declare const D47: Pin;
