/** The speed in effect, and what may raise it. Call all of it with interrupts masked. */
import type { int } from "../int";
import { port, settings } from "./board-setup";
import { hasUsbHost } from "./usb";

export let speed: int = settings.topSpeed;

export function isSlow(): boolean {
  return settings.topSpeed > 0 && speed < settings.topSpeed;
}

/** `wanted`, or what USB needs. */
export function allowedSpeed(wanted: int): int {
  return hasUsbHost() ? Math.max(wanted, settings.usbSpeed) : wanted;
}

export function switchTo(wanted: int): void {
  if (!settings.topSpeed || wanted === speed) return;
  if (!isSlow()) port.takeFirmwareClock();
  port.setSpeed(wanted);
  speed = wanted;
  if (!isSlow()) port.returnFirmwareClock();
}
