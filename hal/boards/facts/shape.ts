/** What is true of one build of Espruino's firmware. `make facts` takes it from the firmware's source. */

/** A number of either kind, a flag, a pin, any value, or all the remaining arguments. */
export type ParameterType = "int" | "float" | "bool" | "pin" | "any" | "rest";

/** A name that the firmware defines. */
export interface BuiltIn {
  /** The class or module that it belongs to. A global has none. */
  owner?: string;
  name: string;
  /** A class may be only a holder of static members, as `E` is. A module is reached by `require`. */
  kind: "class" | "module" | "constructor" | "function" | "value";
  /** It is a member of the owner's instances, and not of the owner. */
  ofInstances?: boolean;
  parameters?: [name: string, type: ParameterType][];
  /**
   * Of the value or the result: "int", "float", "bool", "pin", a class such as "String" or "Graphics",
   * "Object", or "any" where the source does not say. A function that returns nothing has none.
   */
  type?: string;
}

export interface PinFacts {
  name: string;
  analog?: boolean;
  /** A hardware timer can drive it. Not told for an nRF52, where that holds for every pin. */
  pwm?: boolean;
  /** Such as "Serial1.tx" or "I2C1.scl". On an nRF52, any pin can have any role. */
  roles?: string[];
}

export interface Firmware {
  /** What `process.env.BOARD` says. */
  id: string;
  /** The board's name in words. */
  title: string;
  /** Such as "STM32F4", "NRF52" or "ESP8266". */
  family: string;
  /** A pin's number is its index. */
  pins: PinFacts[];
  /** Such as LED1 to B2. */
  pinAliases: Record<string, string>;
  /** Where the console is without USB or Bluetooth. Only a serial port has pins. */
  console: { device: string; tx?: string; rx?: string };
  variableBlocks: number;
  blockBytes: number;
  storageBytes: number;
  /** Left out where `E.enableWatchdog` is missing or does nothing. */
  watchdog?: { leastSeconds: number; mostSeconds: number };
  builtIns: BuiltIn[];
}

/** The form of espruino.json, which holds a name once for all the firmwares that have it. */
export interface FactsFile {
  version: string;
  firmwares: Omit<Firmware, "builtIns">[];
  /** Without `only`, every firmware has it. */
  builtIns: (BuiltIn & { only?: string[] })[];
}
