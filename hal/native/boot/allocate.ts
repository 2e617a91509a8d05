/** The first step after the app: checks what can be seen from here, and makes room for the machine code. */
import { FAULT, framed } from "../../framing";
import { boot, entries } from "../board-setup";
import * as reg from "../registers";
import type { Espruino } from "../../espruino/built-ins";
import { hasBootClock, isOurBoard } from "./buses";

declare const E: Espruino;
declare const global: AbiGlobals;
declare const process: { env: { EXPTR?: number } };
declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;
declare function poke8(address: number, bytes: string): void;
declare function atob(base64: string): string;
declare function print(line: string): void;

const SYSTICK_AS_BOOTED = reg.SYSTICK_COUNTS | reg.SYSTICK_INTERRUPTS;
/** A flat string can start at every fourth block. */
const LEAST_SPARE_BYTES = 52;

/** A record that also reads well in a terminal. */
function fail(sentence: string): void {
  const record = FAULT + "The scheduler has not started: " + sentence;
  print(framed(record, E.CRC32(record)).trim());
  global.$L = undefined;
}

function findFault(): string | undefined {
  if (!isOurBoard()) return "the app was built for another board.";
  if (!hasBootClock())
    return "the clock is not as at power-up. Take out E.setClock, and power the board off and on.";
  if (!process.env.EXPTR) return "the firmware exports no functions.";
  if ((peek32(reg.CPACR) & reg.CPACR_FPU) !== reg.CPACR_FPU) return "the FPU is off.";
  if (
    (peek32(reg.SYSTICK_CONTROL) & 7) !== SYSTICK_AS_BOOTED ||
    peek32(reg.SYSTICK_LOAD) !== reg.SYSTICK_RANGE - 1
  ) {
    return "SysTick is not as the firmware sets it.";
  }
  if (peek32(reg.RCC_APB2_ENABLE) & reg.RCC_TIM10_TIM11) return "TIM10 or TIM11 is in use.";
  if (peek32(reg.DMA_CONTROL) & reg.DMA_RUNNING) return "stream 7 of DMA2 is in use.";
  if (peek32(reg.VTOR) >= reg.RAM_START) return "other code has moved the vector table.";
  if (peek32(reg.EXTI_MASK) & reg.SIGNAL_LINE) return "a pin with the number 12 is being watched.";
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
    let room = newBytes(4 * reg.VECTOR_COUNT + spare);
    const gap = room ? -E.getAddressOf(room, true) & (reg.VECTOR_TABLE_ALIGNMENT - 1) : 0;
    if (gap <= spare) return room;
    room = undefined;
    // A smaller one might go into another hole.
    pads[spare] = newBytes(reg.VECTOR_TABLE_ALIGNMENT + gap - LEAST_SPARE_BYTES * 2);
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
  global.$L = {
    image: image,
    vectors: vectors,
    fail: fail,
    put: function (offset, base64) {
      poke8(offset + (offset < boot.imageBytes ? address : startUpAddress - boot.imageBytes), atob(base64));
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
