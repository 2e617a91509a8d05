import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { STM32F411 } from "../../host-sim/stm32f4/parts";
import { bareChip, DATA, micros, RCC, SCR, SEEDED } from "./support";

const test = suite("The STM32F4's peripherals");

const SYSTICK = { CTRL: 0xe000e010, LOAD: 0xe000e014, VAL: 0xe000e018 };
const EXTI = { IMR: 0x40013c00, RTSR: 0x40013c08, SWIER: 0x40013c10, PR: 0x40013c14 };
const USART1 = { SR: 0x40011000, DR: 0x40011004, BRR: 0x40011008, CR1: 0x4001100c, CR3: 0x40011014 };
const DMA = { HIFCR: 0x4002640c, CR: 0x400264b8, NDTR: 0x400264bc, PAR: 0x400264c0, M0AR: 0x400264c4 };
const RTC = {
  TR: 0x40002800,
  DR: 0x40002804,
  CR: 0x40002808,
  ISR: 0x4000280c,
  PRER: 0x40002810,
  WUTR: 0x40002814,
  WPR: 0x40002824,
};
const GPIOB = { MODER: 0x40020400, IDR: 0x40020410, ODR: 0x40020414, BSRR: 0x40020418, AFRL: 0x40020420 };
const FLASH = { ACR: 0x40023c00, KEYR: 0x40023c04, CR: 0x40023c10 };
const [TIM2, TIM11] = [0x40000000, 0x40014800].map((base) => {
  const offsets = {
    CR1: 0,
    DIER: 0xc,
    SR: 0x10,
    EGR: 0x14,
    CCMR1: 0x18,
    CCER: 0x20,
    CNT: 0x24,
    PSC: 0x28,
    ARR: 0x2c,
    CCR1: 0x34,
    CCR2: 0x38,
  };
  return Object.fromEntries(Object.entries(offsets).map(([name, offset]) => [name, base + offset]));
});
const PWR_CR = 0x40007000;
const [SLEEPONEXIT, SLEEPDEEP] = [2, 4];
const TC = 0x40;

function writeAll({ write }, ...pairs) {
  for (const [address, value] of pairs) write(address, value);
}

/** From the 8 MHz crystal, times N / 32. */
function runFromPll(board, n, waitStates = 2) {
  writeAll(board, [RCC.PLL, 0x400008 | (n << 6) | (1 << 16)], [RCC.CR, 0x1010001], [FLASH.ACR, waitStates]);
  board.spin(16_000);
  board.write(RCC.CFGR, 0x1002);
}

function startRtc(board) {
  writeAll(board, [PWR_CR, 0x8100], [0x40023874, 1], [0x40023870, 0x8200], [RTC.WPR, 0xca], [RTC.WPR, 0x53]);
}

/** At 10,000 baud, so that a byte takes a millisecond. Returns what the far end hears. */
function startSerial(board) {
  const heard: number[] = [];
  board.chip.serial.Serial1.onByte = (byte) => heard.push(byte);
  writeAll(board, [USART1.BRR, 1600], [USART1.CR1, 0x200c]);
  return () => Buffer.from(heard).toString();
}

function startDma(board, text) {
  board.chip.core.place(DATA, Buffer.from(text));
  writeAll(
    board,
    [USART1.CR3, 0x80],
    [DMA.PAR, USART1.DR],
    [DMA.M0AR, DATA],
    [DMA.NDTR, text.length],
    [DMA.CR, 0x8000441],
  );
}

test("the clock changes only once the PLL has locked, and the PLL cannot be changed while it runs", () => {
  const board = bareChip();
  const { chip, read, write } = board;
  writeAll(board, [RCC.PLL, 0x415408], [RCC.CR, 0x1010001], [FLASH.ACR, 2], [RCC.CFGR, 0x1002]);
  assert.equal([read(RCC.CFGR) & 12, chip.timeline.hz], [0, 16e6]);
  board.spin(16_000);
  assert.equal([read(RCC.CFGR) & 12, chip.timeline.hz], [8, 84e6]);
  write(RCC.PLL, 0x435408);
  write(RCC.CR, 0);
  assert.equal([chip.timeline.hz, chip.rcc.counts.pllStops, chip.misuses.size], [84e6, 0, 1]);
});

