/** The first step after the app: checks what can be seen from here, and makes room for the machine code. */
import { FAULT, framed } from "../../framing";
import { boot, entries } from "../board-setup";
import * as reg from "../registers";
import type { Espruino, Loader } from "./built-ins";
import { hasBootClock, isOurBoard } from "./buses";

declare const E: Espruino;
declare const global: { $L?: Loader };
declare const process: { env: { EXPTR?: number } };
declare function peek32(address: number): number;
declare function poke8(address: number, bytes: string): void;
declare function atob(base64: string): string;
declare function print(line: string): void;

const SYSTICK_AS_BOOTED = reg.SYSTICK_COUNTS | reg.SYSTICK_INTERRUPTS;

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

function allocate(): void {
  const image = E.toFlatString({ data: 0, count: boot.imageBytes });
  const address = image ? E.getAddressOf(image, true) : 0;
  if (!image || address & 3)
    return fail("there is no stretch of " + boot.imageBytes + " free bytes for the kernel.");
  global.$L = {
    image: image,
    fail: fail,
    put: function (offset, base64) {
      poke8(address + offset, atob(base64));
    },
    entry: function (offset, signature) {
      return E.nativeCall(offset | 1, signature, image);
    },
    keep: E.nativeCall(entries.keepValue | 1, "void(int,JsVar)", image),
  };
}

const fault = findFault();
if (fault) fail(fault);
else allocate();
