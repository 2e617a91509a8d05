import type { Board, Costs, OperatingPoint } from "../description";

function point(
  megahertz: number,
  runMilliamps: number,
  sleepMilliamps: number,
  volts: number,
): OperatingPoint {
  return { hz: megahertz * 1e6, watts: watts(runMilliamps, volts), idleWatts: watts(sleepMilliamps, volts) };
}

function watts(milliamps: number, volts: number): number {
  return Math.round(milliamps * volts * 1e6) / 1e9;
}

/** Upper bounds for the kernel in machine code, from the emulated Pico. A switch is counted at the slowest speed. */
export const NATIVE_COSTS: Costs = {
  switchSeconds: 8e-6,
  switchJoules: 0.14e-6,
  dispatchCycles: 900,
  checkpointCycles: 14_000,
  releaseCycles: 17_000,
  closeCycles: 16_000,
};

/** The same for the interpreted kernel. Other boards are assumed to be like it; `dvs doctor` measures them. */
export const INTERPRETED_COSTS: Costs = {
  switchSeconds: 0,
  switchJoules: 0,
  dispatchCycles: 510_000,
  checkpointCycles: 300_000,
  releaseCycles: 300_000,
  closeCycles: 700_000,
};

/** The firmware waits 3 ms to take USB off and 3 ms to put it back, and a crystal takes about 2 ms to start. */
const STM32_STOP_TIMES = { enterSeconds: 0.0035, wakeSeconds: 0.0055 };

export const pico: Board = {
  name: "pico",
  points: [point(21, 4.29, 2.7, 3.3), point(42, 6.42, 2.98, 3.3), point(84, 12.5, 5.3, 3.3)],
  costs: NATIVE_COSTS,
  stop: { watts: watts(0.012, 3.3), ...STM32_STOP_TIMES },
  device: { driver: "stm32f4", boardIds: ["PICO_R1_3"], minFirmware: "2v29" },
  powerSource:
    "ST DocID025644 Rev 3, Tables 23, 26 and 28: typical, peripherals off; 21 and 42 MHz interpolated",
};

export const wifi: Board = {
  name: "wifi",
  points: [point(24, 3.23, 1.17, 3.6), point(48, 5.23, 1.57, 3.6), point(96, 11.13, 2.88, 3.6)],
  costs: NATIVE_COSTS,
  // Its only supply is wired to A9, so after each wake the firmware waits a second for a USB host.
  stop: { watts: watts(0.014, 3.6), ...STM32_STOP_TIMES, refusedSeconds: 1 },
  device: { driver: "stm32f4", boardIds: ["ESPRUINOWIFI"], minFirmware: "2v29" },
  powerSource:
    "ST DocID026289 Rev 4: typical at 3.6 V, peripherals off, interpolated; the radio is not counted",
};

export const esp8266: Board = {
  name: "esp8266",
  points: [point(80, 16, 15, 3.3), point(160, 24, 15, 3.3)],
  costs: { ...INTERPRETED_COSTS, switchSeconds: 0.001, switchJoules: 50e-6 },
  device: {
    driver: "portable",
    boardIds: ["ESP8266_4MB", "ESP8266_BOARD"],
    minFirmware: "2v19",
    baud: 115200,
  },
  powerSource: "Radio off: 15 to 16 mA as users report it at esp8266.com; 24 mA at 160 MHz is our assumption",
};

export const puckjs: Board = {
  name: "puckjs",
  points: [point(64, 4, 0.02, 3)],
  costs: INTERPRETED_COSTS,
  device: { driver: "portable", boardIds: ["PUCKJS"], minFirmware: "2v19" },
  powerSource: "Espruino's Puck.js page: running JavaScript, and advertising; at 3 V",
};

export const banglejs: Board = {
  name: "banglejs",
  points: [point(64, 7, 0.7, 3.7)],
  costs: INTERPRETED_COSTS,
  device: { driver: "portable", boardIds: ["BANGLEJS", "BANGLEJS2"], minFirmware: "2v19" },
  powerSource: "Espruino's page on the first Bangle.js: running JavaScript, and idle; at 3.7 V",
};
