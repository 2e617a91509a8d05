/** The firmware's interrupts pass through here, so that its time is right and we learn what the app is waiting for. */
import { port, settings } from "./board-setup";
import { updateClock } from "./clock";
import {
  ASLEEP,
  AWAKE,
  IN_FRAME,
  noteWaitingEvent,
  phase,
  remindAfter,
  setTimer,
  wakeInterpreter,
} from "./events";
import { deferCtrlC } from "./interpreter";
import { noteConsoleInput, noteWakeFromStop } from "./stop-mode";
import { isSlow, speed } from "./switching";
import { flyingBytes, pauseFirmwareOutput, pumpUart } from "./uart";
import { hasUsbHost, noteUsbHost } from "./usb";

export function onFirmwareInterrupt(): void {
  const interrupt = port.activeInterrupt();
  let mask = port.maskInterrupts();
  if (phase === ASLEEP || isSlow()) prepareTime();
  if (settings.deepSleep && port.wokeFromStop()) noteWakeFromStop();
  if (port.comesFromUsbHost(interrupt)) serveUsbHost();
  if (phase === IN_FRAME) {
    if (interrupt === port.TICK_INTERRUPT) deferCtrlC();
    else if (settings.topSpeed && port.bringsEvent(interrupt)) noteWaitingEvent();
  }
  if (interrupt === port.SERIAL_INTERRUPT) {
    if (settings.deepSleep && !settings.sendsRecords && port.bringsEvent(interrupt)) noteConsoleInput();
    pauseFirmwareOutput();
  }
  port.restoreInterrupts(mask);
  port.runFirmwareHandler(interrupt);

  mask = port.maskInterrupts();
  if (interrupt === port.SERIAL_INTERRUPT && !flyingBytes) pumpUart();
  // The interpreter is about to see what has happened, and needs its time for that.
  if (phase === AWAKE || phase === ASLEEP) wakeInterpreter();
  if (phase === AWAKE || interrupt === port.SERIAL_INTERRUPT) setTimer();
  port.restoreInterrupts(mask);
}

function prepareTime(): void {
  updateClock();
  if (phase === ASLEEP) wakeInterpreter();
  else port.correctFirmwareClock();
}

/** USB sets its timing for the clock that it finds, so that rises first. The console is about to move. */
function serveUsbHost(): void {
  if (phase !== IN_FRAME) {
    if (!hasUsbHost()) remindAfter(0);
  } else if (speed < settings.usbSpeed) noteWaitingEvent();
  noteUsbHost();
}
