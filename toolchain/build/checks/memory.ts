/** Whether the bundle and the app's data fit on the board, and how much room they leave. */
import type { CompiledTasks } from "../../../compiler/tasks";
import { whole } from "../../../formats/units";
import type { Firmware } from "../../../hal/boards/facts";
import type { Bundle } from "../assemble";
import { type Call, callsOf, type Finding, holderOf, numbersOf, type Subject } from "./findings";
import { checkStorage, storageLeft } from "./storage";

/** A function that runs from flash: its name, itself, and the reference to its code. */
const FUNCTION_BLOCKS = 6;
/** Loading the kernel, calls, strings and the console need room too. */
const WORKING_BLOCKS = 400;

interface Allocation {
  call: Call;
  blocks: number;
}

/** `compiled` is the part of `bundle` that is the app's. */
export function checkMemory(subject: Subject, bundle: Bundle, compiled: CompiledTasks): Finding[] {
  const { firmwares } = subject;
  return [checkStorage, variables].flatMap((check) => {
    const found = firmwares.map((firmware) => check(subject, firmware, bundle, compiled));
    const isFatal = found.every((finding) => finding?.isFatal);
    return found.flatMap((finding) => (finding ? [{ ...finding, isFatal }] : [])).slice(0, 1);
  });
}

/** A sentence. Of several firmwares it tells of the one with the least. */
export function describeRoom(subject: Subject, bundle: Bundle, compiled: CompiledTasks): string {
  const { firmwares } = subject;
  const takes = `As dvs flash stores it, it takes ${whole(bundle.stored.length)} bytes`;
  if (firmwares.length === 0) return `${takes}. The build does not know this board's Storage or memory.`;
  const bytes = Math.min(...firmwares.map((firmware) => storageLeft(firmware, bundle)));
  const { variableBlocks, blockBytes } = firmwares.reduce((a, b) =>
    b.variableBlocks < a.variableBlocks ? b : a,
  );
  const data = permanentBlocks(allocationsOf(subject, blockBytes));
  const blocks = variableBlocks - bundle.kernelBlocks - codeBlocks(compiled, blockBytes) - data;
  return (
    `${takes}, and leaves ${whole(Math.max(0, bytes))} of Storage. ` +
    `About ${whole(Math.max(0, 10 * Math.round(blocks / 10)))} of the ${whole(variableBlocks)} variable blocks of memory are left.`
  );
}

function codeBlocks({ facts, mathsBytes, machineCode }: CompiledTasks, blockBytes: number): number {
  return (
    FUNCTION_BLOCKS * facts.functionCount +
    Math.ceil((mathsBytes + (machineCode?.sizeBytes ?? 0)) / blockBytes)
  );
}

function permanentBlocks(allocations: Allocation[]): number {
  return allocations.reduce((sum, { call, blocks }) => sum + (call.isPermanent ? blocks : 0), 0);
}

function variables(
  subject: Subject,
  firmware: Firmware,
  { kernelBlocks: kernel }: Bundle,
  compiled: CompiledTasks,
): Finding | undefined {
  const { variableBlocks, blockBytes } = firmware;
  const allocations = allocationsOf(subject, blockBytes).sort((a, b) => b.blocks - a.blocks);
  // What a top-level constant holds stays for good. Of the rest, one at a time is all that is sure.
  const peakOf = (some: Allocation[]): number =>
    permanentBlocks(some) + (some.find(({ call }) => !call.isPermanent)?.blocks ?? 0);
  const code = codeBlocks(compiled, blockBytes);
  const data = peakOf(allocations);
  if (kernel + code + data + WORKING_BLOCKS <= variableBlocks) return undefined;
  return {
    place: data > code ? allocations[0].call.place : subject.file,
    text:
      `the app may run out of memory: its arrays take ${whole(data)} variable blocks of ${blockBytes} bytes, its functions about ${whole(code)} and the kernel about ${whole(kernel)}, ` +
      `and ${holderOf(subject, firmware)} has ${whole(variableBlocks)}. Make the arrays smaller, or of a narrower type${compiled.machineCode ? ", or compile fewer tasks" : ""}.`,
    // The kernel's share is an estimate, so a refusal counts only a part of it.
    isFatal: peakOf(allocations.filter(({ call }) => call.when !== "maybe")) + 0.8 * kernel > variableBlocks,
  };
}

function allocationsOf({ uses }: Subject, blockBytes: number): Allocation[] {
  const filled = new Set(callsOf(uses, /Array\(\)\.fill$/).map(({ place }) => place));
  return callsOf(uses, /Array|Waveform|^atob$|^\[\]$/).flatMap((call) => {
    const { name, place, argument } = call;
    const size = (index: number): number =>
      argument(index).length ?? Math.min(...numbersOf(argument(index)), Infinity);
    const typedBits = /^new (?:Ui|I)nt(\d+)|^new Float(\d+)/.exec(name)?.slice(1).find(Boolean);
    let bytes = 0;
    if (typedBits && name.endsWith("Array")) bytes = (size(0) * Number(typedBits)) / 8;
    else if (name === "new ArrayBuffer" || name === "new Waveform") bytes = size(0);
    else if (name === "Graphics.createArrayBuffer") bytes = (size(0) * size(1) * size(2)) / 8;
    else if (name === "atob") bytes = (String(argument(0).constants[0] ?? "").length * 3) / 4;
    // Each element of a plain array is a block, or more.
    else if (name === "[]" || (/^(new )?Array$/.test(name) && filled.has(place)))
      bytes = size(0) * blockBytes;
    return bytes > 0 && Number.isFinite(bytes) ? [{ call, blocks: Math.ceil(bytes / blockBytes) }] : [];
  });
}
