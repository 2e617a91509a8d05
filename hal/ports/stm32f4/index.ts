/** `Port` on an STM32F401 or F411. */
export * from "../cortex-m/core";
export * from "./clocks";
export * from "./interrupts";
export * from "./serial";
export * from "./timer";
