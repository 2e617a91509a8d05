/** Maxim's DS18B20 thermometer, after its datasheet. A conversion takes no time. */
import type { OneWireDevice } from "./devices";
import { crc8 } from "./one-wire";

const FAMILY = 0x28;
const Command = { CONVERT: 0x44, WRITE_SCRATCHPAD: 0x4e, READ_SCRATCHPAD: 0xbe };
/** 85 °C, the two alarm limits, twelve bits, and three reserved bytes. */
const AT_POWER_UP = [0x50, 0x05, 0x4b, 0x46, 0x7f, 0xff, 0x0c, 0x10];
const [HIGH_LIMIT, LOW_LIMIT, CONFIGURATION] = [2, 3, 4];
const [COLDEST, HOTTEST] = [-55, 125];

export interface DS18B20 extends OneWireDevice {
  /** What the next conversion finds. */
  celsius: number;
}

/** Thermometers on one pin need a `serial` each. */
export function ds18b20({ celsius = 20, serial = 1 }: { celsius?: number; serial?: number } = {}): DS18B20 {
  const rom = Buffer.alloc(8, FAMILY);
  rom.writeUIntLE(serial, 1, 6);
  rom[7] = crc8(rom.subarray(0, 7));
  const scratchpad = Buffer.from(AT_POWER_UP);
  let received: number[] = [];
  const convert = (): void => {
    const unusedBits = 3 - ((scratchpad[CONFIGURATION] >> 5) & 3);
    const sixteenths = Math.round(16 * Math.max(COLDEST, Math.min(sensor.celsius, HOTTEST)));
    scratchpad.writeInt16LE((sixteenths >> unusedBits) << unusedBits);
  };
  const sensor: DS18B20 = {
    celsius,
    rom: rom.toString("hex"),
    select: () => void (received = []),
    write(byte) {
      const at = received.push(byte) - 1;
      if (received[0] === Command.WRITE_SCRATCHPAD && at >= 1 && at <= 3)
        scratchpad[HIGH_LIMIT + at - 1] = byte;
      if (at === 0 && byte === Command.CONVERT) convert();
      return at === 0 && byte === Command.READ_SCRATCHPAD ? [...scratchpad, crc8(scratchpad)] : undefined;
    },
    hasAlarm() {
      const degrees = scratchpad.readInt16LE() >> 4;
      return degrees >= scratchpad.readInt8(HIGH_LIMIT) || degrees <= scratchpad.readInt8(LOW_LIMIT);
    },
  };
  return sensor;
}