test("each chip counts a clock that is too fast for its flash, its regulator or itself", () => {
  const faults = (options, n, waitStates, scaleBits = 2) => {
    const board = bareChip(options);
    board.write(PWR_CR, scaleBits << 14);
    runFromPll(board, n, waitStates);
    const { waitStateFaults, voltageFaults, overclockFaults } = board.chip.rcc.counts;
    return [waitStateFaults, voltageFaults, overclockFaults];
  };
  assert.equal(faults({}, 336, 2), [0, 0, 0]);
  assert.equal(faults({}, 336, 1), [1, 0, 0]);
  assert.equal(faults({}, 336, 2, 1), [0, 1, 0]);
  assert.equal(faults({}, 384, 3), [0, 0, 1]);
  assert.equal(faults({ part: STM32F411 }, 384, 3, 3), [0, 0, 0]);
  assert.equal(faults({ part: STM32F411 }, 384, 2), [1, 1, 0]);
});

test("a peripheral without its clock ignores writes, reads as zero and stands still", () => {
  const { chip, read, write, spin } = bareChip();
  write(TIM11.CR1, 1);
  spin(100);
  write(RCC.APB2, 0);
  write(TIM11.CNT, 7);
  spin(100);
  assert.is(read(TIM11.CNT), 0);
  write(RCC.APB2, -1);
  write(TIM11.CCR1, 1);
  assert.is(read(TIM11.CNT), 100);
  assert.equal(
    [...chip.misuses.keys()],
    ["TIM11 was written without its clock", "TIM11 was written in the very cycles in which its clock starts"],
  );
});

test("SysTick takes its new count one clock after VAL is cleared, with no interrupt", () => {
  const board = bareChip();
  const times = board.handle(-1);
  writeAll(board, [SYSTICK.CTRL, 7], [SYSTICK.LOAD, 99], [SYSTICK.VAL, 0], [SYSTICK.LOAD, 1599]);
  assert.is(board.read(SYSTICK.VAL), 0);
  board.spin(1);
  assert.is(board.read(SYSTICK.VAL), 1599);
  board.write(SYSTICK.LOAD, 3199);
  board.sleepFor(550e-6);
  assert.equal(micros(times), [101, 301, 501]);
});

test("the cycle counter needs both its enables, wraps, and stands still in sleep", () => {
  const { read, write, spin, sleepFor } = bareChip();
  write(0xe0001000, 1);
  write(0xe000edfc, 1 << 24);
  spin(10);
  assert.is(read(0xe0001004), 0);
  write(0xe0001000, 1);
  write(0xe0001004, -10);
  spin(30);
  sleepFor(1);
  assert.is(read(0xe0001004), 20);
});

test("a timer's count is the same however seldom it is read, and its prescaler waits for an update", () => {
  const waits = fc.array(fc.nat(200_000), { minLength: 1, maxLength: 6 });
  const property = fc.property(
    fc.nat(20),
    fc.integer({ min: 1, max: 999 }),
    waits,
    (prescaler, top, cycles) => {
      const board = bareChip();
      let total = 0;
      writeAll(board, [TIM11.PSC, prescaler], [TIM11.ARR, top], [TIM11.CR1, 1]);
      for (const wait of cycles) {
        board.spin(wait);
        total += wait;
        const counts = total <= top ? total : Math.floor((total - top - 1) / (prescaler + 1));
        assert.equal(
          [board.read(TIM11.CNT), board.read(TIM11.SR) & 1],
          [counts % (top + 1), Number(total > top)],
        );
      }
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 60 });
});

test("a compare interrupts on time through a change of the dividers that keeps the timers' clock", () => {
  const board = bareChip();
  const times = board.handle(26, () => board.write(TIM11.SR, 0));
  board.write(RCC.CFGR, 0xa000);
  writeAll(board, [TIM11.PSC, 7], [TIM11.EGR, 1], [TIM11.CCR1, 5000], [TIM11.DIER, 2], [TIM11.CR1, 1]);
  board.spin(16_000);
  board.write(RCC.CFGR, 0x8080);
  board.sleepFor(0.08);
  // Entering the handler takes 12 cycles.
  assert.equal(micros(times.map((seconds) => seconds - 12 / 8e6)), [5000, 70_536]);
});

