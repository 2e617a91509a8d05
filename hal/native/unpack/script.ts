/**
 * The first step after the app, and the only one that is not packed itself: makes `$U`.
 *
 * The unpacker and its tables lie at the far end of the stack, which the firmware documents as free while calls are
 * shallow. So an app that has taken most of the variable blocks still starts.
 */
import type { Espruino } from "../../espruino/built-ins";
import { unpacker } from "./board-setup";
import { PIECE_BYTES, PIECE_DIGITS } from "./format";

declare const E: Espruino;
declare const global: AbiGlobals;
declare const process: {
  memory(collects: number): { free: number; stackEndAddress: number; stackFree: number };
};
declare function poke8(address: number, bytes: string): void;
declare function print(line: string): void;
declare function atob(base64: string): string;

/** What the interpreter needs for itself, until the packed part can judge the memory. */
const OWN_STACK_BYTES = 3000;
const OWN_BLOCKS = 600;

const memory = process.memory(0);
const stackBytes = unpacker.bytes + PIECE_BYTES + PIECE_DIGITS + OWN_STACK_BYTES;
if (!$L || memory.free < OWN_BLOCKS || memory.stackFree < stackBytes) {
  print($L ? unpacker.noRoom : unpacker.otherBoard);
  global.$L = undefined;
} else {
  const at = memory.stackEndAddress & -4;
  poke8(at, atob(unpacker.base64));
  E.nativeCall(at + (unpacker.forgetAt | 1), "void()")();
  global.$U = function (piece) {
    const to = at + unpacker.bytes;
    poke8(to + PIECE_BYTES, piece);
    return E.memoryArea(to, E.nativeCall(at + (unpacker.unpackAt | 1), "int(int,int)")(to + PIECE_BYTES, to));
  };
}
