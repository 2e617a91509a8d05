/** Of a Cortex-M4, from Arm's ARMv7-M manual. */

export const RAM_START = 0x20000000;

export const SYSTICK_CONTROL = 0xe000e010;
export const SYSTICK_LOAD = 0xe000e014;
export const SYSTICK_VALUE = 0xe000e018;
/** Enabled, on the core's clock. */
export const SYSTICK_COUNTS = 5;
export const SYSTICK_INTERRUPTS = 2;
/** The counts in one of the firmware's ticks. */
export const SYSTICK_RANGE = 0xffffff;

export const NVIC_ENABLE = 0xe000e100;
export const NVIC_DISABLE = 0xe000e180;
export const NVIC_PEND = 0xe000e200;
export const NVIC_UNPEND = 0xe000e280;
export const NVIC_PRIORITIES = 0xe000e400;
export const ICSR = 0xe000ed04;
export const ICSR_ACTIVE_VECTOR = 0x1ff;
export const ICSR_PEND_SYSTICK = 1 << 26;
export const VTOR = 0xe000ed08;
export const SCR = 0xe000ed10;
export const SCR_SLEEP_ON_EXIT = 2;
export const SCR_SLEEP_DEEP = 4;
export const CPACR = 0xe000ed88;
export const CPACR_FPU = 0xf << 20;
export const DEMCR = 0xe000edfc;
export const DEMCR_TRACE = 1 << 24;
export const DWT_CONTROL = 0xe0001000;
export const DWT_CYCLES = 0xe0001004;
export const WFI_INSTRUCTION = 0xbf30;
export const LONG_BRANCH_PREFIX = 0x1e;

/** A vector is an exception's number: this much more than its interrupt's. */
export const FIRST_INTERRUPT_VECTOR = 16;
export const SYSTICK_VECTOR = 15;
