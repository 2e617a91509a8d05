/**
 * The little of Espruino's library that the HAL uses in every frame. The interpreter finds a variable
 * several times faster than a built-in, so each is looked up once.
 */

import type { Espruino } from "../espruino/built-ins";

/** The buffers are told from 2v30 on. */
export interface Memory {
  free: number;
  blocksize: number;
  rx?: { used: number };
  tx?: { used: number };
}

declare const E: Espruino;
declare const process: { memory(collectsGarbage: boolean): Memory };
declare function getTime(): number;
declare function setTimeout(action: () => void, ms: number): number;
declare function btoa(data: Uint8Array | string): string;
declare function echo(on: boolean): void;

export const calendarSeconds = getTime;
export const callAfter = setTimeout;
export const base64 = btoa;
export const crc32 = E.CRC32;
export const setEcho = echo;
export const memory = process.memory;

export const standIns = $I;
export const cancelCall = standIns.clearTimeout;
export const consoleName = standIns.getConsole;
export const moveConsole = standIns.setConsole;

/** What a block holds of a long string. */
export function blockBytes(room: Memory): number {
  return room.blocksize - 3;
}
