/** What sets the two chips apart. From ST's RM0368 (F401) and RM0383 (F411), at 2.7 to 3.6 V. */

export interface Part {
  name: string;
  ramBytes: number;
  mostHz: number;
  mostApb1Hz: number;
  /** By the number of the flash's wait states. */
  mostHzByWaitStates: number[];
  /** By the regulator's scale. */
  mostHzByScale: Record<number, number>;
  /** Its board takes its only supply through the pin that senses USB's 5 V. */
  alwaysHas5V: boolean;
}

export const FLASH_START = 0x08000000;
/** The Pico's part is sold as 384 KB, but has the rest too, and the firmware uses it. */
export const FLASH_BYTES = 512 * 1024;

/** On the Espruino Pico. */
export const STM32F401: Part = {
  name: "STM32F401",
  ramBytes: 96 * 1024,
  mostHz: 84e6,
  mostApb1Hz: 42e6,
  mostHzByWaitStates: [30e6, 60e6],
  mostHzByScale: { 2: 84e6, 3: 60e6 },
  alwaysHas5V: false,
};

/** On the Espruino WiFi. */
export const STM32F411: Part = {
  name: "STM32F411",
  ramBytes: 128 * 1024,
  mostHz: 100e6,
  mostApb1Hz: 50e6,
  mostHzByWaitStates: [30e6, 64e6, 90e6],
  mostHzByScale: { 1: 100e6, 2: 84e6, 3: 64e6 },
  alwaysHas5V: true,
};
