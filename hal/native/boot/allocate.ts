/** Checks what can be seen from here, and makes room for the machine code. */
import { FAULT, framed } from "../../framing";
import { boot, bootPort, entries } from "../board-setup";
import { NOT_STARTED } from "../faults";
import type { Espruino } from "../../espruino/built-ins";

declare const E: Espruino;
declare const global: AbiGlobals;
declare const process: { env: { EXPTR?: number } };
declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;
declare function poke8(address: number, bytes: string): void;
declare function print(line: string): void;

/** A flat string can start at every fourth block. */
const LEAST_SPARE_BYTES = 52;

/** A record that also reads well in a terminal. @rare */
function fail(sentence: string): void {
  const record = FAULT + NOT_STARTED + sentence;
  print(framed(record, E.CRC32(record)).trim());
  global.$L = undefined;
}

function findFault(): string | undefined {
  if (!bootPort.hasBootClock())
    return "the clock is not as at power-up. Take out E.setClock, and power the board off and on.";
  return process.env.EXPTR ? bootPort.findFault() : "the firmware exports no functions.";
}

/** @rare */
function newBytes(count: number): string | undefined {
  const bytes = E.toFlatString({ data: 0, count: count });
  return bytes && !(E.getAddressOf(bytes, true) & 3) ? bytes : undefined;
}

/** Pads the free memory until a string lands just below a boundary. Each try settles for more waste. @rare */
function newVectorRoom(): string | undefined {
  const pads: Record<number, string | undefined> = {};
  for (let spare = LEAST_SPARE_BYTES; ; spare += spare) {
    let room = newBytes(bootPort.VECTOR_BYTES + spare);
    const gap = room ? -E.getAddressOf(room, true) & (bootPort.VECTOR_ALIGNMENT - 1) : 0;
    if (gap <= spare) return room;
    room = undefined;
    // A smaller one might go into another hole.
    pads[spare] = newBytes(bootPort.VECTOR_ALIGNMENT + gap - LEAST_SPARE_BYTES * 2);
  }
}

/** In a function of its own, the start-up code goes as soon as `$L` does, without a garbage collection. @rare */
function allocate(): void {
  const image = newBytes(boot.imageBytes);
  const vectors = newVectorRoom();
  const startUp = newBytes(boot.startUpBytes);
  if (!image || !vectors || !startUp)
    return fail(
      "there is no stretch of " + (boot.imageBytes + boot.startUpBytes) + " free bytes for the kernel.",
    );
  const address = E.getAddressOf(image, true);
  const startUpAddress = E.getAddressOf(startUp, true);
  const linkWord = startUpAddress + boot.startUpBytes - 4;
  let next = address;
  global.$L = {
    setBuses: $L.setBuses,
    image: image,
    vectors: vectors,
    fail: fail,
    put: function (bytes) {
      poke8(next, bytes);
      next += bytes.length;
    },
    turn: function () {
      next = startUpAddress;
    },
    link: function () {
      poke32(linkWord, peek32(linkWord) + address);
    },
    entry: function (offset, signature) {
      return offset < boot.imageBytes
        ? E.nativeCall(offset | 1, signature, image)
        : E.nativeCall((offset - boot.imageBytes) | 1, signature, startUp);
    },
    keep: E.nativeCall((entries.keepValue - boot.imageBytes) | 1, "void(int,JsVar)", startUp),
  };
}

const fault = findFault();
if (fault) fail(fault);
else allocate();
