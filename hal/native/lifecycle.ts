/** Taking the hardware, testing it, and giving it back. */
import { HALTED } from "../framing";
import type { int } from "../int";
import { addressOf } from "../machine";
import { port, settings } from "./board-setup";
import * as events from "./events";
import * as faults from "./faults";
import { onFirmwareInterrupt } from "./interrupts";
import { findConsole, flush } from "./console";
import { sendWords } from "./sending";
import { takeBack } from "./stop-mode";
import { switchTo } from "./switching";
import { stopUart } from "./uart";

const NO_WORDS = new Int32Array(0);
const TEST_MICROS = 2000;
/** More turns of a loop than `TEST_MICROS` can hold, in case the timer does not count. */
const TEST_TURNS = 100_000;

/** Returns 0, or one of `faults`. The watch on our signal must be set. */
export function takeHardware(vectorRoom: int): int {
  const mask = port.maskInterrupts();
  port.startTimer();
  port.startSerial();
  port.takeInterrupts(vectorRoom, addressOf(events.onTimerInterrupt), addressOf(onFirmwareInterrupt));
  events.leaveFrame(settings.topSpeed);
  events.disarm();
  events.setTimer();
  port.restoreInterrupts(mask);
  const fault = testHardware();
  if (fault) returnHardware();
  return fault;
}

function testHardware(): int {
  const cycles = port.readCycles();
  const start = port.readTicks();
  for (let turn = 0; turn < TEST_TURNS && port.readTicks() - start < TEST_MICROS; turn++);
  const micros = port.readTicks() - start;
  const coreMicros = ((port.readCycles() - cycles) / settings.topMegahertz) | 0;
  if (!coreMicros) return faults.NO_CYCLE_COUNTER;
  if (Math.abs(micros - coreMicros) > micros >> 4) return faults.WRONG_TIMER_CLOCK;
  if (!events.hasInterrupted) return faults.NO_TIMER_INTERRUPT;
  return port.testSignal() ? 0 : faults.NO_SIGNAL;
}

/** Ends the scheduling, and tells the host, after all that is still queued. */
export function halt(): void {
  if (events.phase === events.OFF) return;
  takeBack();
  events.disarm();
  findConsole();
  flush();
  if (settings.sendsRecords && sendWords(HALTED.charCodeAt(0), NO_WORDS, 0, true)) flush();
  returnHardware();
}

/** At top speed, with the firmware's own interrupts and time. The peripheral buses stay as they are. */
function returnHardware(): void {
  const mask = port.maskInterrupts();
  switchTo(settings.topSpeed);
  events.setPhase(events.OFF);
  events.disarm();
  stopUart();
  port.returnInterrupts();
  port.stopTimer();
  port.restoreInterrupts(mask);
}
