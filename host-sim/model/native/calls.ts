/** `E.nativeCall`, and the interpreter's flags, through which an exception crosses machine code. */
import { FLASH_START } from "../../stm32f4/parts";
import { isTruthy, toFloat, toInt } from "../interpreter/convert";
import { Abort, type Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Bytes, Fault, FlatString, type Value } from "../interpreter/values";
import { View } from "../interpreter/views";
import { bytesOf, installClass, builtIn } from "../library/install";
import type { Stm32Machine } from "../machine/stm32/stm32-machine";
import { Handles } from "./handles";
import { EXEC_INFO, type Memory, ROOT } from "./memory";

/** `JsExecFlags`, of the firmware's src/jsparse.h. */
const FLAGS = EXEC_INFO + 32;
const EXECUTING = 1;
const INTERRUPTED = 16;
const THREW = 32;
const FLAG_OF_CONTEXT = { initialiser: 256, loop: 512 };

const TYPES = ["void", "int", "bool", "double", "float", "Pin", "JsVar"];
const MOST_PARAMETERS = 4;

const scratch = new DataView(new ArrayBuffer(8));

export function wordsOfDouble(value: number): [low: number, high: number] {
  scratch.setFloat64(0, value, true);
  return [scratch.getInt32(0, true), scratch.getInt32(4, true)];
}

export function doubleOfWords(low: number, high: number): number {
  scratch.setInt32(0, low, true);
  scratch.setInt32(4, high, true);
  return scratch.getFloat64(0, true);
}

export class NativeCalls {
  readonly handles: Handles;

  constructor(
    private readonly runtime: Runtime,
    private readonly machine: Stm32Machine,
    private readonly memory: Memory,
  ) {
    this.handles = new Handles(runtime.globals.object, (...access) => machine.chip.core.write(...access));
    machine.chip.core.write(EXEC_INFO, ROOT);
    installClass(runtime, "E", { statics: { nativeCall: (...args) => this.define(...args) } });
  }

  /** For a function that machine code calls. What it throws becomes a flag, and with a flag set it does not run. */
  guard(action: () => number): number {
    const before = this.flags;
    if (before & (INTERRUPTED | THREW)) return 0;
    let trouble = 0;
    try {
      return action();
    } catch (thrown) {
      try {
        [this.runtime.leftException, trouble] = [this.runtime.caught(thrown), THREW];
      } catch (abort) {
        if (!(abort instanceof Abort && abort.error)) throw abort;
        // Running out of memory interrupts with no exception.
        [this.runtime.leftException, trouble] = [
          abort.error,
          abort.isOutOfMemory ? INTERRUPTED : INTERRUPTED | THREW,
        ];
      }
      return 0;
    } finally {
      this.flags = before | trouble;
    }
  }

  private get flags(): number {
    return this.machine.chip.core.read(FLAGS, 2);
  }

  private set flags(flags: number) {
    this.machine.chip.core.write(FLAGS, flags, 2);
  }

  private define(offset?: Value, signature?: Value, code?: Value): Value {
    const { runtime, memory, machine } = this;
    const [result, ...parameters] = textOf(runtime, signature ?? "void()").match(/\w+/g) ?? [""];
    const wrong = [result, ...parameters].findIndex(
      (type, at) => !TYPES.includes(type) || at > MOST_PARAMETERS,
    );
    if (wrong >= 0) throw new Fault(`Error Parsing signature at argument number ${wrong}`);
    const bytes =
      code instanceof FlatString || code instanceof View
        ? code.bytes
        : code === undefined
          ? code
          : new Bytes(bytesOf(runtime, code));
    const address = toInt(offset) + (bytes ? memory.addressOf(bytes) : 0);
    const callable = builtIn("machine code", (...args) => {
      if (!machine.chip.core.memory.isFlash(address)) return this.call(address, result, parameters, args);
      runtime.host.notModelled(`a call into the firmware at 0x${(address | FLASH_START).toString(16)}`);
    });
    callable.put("\xffcod", bytes && new FlatString(bytes));
    return callable;
  }

  /** Floats travel in the core's own registers. */
  private call(address: number, result: string, parameters: string[], args: Value[]): Value {
    const { runtime, machine, handles } = this;
    const { core } = machine.chip;
    const locked: number[] = [];
    const words: number[] = [];
    parameters.forEach((type, index) => {
      const value = args[index];
      if (type === "JsVar") {
        locked.push(
          handles.hold({ value }, index === 0 ? this.memory.addressOfFloatArgument(value) : undefined),
        );
        words.push(locked.at(-1)!);
      } else if (type === "double")
        words.push(...(words.length % 2 ? [0] : []), ...wordsOfDouble(toFloat(value)));
      else if (type === "float") words.push(new Int32Array(Float32Array.of(toFloat(value)).buffer)[0]);
      else words.push(type === "bool" ? Number(isTruthy(value)) : toInt(value));
    });
    const context = runtime.calls.at(-1)?.context;
    machine.sync();
    this.flags = EXECUTING | (context ? FLAG_OF_CONTEXT[context] : 0);
    handles.showLengths();
    const low = machine.onCore(() => core.call(address, words, machine.mostInstructions));
    const results: Record<string, () => Value> = {
      void: () => undefined,
      bool: () => (low & 255) !== 0,
      double: () => doubleOfWords(low, core.r[1]),
      float: () => new Float32Array(Int32Array.of(low).buffer)[0],
      JsVar: () => (locked.push(low), handles.get(low).value),
    };
    const value = results[result] ? results[result]() : low;
    for (const handle of locked) handles.unlock(handle);
    // It may have set an alarm, or changed the clock.
    runtime.dueCycles = 0;
    if (this.flags & INTERRUPTED) throw new Abort(runtime.takeLeftException());
    if (this.flags & THREW) throw runtime.takeLeftException();
    return value;
  }
}
