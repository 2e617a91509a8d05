/* How long a compiled job runs on after its flag has gone up. */
import type * as t from "@babel/types";
import { below, isRecursive } from "./generate/checkpoints";
import type { Design } from "./generate/image";
import type { Instance } from "./infer/instance";
import { isIsland } from "./islands";

/** Measured on the emulated Pico: leaving or entering a job, copying a byte of its stack, and finding more room for it. */
const SWITCH_CYCLES = 700;
const BYTE_CYCLES = 3;
const DEEP_STACK_CYCLES = 150_000;
/** A short call of a built-in, with its arguments. */
const CALL_CYCLES = 4_000;
/** A job with no loop is left to end by itself, as an interpreted one is, unless its built-ins take longer than this. */
const WHOLE_JOB_CYCLES = 100_000;

export interface Stopping {
  /** 0 for a job that is left whole. */
  stopCycles: number;
  resumeCycles: number;
  /** Whether it may run interpreted code. The estimate for that then holds. */
  callsSlowly: boolean;
}

/** `builtInCycles` has the time of each call that can only be of a built-in. It is Infinity if that is too long to set aside. */
export function stoppingOf(
  { world, needs, checkpoints }: Design,
  root: Instance,
  roomBytes: number,
  builtInCycles: Map<t.Node, number>,
): Stopping {
  const instances = [root, ...below(root)];
  const calls = instances.flatMap((instance) =>
    [...instance.liveNodes()].flatMap((node) => {
      const call = instance.calls.get(node);
      const isThrown = node.block.next.length === 0 && !node.block.result;
      if (!needs.runs(instance, node) || isThrown) return [];
      if (call?.how === "dynamic") return [builtInCycles.get(node.source)];
      return isIsland(world, instance, node) ? [node.op === "object" ? 0 : undefined] : [];
    }),
  );
  const switchCycles =
    SWITCH_CYCLES +
    BYTE_CYCLES * roomBytes +
    (roomBytes && instances.some(isRecursive) ? DEEP_STACK_CYCLES : 0);
  const times = calls.map((cycles) => Math.max(CALL_CYCLES, cycles ?? Infinity));
  const totalCycles = times.reduce((sum, each) => sum + each, 0);
  const isStraight = (instance: Instance): boolean =>
    !isRecursive(instance) && [...instance.reached.keys()].every(({ loop }) => !loop);
  const isWhole = totalCycles <= WHOLE_JOB_CYCLES && instances.every(isStraight);
  return {
    stopCycles: isWhole
      ? 0
      : checkpoints.of(root).longestCycles +
        Math.max(0, ...times.map((each) => (each < Infinity ? each : CALL_CYCLES))) +
        switchCycles,
    resumeCycles: switchCycles,
    callsSlowly: calls.includes(undefined),
  };
}
