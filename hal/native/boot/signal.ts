/** The way from an interrupt to the interpreter: a watch on a pin, whose line only software triggers. */
import * as reg from "../registers";
import type { Callback } from "../../espruino/built-ins";

declare const B12: unknown;
declare function setWatch(callback: Callback, pin: unknown, repeat: boolean): number;
declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;

/** Returns the watch's id. */
export function watchSignal(callback: Callback): number {
  // A watch makes its pin an input, and the app may have lit the LED.
  const modes = peek32(reg.GPIOB_MODE);
  const id = setWatch(callback, B12, true);
  poke32(reg.EXTI_RISING, peek32(reg.EXTI_RISING) & ~reg.SIGNAL_LINE);
  poke32(reg.EXTI_FALLING, peek32(reg.EXTI_FALLING) & ~reg.SIGNAL_LINE);
  poke32(reg.GPIOB_MODE, modes);
  // A trigger that came while the line was masked stays set, and only a change triggers.
  poke32(reg.EXTI_TRIGGER, 0);
  poke32(reg.EXTI_PENDING, reg.SIGNAL_LINE);
  return id;
}