test("PWM shows on its pin, and slows with the timer's clock", () => {
  const board = bareChip();
  const edges: number[] = [];
  board.chip.pins.watch((pin, high, seconds) => pin === "B3" && edges.push(seconds));
  writeAll(board, [GPIOB.AFRL, 1 << 12], [GPIOB.MODER, 2 << 6], [TIM2.ARR, 15_999], [TIM2.CCR2, 4000]);
  writeAll(board, [TIM2.CCMR1, 0x6000], [TIM2.CCER, 0x10], [TIM2.CR1, 1]);
  board.spin(16_000);
  board.write(RCC.CFGR, 0x80);
  board.sleepFor(0.0021);
  assert.equal(micros(edges), [0, 250, 1000, 1500, 3000]);
});

test("with SLEEPONEXIT the main program sleeps on until a handler clears it", () => {
  const board = bareChip();
  const times = board.handle(-1, () => times.length === 3 && board.write(SCR, 0));
  writeAll(board, [SYSTICK.LOAD, 15_999], [SYSTICK.CTRL, 7], [SCR, SLEEPONEXIT]);
  assert.ok(board.chip.sleep(1));
  const [{ run, sleep }] = board.chip.timeline.residency();
  assert.equal([times.length, Math.round(run * 16e6), micros([run + sleep])], [3, 3 * 24, [3002]]);
});

test("Stop halts the timers, the RTC wakes the chip by its own clock, and the PLL is then off", () => {
  const board = bareChip({ rtcError: 0.25 });
  runFromPll(board, 336);
  startRtc(board);
  board.handle(3, () => writeAll(board, [RTC.ISR, 0], [EXTI.PR, 1 << 22]));
  writeAll(
    board,
    [EXTI.IMR, 1 << 22],
    [EXTI.RTSR, 1 << 22],
    [RTC.WUTR, 19_999],
    [RTC.CR, 0x4400],
    [TIM2.CR1, 1],
    [SCR, SLEEPDEEP],
  );
  assert.ok(board.chip.sleep(100));
  const stopped = board.chip.timeline.residency().reduce((sum, { stop }) => sum + stop, 0);
  assert.equal([micros([stopped]), board.chip.timeline.hz, board.read(RCC.CR) >>> 24], [[8e6], 16e6, 0]);
  assert.ok(board.read(TIM2.CNT) < 100);
});

test("the calendar can be set, runs through a leap day, holds until its date is read, and outlasts a reset", () => {
  const board = bareChip();
  startRtc(board);
  writeAll(board, [RTC.ISR, 0x80], [RTC.PRER, 31_999], [RTC.TR, 0x235958], [RTC.DR, 0x240228], [RTC.ISR, 0]);
  board.sleepFor(1.5);
  assert.is(board.read(RTC.TR), 0x235959);
  board.sleepFor(1);
  assert.equal([board.read(RTC.TR), board.read(RTC.DR) & 0xff1f3f], [0x235959, 0x240228]);
  board.chip.reset("software");
  assert.equal([board.read(RTC.TR), board.read(RTC.DR) & 0xff1f3f], [0, 0x240229]);
});

test("the watchdog asks for a reset unless it is fed, and takes a new period only right after its key", () => {
  const board = bareChip();
  const [key, reload] = [0x40003000, 0x40003008];
  writeAll(board, [key, 0x5555], [reload, 799], [key, 0xaaaa], [reload, 5], [key, 0xcccc]);
  board.sleepFor(0.09);
  board.write(key, 0xaaaa);
  board.sleepFor(1);
  assert.equal([board.chip.resetRequest, micros([board.chip.seconds])], ["watchdog", [190_000]]);
});

test("the software trigger needs its line unmasked, and an edge its port and its direction", () => {
  const board = bareChip();
  const times = board.handle(40, () => board.write(EXTI.PR, 1 << 12));
  const after = (action) => (action(), board.spin(1), times.length);
  const { pins } = board.chip;
  assert.is(
    after(() => writeAll(board, [EXTI.SWIER, 1 << 12], [EXTI.IMR, 1 << 12], [EXTI.SWIER, 1 << 12])),
    0,
  );
  assert.is(
    after(() => writeAll(board, [EXTI.SWIER, 0], [EXTI.SWIER, 1 << 12])),
    1,
  );
  assert.is(
    after(() => board.write(EXTI.SWIER, 1 << 12)),
    2,
  );
  writeAll(board, [0x40013814, 1], [EXTI.RTSR, 1 << 12]);
  assert.is(
    after(() => pins.drive("A12", true)),
    2,
  );
  assert.is(
    after(() => pins.drive("B12", true)),
    3,
  );
  assert.is(
    after(() => pins.drive("B12", false)),
    3,
  );
});

