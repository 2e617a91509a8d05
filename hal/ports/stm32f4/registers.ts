/** Of the STM32F401 and F411, from ST's RM0368 and RM0383. */

export const EXTI0_VECTOR = 22;
export const EXTI4_VECTOR = 26;
export const EXTI9_5_VECTOR = 39;
export const EXTI15_10_VECTOR = 56;
export const TIM11_VECTOR = 42;
export const SPI1_VECTOR = 51;
export const SPI2_VECTOR = 52;
export const SPI3_VECTOR = 67;
export const USART1_VECTOR = 53;
export const USART2_VECTOR = 54;
export const USB_VECTOR = 83;
export const USART6_VECTOR = 87;
/** The firmware enables no interrupt beyond that of USART6. */
export const VECTOR_COUNT = USART6_VECTOR + 1;
export const VECTOR_TABLE_ALIGNMENT = 512;

export const RCC_PLL = 0x40023804;
export const RCC_CONFIG = 0x40023808;
export const RCC_DIVIDERS = 0xfcf0;
/** The firmware boots with APB1 at a half and APB2 at a quarter. */
export const RCC_BOOT_DIVIDERS = 0xb000;
export const RCC_APB2_DIVIDER_SHIFT = 13;
export const RCC_AHB1_ENABLE = 0x40023830;
export const RCC_DMA2 = 1 << 22;
export const RCC_APB2_ENABLE = 0x40023844;
export const RCC_TIM10_TIM11 = 3 << 17;

export const TIM10 = 0x40014400;
export const TIM11 = 0x40014800;
export const TIM_CONTROL = 0;
export const TIM_INTERRUPTS = 0x0c;
export const TIM_STATUS = 0x10;
export const TIM_EVENTS = 0x14;
export const TIM_COUNT = 0x24;
export const TIM_PRESCALER = 0x28;
export const TIM_RELOAD = 0x2c;
export const TIM_COMPARE = 0x34;
export const TIM_COMPARE_INTERRUPT = 2;

export const EXTI_MASK = 0x40013c00;
export const EXTI_RISING = 0x40013c08;
export const EXTI_FALLING = 0x40013c0c;
export const EXTI_TRIGGER = 0x40013c10;
export const EXTI_PENDING = 0x40013c14;
/** Line 12 belongs to the green LED, which nobody watches. */
export const SIGNAL_LINE = 1 << 12;

export const USART1 = 0x40011000;
export const USART2 = 0x40004400;
export const USART6 = 0x40011400;
export const USART_RECEIVED = 1 << 5;
export const USART_SENT = 1 << 6;
export const USART_STATUS_BITS = 0x3ff;
export const USART1_DATA = 0x40011004;
export const USART1_BAUD = 0x40011008;
export const USART1_CONTROL1 = 0x4001100c;
export const USART_SEND_INTERRUPT = 1 << 7;
export const USART1_CONTROL3 = 0x40011014;
export const USART_SEND_BY_DMA = 1 << 7;

/** Stream 7 of DMA2, whose channel 4 is USART1's transmitter. */
export const DMA_CLEAR_FLAGS = 0x4002640c;
export const DMA_STREAM_FLAGS = 0x0f400000;
export const DMA_CONTROL = 0x400264b8;
export const DMA_COUNT = 0x400264bc;
export const DMA_PERIPHERAL = 0x400264c0;
export const DMA_MEMORY = 0x400264c4;
export const DMA_RUNNING = 1;
export const DMA_MEMORY_TO_USART1 = (4 << 25) | (1 << 10) | (1 << 6);

export const RTC_TIME = 0x40002800;
export const RTC_DATE = 0x40002804;
export const RTC_PRESCALER = 0x40002810;
export const RTC_SUBSECONDS = 0x40002828;

export const WATCHDOG_KEY = 0x40003000;
export const WATCHDOG_FEED = 0xaaaa;

export const GPIOB_MODE = 0x40020400;
/** The two bits of B12 in it. */
export const SIGNAL_MODE = 3 << 24;

export const USB_STATUS = 0x50000014;
export const USB_RECEIVED = 1 << 4;
/** A start of frame, a reset of the bus, the end of its enumeration, and 5 V arriving. */
export const USB_SIGNS_OF_HOST = (1 << 3) | (1 << 12) | (1 << 13) | (1 << 30);
/** The endpoint on which the firmware sends its console. It is free when it is active and holds no packet. */
export const USB_CONSOLE_ENDPOINT = 0x50000960;
export const USB_ENDPOINT_ACTIVE = 1 << 15;
export const USB_ENDPOINT_LOADED = 1 << 31;
