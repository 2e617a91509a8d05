import { Core } from "../../host-sim/cortex-m/core";
import { STM32F401 } from "../../host-sim/stm32f4/parts";
import { Stm32f4 } from "../../host-sim/stm32f4/stm32f4";

export const CODE = 0x20001000;
export const DATA = 0x20002000;
export const RETURN = "4770";
export const SEEDED = { seed: 1, numRuns: 300 };

/** Halfwords in hexadecimal, as a disassembler lists them. Text after a semicolon is a comment. */
export function bytesOf(listing) {
  const halfwords = listing.replace(/;.*/g, "").match(/\w{4}/g);
  return new Uint8Array(Uint16Array.from(halfwords, (each: string) => parseInt(each, 16)).buffer);
}

export function coreWith(listing, options = {}) {
  const core = new Core(options);
  core.place(CODE, bytesOf(listing));
  return core;
}

export const RCC = {
  CR: 0x40023800,
  PLL: 0x40023804,
  CFGR: 0x40023808,
  AHB1: 0x40023830,
  APB1: 0x40023840,
  APB2: 0x40023844,
};
export const SCR = 0xe000ed10;
const VECTORS = 0x20000000;

/** A chip at 16 MHz with every gate open, whose main program the test plays. */
export function bareChip(options = {}) {
  const chip = new Stm32f4({ part: STM32F401, ...options });
  const { core } = chip;
  for (const gates of [RCC.AHB1, RCC.APB1, RCC.APB2]) core.write(gates, -1);
  core.read(RCC.APB2);
  core.write(0xe000ed08, VECTORS);
  return {
    chip,
    read: (address) => core.read(address) >>> 0,
    write: (address, value, bytes?) => core.write(address, value, bytes),
    /** Interrupt -1 is SysTick. Returns the list of the times at which it came. */
    handle(interrupt, action = () => {}) {
      const times: number[] = [];
      core.write(
        VECTORS + 4 * (16 + interrupt),
        core.trap(() => (times.push(chip.seconds), action())),
      );
      core.nvic.enable(16 + interrupt, true);
      return times;
    },
    /** Awake, with interrupts served as they come. */
    spin(cycles) {
      for (const until = core.cycles + cycles; core.cycles < until; core.serveInterrupts())
        core.spend(Math.min(until - core.cycles, Math.max(1, Math.ceil(chip.catchUp()))));
    },
    sleepFor(seconds) {
      for (const until = chip.seconds + seconds; chip.seconds < until && !chip.resetRequest;)
        chip.sleep(until);
      core.sleeping = false;
      chip.catchUp();
    },
  };
}

export const micros = (times) => times.map((seconds) => Math.round(seconds * 1e6));
