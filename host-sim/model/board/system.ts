/** The globals through which a program reaches the firmware: `E`, `process`, the console, the clock. */
import { FACTS_VERSION, modulesOf } from "../../../hal/boards/facts";
import { isTruthy, toFloat, toInt } from "../interpreter/convert";
import { textOf } from "../interpreter/text";
import { Callable, List, objectOf, option, type Value } from "../interpreter/values";
import { printedLine } from "../library/inspect";
import { installClass, installGlobals } from "../library/install";
import { Stm32Machine } from "../machine/stm32/stm32-machine";
import type { Firmware } from "./firmware";
import { RECEIVE_BUFFER_BYTES, TRANSMIT_BUFFER_BYTES } from "../machine/uart";

export function installSystem(firmware: Firmware): void {
  const { runtime, console, hardware } = firmware;
  const print = (...values: Value[]): void => console.print(`${printedLine(runtime, values)}\n`);
  installGlobals(runtime, {
    print,
    echo: (on) => void (console.echo = isTruthy(on)),
    getTime: () => firmware.wallSeconds(),
    setTime: (seconds) => firmware.setWallSeconds(toFloat(seconds)),
    setDeepSleep: (allowed) => void (firmware.mayStop = isTruthy(allowed)),
    load: (file) => firmware.restart(file === undefined ? undefined : textOf(runtime, file)),
    reset: () => firmware.restart(""),
  });
  installClass(runtime, "console", {
    statics: { log: print, debug: print, info: print, warn: print, error: print },
  });
  installClass(runtime, "E", {
    statics: {
      setClock: (options) => (firmware.lookAgain(), hardware.machine.setClock(options)),
      setFlags(flags) {
        firmware.mayStop = isTruthy(option(flags, "deepSleep") ?? firmware.mayStop);
      },
      getFlags: () =>
        objectOf({ deepSleep: Number(firmware.mayStop), pretokenise: 0, unsafeFlash: 0, unsyncFiles: 0 }),
      getTemperature: () => (runtime.host.notModelled("the chip's temperature, which reads 25 °C"), 25),
      getAnalogVRef: () => 3.3,
      getErrorFlags: () => new List(firmware.errorFlags.splice(0)),
      hwRand: () => (hardware.random() * 2 ** 32) | 0,
      enableWatchdog(seconds, isAuto) {
        if (hardware.facts.watchdog) firmware.idle.enableWatchdog(toFloat(seconds), isTruthy(isAuto ?? true));
        firmware.lookAgain();
      },
      kickWatchdog: () => hardware.machine.kickWatchdog(),
      reboot: () => firmware.reboot(),
      defrag: () => runtime.meter.charge("collectGarbage"),
    },
  });
  const { machine } = hardware;
  if (machine instanceof Stm32Machine)
    installClass(runtime, "E", { statics: { getClock: () => objectOf(machine.clocks.describe()) } });
  installProcess(firmware);
  installTimerModule(firmware);
}

function installProcess(firmware: Firmware): void {
  const { runtime, hardware } = firmware;
  const { id, variableBlocks: total, blockBytes, storageBytes } = hardware.facts;
  installClass(runtime, "process", {
    statics: {
      version: FACTS_VERSION,
      get env() {
        runtime.meter.charge("process.env");
        return objectOf({
          VERSION: FACTS_VERSION,
          BOARD: id,
          STORAGE: storageBytes,
          EXPTR: firmware.native.exports,
          CONSOLE: firmware.ports.console?.name,
          MODULES: [...new Set(modulesOf(hardware.facts))].join(),
        });
      },
      memory(collects) {
        const usage = firmware.blocksInUse();
        if (isTruthy(collects ?? true)) runtime.meter.charge("collectGarbage");
        return objectOf({
          free: Math.max(0, total - usage),
          usage,
          total,
          blocksize: blockBytes,
          ...(firmware.native.stackEnd && { stackEndAddress: firmware.native.stackEnd }),
          rx: objectOf({ used: 0, total: RECEIVE_BUFFER_BYTES }),
          tx: objectOf({ used: hardware.uart.queuedBytes, total: TRANSMIT_BUFFER_BYTES }),
        });
      },
    },
  });
}

function installTimerModule({ runtime, timers }: Firmware): void {
  installClass(runtime, "timer", {
    statics: {
      add(timer) {
        const [type, action] = [option(timer, "type"), option(timer, "fn")];
        const [seconds, interval] = ["time", "interval"].map(
          (name) => toFloat(option(timer, name) ?? 0) / 1000,
        );
        if (type === "EXEC" && action instanceof Callable) return timers.add(action, seconds, interval);
        runtime.host.notModelled(
          `a hardware timer of type ${textOf(runtime, type)}, or one with no function`,
        );
        return -1;
      },
      remove: (id) => timers.remove(toInt(id)),
    },
  });
}
