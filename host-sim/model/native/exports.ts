/** The firmware's functions that machine code may call: `exportPtrs` of src/jswrap_process.c, in its order. */
import type { Trap } from "../../cortex-m/core";
import { isTruthy, toFloat, toInt } from "../interpreter/convert";
import { operationFor } from "../interpreter/operators";
import { findElement, findField, findVariable, read, write } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import type { Place } from "../interpreter/scope";
import { Callable, Fault, List, Thing, type Value } from "../interpreter/values";
import { FIRMWARE_START, type Stm32Machine } from "../machine/stm32/stm32-machine";
import { doubleOfWords, type NativeCalls, wordsOfDouble } from "./calls";
import type { Memory } from "./memory";

/** `process.env.EXPTR`. */
export const EXPORTS = FIRMWARE_START + 0x400;
const STACK_POINTER = 13;
/** Of `jsvNewWithFlags`. */
const NEW_KINDS: Record<number, () => Value> = { 2: () => null, 3: () => new List(), 5: () => new Thing() };

export function installExports(
  runtime: Runtime,
  machine: Stm32Machine,
  memory: Memory,
  calls: NativeCalls,
): void {
  const { core } = machine.chip;
  const { handles } = calls;
  const valueOf = (handle: number): Value => {
    const { value, place } = handles.get(handle);
    // A name is looked up anew, since machine code may hold it for a long time.
    if (!place?.fields) return place ? read(runtime, place) : value;
    return read(runtime, { ...place, index: place.fields.names.indexOf(String(place.key)) });
  };
  const hold = (value: Value): number => handles.hold({ value });
  const holdField = (place: Place, wantsName: number): number => {
    if (wantsName & 255) return handles.hold({ place });
    const value = read(runtime, place);
    return handles.hold({ value, isFresh: value instanceof Callable && !value.code.body && place.index < 0 });
  };
  const textAt = (address: number): string => {
    const codes = [];
    for (let code; (code = core.read(address + codes.length, 1));) codes.push(code);
    return String.fromCharCode(...codes);
  };
  const findGlobal = (key: string): Place =>
    findVariable(runtime, runtime.topScope, key) ?? {
      holder: runtime.globals.object,
      key,
      fields: undefined,
      index: -1,
      found: undefined,
    };

  /** Each with the cycles that it takes on the emulated Pico, beyond the work that the meter counts. */
  const functions: Record<string, [cycles: number, run: Trap]> = {
    jsvLockAgainSafe: [25, (handle) => handles.lock(handle)],
    jsvUnLock: [70, (handle) => handles.unlock(handle)],
    jsvSkipName: [
      110,
      (handle) => {
        const { fields, key } = handles.get(handle).place ?? {};
        if (key === undefined) return handles.lock(handle);
        return handles.hold({ value: valueOf(handle) }, memory.addressOfCell(fields?.own(String(key))));
      },
    ],
    jsvMathsOp: [
      600,
      (left, right, token) =>
        calls.guard(() => {
          const operate = operationFor(runtime, String.fromCharCode(token), false);
          if (!operate) runtime.host.notModelled(`jsvMathsOp with the operator ${token}`);
          return hold(operate?.(valueOf(left), valueOf(right)));
        }),
    ],
    jsvNewWithFlags: [
      150,
      (kind) => {
        if (!NEW_KINDS[kind]) runtime.host.notModelled(`jsvNewWithFlags(${kind})`);
        return hold(NEW_KINDS[kind]?.());
      },
    ],
    jsvNewFromFloat: [170, (low, high) => hold(doubleOfWords(low, high))],
    jsvNewFromInteger: [170, hold],
    jsvNewFromString: [300, (address) => hold(textAt(address))],
    jsvNewFromBool: [170, (truth) => hold((truth & 255) !== 0)],
    jsvGetFloat: [60, (handle) => wordsOfDouble(toFloat(valueOf(handle)))],
    jsvGetInteger: [60, (handle) => toInt(valueOf(handle))],
    jsvGetBool: [100, (handle) => Number(isTruthy(valueOf(handle)))],
    jsvReplaceWith: [
      0,
      (name, handle) =>
        calls.guard(() => {
          const { place } = handles.get(name);
          if (!place) throw new Fault("Unable to assign value to non-reference");
          write(runtime, place, valueOf(handle));
          return 0;
        }),
    ],
    jspeFunctionCall: [
      0,
      (callee, _name, self) => {
        const [count, list] = [0, 4].map((offset) => core.read(core.r[STACK_POINTER] + offset));
        const args = Array.from({ length: count }, (_, index) => valueOf(core.read(list + 4 * index)));
        const target = valueOf(callee);
        runtime.meter.charge("argument", count);
        return calls.guard(() =>
          hold(runtime.callBack(target instanceof Callable ? target : undefined, valueOf(self), args)),
        );
      },
    ],
    jspGetNamedVariable: [200, (name) => handles.hold({ place: findGlobal(textAt(name)) })],
    jspGetNamedField: [
      200,
      (holder, name, wantsName) => holdField(findField(runtime, valueOf(holder), textAt(name)), wantsName),
    ],
    jspGetVarNamedField: [
      200,
      (holder, key, wantsName) => holdField(findElement(runtime, valueOf(holder), valueOf(key)), wantsName),
    ],
  };
  const traps = Object.values(functions).map(([cycles, run]) =>
    core.trap((...registers) => {
      runtime.meter.cycles += cycles;
      // The machine code may have set an alarm for sooner than the interpreter meant to look.
      runtime.dueCycles = 0;
      const result = run(...registers);
      handles.showLengths();
      machine.sync();
      return result;
    }),
  );
  core.place(EXPORTS, new Uint8Array(Int32Array.of(...traps, 0).buffer));
}
