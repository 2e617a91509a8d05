/* How long a compiled job runs on after its flag has gone up. */
import { below, isRecursive } from "./generate/checkpoints";
import type { Design } from "./generate/image";
import { originOf } from "./graph/graph";
import type { Instance } from "./infer/instance";
import { isIsland } from "./islands";

/** Measured on the emulated Pico: leaving or entering a job, copying a byte of its stack, and finding more room for it. */
const SWITCH_CYCLES = 700;
const BYTE_CYCLES = 3;
const DEEP_STACK_CYCLES = 150_000;
/** The built-ins whose time does not depend on their arguments. A conversion of the ADC takes longest. */
const QUICK_BUILT_INS =
  /^(analogRead|analogWrite|digitalRead|digitalWrite|pinMode|getTime|random|now|p(ee|o)ke?\d+)$/;
const QUICK_CALL_CYCLES = 12_000;

export interface Stopping {
  stopCycles: number;
  resumeCycles: number;
  /** Whether it calls something that may take longer. The estimate for interpreted code then holds. */
  callsSlowly: boolean;
}

export function stoppingOf(
  { world, needs, checkpoints }: Design,
  root: Instance,
  roomBytes: number,
): Stopping {
  const instances = [root, ...below(root)];
  const calls = instances.flatMap((instance) =>
    [...instance.liveNodes()].flatMap((node) => {
      const call = instance.calls.get(node);
      const isThrown = node.block.next.length === 0 && !node.block.result;
      if (!needs.runs(instance, node) || isThrown) return [];
      if (call?.how !== "dynamic")
        return isIsland(world, instance, node) ? [{ isQuick: node.op === "object" }] : [];
      const { op, name, args } = originOf(call.callee);
      const isOfFirmware = op === "builtIn" || (op === "getField" && originOf(args[0]).op === "builtIn");
      return [
        {
          isQuick:
            isOfFirmware &&
            (QUICK_BUILT_INS.test(name) ||
              (op === "getField" &&
                /^([A-H]\d\d?|LED\d?|BTN\d?)$/.test(originOf(args[0]).name) &&
                /^(read|write|set|reset|toggle)$/.test(name))),
        },
      ];
    }),
  );
  const switchCycles =
    SWITCH_CYCLES +
    BYTE_CYCLES * roomBytes +
    (roomBytes && instances.some(isRecursive) ? DEEP_STACK_CYCLES : 0);
  return {
    stopCycles:
      checkpoints.of(root).longestCycles + (calls.length > 0 ? QUICK_CALL_CYCLES : 0) + switchCycles,
    resumeCycles: switchCycles,
    callsSlowly: calls.some(({ isQuick }) => !isQuick),
  };
}
