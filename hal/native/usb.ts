/**
 * What USB's interrupts tell. 5 V on the plug says nothing: a charger gives that too, and some boards have no other
 * supply. A host resets the bus, and then starts a frame on it every millisecond.
 */
import type { int } from "../int";
import { port } from "./board-setup";
import { isWithin } from "./clock";

/** More than a host waits between the plug's going in and its reset of the bus. */
export const HOST_MICROS = 1 << 17;
/** A host whose port is open takes a packet within a millisecond or two. */
const READ_MICROS = 1 << 14;

let hostTicks: int;
let readTicks: int;

/** In the interrupt, before the firmware's handler. */
export function noteUsbHost(): void {
  hostTicks = port.readTicks();
  if (port.isUsbBeingRead()) readTicks = hostTicks;
}

export function hasUsbHost(): boolean {
  return isWithin(hostTicks, HOST_MICROS);
}

export function isUsbPortOpen(): boolean {
  return isWithin(readTicks, READ_MICROS);
}