test("a pin is set by halves of BSRR and by its bit-band word, and reads back unless it is analog", () => {
  const { read, write } = bareChip();
  write(GPIOB.MODER, 0b11_01_01);
  write(GPIOB.BSRR, 0b101, 2);
  write(0x42000000 + 32 * (GPIOB.ODR - 0x40000000) + 4, 1);
  write(GPIOB.BSRR + 2, 1, 2);
  assert.equal([read(GPIOB.ODR), read(GPIOB.IDR)], [0b110, 0b010]);
});

test("a serial port holds one byte while it sends another, and a change of its clock garbles the one on the wire", () => {
  const board = bareChip();
  const heard = startSerial(board);
  for (const letter of "abc") board.write(USART1.DR, letter.charCodeAt(0));
  board.spin(24_000);
  board.write(RCC.CFGR, 0x80);
  board.sleepFor(0.01);
  assert.equal([heard(), board.chip.serial.Serial1.counts.garbled, board.chip.misuses.size], ["a?", 1, 1]);
});

test("a byte that arrives before the last is read, or in Stop, is lost", () => {
  const board = bareChip();
  const line = board.chip.serial.Serial1;
  startSerial(board);
  line.send([1, 2]);
  board.sleepFor(0.01);
  assert.equal(
    [board.read(USART1.SR) & 0x28, board.read(USART1.DR), board.read(USART1.SR) & 0x28],
    [0x28, 1, 0],
  );
  board.write(SCR, SLEEPDEEP);
  line.send([3]);
  board.sleepFor(0.01);
  assert.equal([board.read(USART1.SR) & 0x20, line.counts], [0, { garbled: 0, sent: 3, lost: 2 }]);
});

test("DMA sends while the core sleeps, ends two bytes before the wire does, and leaves TC alone", () => {
  const board = bareChip();
  const heard = startSerial(board);
  startDma(board, "hello");
  assert.is(board.read(USART1.SR) & TC, TC);
  board.sleepFor(0.0031);
  assert.equal([heard(), board.read(DMA.CR) & 1], ["hel", 0]);
  startDma(board, "again");
  board.sleepFor(0.01);
  assert.equal([heard(), board.chip.misuses.size], ["hello", 1]);
  board.write(DMA.HIFCR, -1);
  startDma(board, "again");
  board.sleepFor(0.01);
  assert.is(heard(), "helloagain");
});

test("DMA that takes no time keeps the order of the bytes", () => {
  const board = bareChip({ instantDma: true });
  const heard = startSerial(board);
  for (const letter of "ab") board.write(USART1.DR, letter.charCodeAt(0));
  startDma(board, "cdef");
  board.sleepFor(0.0011);
  assert.equal([heard(), board.read(DMA.CR) & 1], ["abcdef", 0]);
});

test("flash takes writes only when unlocked, can only clear bits, and stalls the core for an erase", () => {
  const board = bareChip();
  const word = 0x08004000;
  writeAll(board, [FLASH.CR, 1], [word, 0]);
  assert.is(board.read(word), 0xffffffff);
  writeAll(
    board,
    [FLASH.KEYR, 0x45670123],
    [FLASH.KEYR, 0xcdef89ab],
    [FLASH.CR, 1],
    [word, 0xff0],
    [word, 0x0ff],
    [word - 4, 0],
  );
  assert.is(board.read(word), 0x0f0);
  board.write(FLASH.CR, 0x1000a);
  assert.equal(
    [board.read(word - 4), board.read(word), micros([board.chip.seconds])],
    [0, 0xffffffff, [250_048]],
  );
});

test("an address with no model is named, and one with nothing behind it faults", () => {
  const { chip, read } = bareChip();
  read(0x40023000);
  assert.equal([...chip.unmodelled], ["the registers at 0x40023000"]);
  assert.throws(() => read(0x60000000), /where there is nothing/);
});

test.run();
