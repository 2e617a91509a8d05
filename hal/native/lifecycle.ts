/** Taking the hardware, testing it, and giving it back. */
import { HALTED } from "../framing";
import type { int } from "../int";
import { settings } from "./board-setup";
import { readTicks, startClock, stopClock } from "./clock";
import * as events from "./events";
import * as faults from "./faults";
import { barrier, load32, maskInterrupts, restoreInterrupts, store32 } from "./machine";
import * as reg from "./registers";
import { findConsole, flush, sendWords } from "./sending";
import { unpark } from "./stop-mode";
import { switchTo } from "./switching";
import { startUart, stopUart } from "./uart";
import { returnVectors, takeVectors } from "./vectors";

const NO_WORDS = new Int32Array(0);
const TEST_MICROS = 2000;
/** More turns of a loop than `TEST_MICROS` can hold, in case the timer does not count. */
const TEST_TURNS = 100_000;

/** Returns 0, or one of `faults`. The watch on our signal must be set. */
export function takeHardware(vectorRoom: int): int {
  const mask = maskInterrupts();
  startClock();
  startUart();
  takeVectors(vectorRoom);
  events.leaveFrame(settings.topSpeed);
  events.disarm();
  events.setTimer();
  restoreInterrupts(mask);
  const fault = testHardware();
  if (fault) returnHardware();
  return fault;
}

function testHardware(): int {
  const cycles = load32(reg.DWT_CYCLES);
  const start = readTicks();
  for (let turn = 0; turn < TEST_TURNS && readTicks() - start < TEST_MICROS; turn++);
  const micros = readTicks() - start;
  const coreMicros = ((load32(reg.DWT_CYCLES) - cycles) / settings.topMegahertz) | 0;
  if (!coreMicros) return faults.NO_CYCLE_COUNTER;
  if (Math.abs(micros - coreMicros) > micros >> 4) return faults.WRONG_TIMER_CLOCK;
  if (!events.hasInterrupted) return faults.NO_TIMER_INTERRUPT;
  store32(reg.EXTI_TRIGGER, reg.SIGNAL_LINE);
  load32(reg.EXTI_PENDING);
  barrier();
  const isServed = load32(reg.EXTI_MASK) & ~load32(reg.EXTI_PENDING) & reg.SIGNAL_LINE;
  return isServed ? 0 : faults.NO_SIGNAL;
}

/** Ends the scheduling, and tells the host, after all that is still queued. */
export function halt(): void {
  if (events.phase === events.STOPPED) return;
  unpark();
  events.disarm();
  findConsole();
  flush();
  sendWords(HALTED.charCodeAt(0), NO_WORDS, 0, true);
  flush();
  returnHardware();
}

/** At top speed, with the firmware's own vectors and SysTick. The peripheral buses stay as they are. */
function returnHardware(): void {
  const mask = maskInterrupts();
  switchTo(settings.topSpeed);
  events.setPhase(events.STOPPED);
  events.disarm();
  stopUart();
  returnVectors();
  stopClock();
  restoreInterrupts(mask);
}
