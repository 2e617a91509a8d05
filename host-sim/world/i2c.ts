/** The I²C devices. Each answers on whichever bus its address is called. */
import type { I2cBus } from "../stm32f4/peripherals/i2c";
import { type I2CDevice, type I2CFailure, padded } from "./devices";

export class I2cDevices {
  private readonly devices = new Map<number, I2CDevice>();
  private readonly failures = new Map<number, I2CFailure>();
  private readonly failureListeners: (() => void)[] = [];

  /** @param onUnknown Told of a read from an address with no device. Such an address acknowledges, and reads 255. */
  constructor(private readonly onUnknown: (address: number) => void) {}

  attach(address: number, device: I2CDevice): void {
    this.devices.set(address, device);
  }

  /** Undefined mends it. */
  fail(address: number, failure: I2CFailure | undefined): void {
    if (failure) this.failures.set(address, failure);
    else this.failures.delete(address);
    for (const listener of this.failureListeners) listener();
  }

  /** Tells `listener` whenever a device fails or is mended. */
  whenFailed(listener: () => void): void {
    this.failureListeners.push(listener);
  }

  /** For one master. A device counts as wired to it once it has been called there. */
  newBus(): I2cBus {
    const { devices, failures } = this;
    const called = new Set<number>();
    return {
      isStuck: () => failures.size > 0 && [...called].some((each) => failures.get(each) === "stuck-bus"),
      call: (address) => (called.add(address), !failures.has(address)),
      write: (address, bytes) => devices.get(address)?.write?.(bytes),
      read: (address, countOf) => {
        const device = devices.get(address);
        if (!device) return (this.onUnknown(address), []);
        const count = countOf();
        return padded(device.read?.(count), count);
      },
    };
  }
}
