/** The devices of an input script. */
import type { I2CDevice, OneWireDevice, SPIDevice } from "./devices";
import { ds18b20 } from "./ds18b20";
import { registerFile } from "./register-file";
import type { DeviceStep, ThermometerStep } from "./signals";

/** Gives the steps that have begun since it was last asked, in order. */
export type NewSteps<Step> = () => Step[];

/** While its step has `bytes`, every transfer gives those. Otherwise it is a register file, which each step writes to. */
export function scriptedDevice(newSteps: NewSteps<DeviceStep>): I2CDevice & SPIDevice {
  const file = registerFile();
  let bytes: number[] | undefined;
  let position = 0;
  const follow = (): void => {
    for (const step of newSteps()) {
      file.set(step.registers ?? {});
      bytes = step.bytes;
    }
  };
  return {
    write: (written) => (follow(), file.write(written)),
    read: (count) => (follow(), bytes ?? file.read(count)),
    select: () => (follow(), (position = 0), file.select?.()),
    transfer: (byte) => (bytes ? bytes[position++] : file.transfer(byte)),
  };
}

export function scriptedThermometer(newSteps: NewSteps<ThermometerStep>): OneWireDevice {
  const sensor = ds18b20();
  return {
    ...sensor,
    write(byte) {
      for (const { celsius } of newSteps()) sensor.celsius = celsius;
      return sensor.write(byte);
    },
  };
}
