/** What lies below JavaScript: addresses and machine code. Only a board with an emulated chip has them. */
import { BLOCK_BYTES } from "../interpreter/heap";
import type { Runtime } from "../interpreter/runtime";
import type { Value } from "../interpreter/values";
import { installClass, privateState } from "../library/install";
import type { Machine } from "../machine/machine";
import { Stm32Machine } from "../machine/stm32/stm32-machine";
import { NativeCalls } from "./calls";
import { EXPORTS, installExports } from "./exports";
import { Memory, ROOT } from "./memory";

export interface Native {
  /** The address of the firmware's exported functions. */
  exports?: number;
  /** The lowest address that the stack may reach. */
  stackEnd?: number;
  /** What machine code keeps alive. */
  held(): Value[];
  lockCount?(): number;
}

export function installNative(runtime: Runtime, machine: Machine): Native {
  // Programs use the address of an object only to tell it from others.
  let lastAddress = ROOT;
  const addressOf = privateState((value) =>
    value === runtime.globals.object ? ROOT : (lastAddress += BLOCK_BYTES),
  );
  const identityOf = (value: Value): number =>
    value === undefined
      ? 0
      : typeof value === "object" && value
        ? addressOf(value)
        : (lastAddress += BLOCK_BYTES);
  if (!(machine instanceof Stm32Machine)) {
    installClass(runtime, "E", {
      statics: { getAddressOf: (value, ofData) => (ofData ? 0 : identityOf(value)) },
    });
    return { held: () => [] };
  }
  const memory = new Memory(runtime, machine, identityOf);
  const calls = new NativeCalls(runtime, machine, memory);
  installExports(runtime, machine, memory, calls);
  return {
    exports: EXPORTS,
    stackEnd: memory.stackEnd,
    held: () => calls.handles.values,
    lockCount: () => calls.handles.lockCount,
  };
}
