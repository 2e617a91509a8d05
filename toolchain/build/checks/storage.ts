/** Whether the bundle fits in Storage, and if not, what takes the room. */
import type { CompiledTasks } from "../../../compiler/tasks";
import { whole } from "../../../formats/units";
import type { Firmware } from "../../../hal/boards/facts";
import type { Bundle } from "../assemble";
import { type Finding, holderOf, type Subject } from "./findings";

/** A file's header, and what the firmware keeps free at the end of Storage. */
const OVERHEAD_BYTES = 80;
const SAMPLE_BYTES = 8;
const NAMED_FILES = 4;
/** A line with more than this share of its file's bytes is named too. */
const NOTABLE_SHARE = 1 / 4;

/** Negative if the bundle does not fit. */
export function storageLeft({ storageBytes }: Firmware, { stored }: Bundle): number {
  return storageBytes - OVERHEAD_BYTES - stored.length;
}

export function checkStorage(
  subject: Subject,
  firmware: Firmware,
  bundle: Bundle,
  compiled: CompiledTasks,
): Finding | undefined {
  const roomBytes = firmware.storageBytes - OVERHEAD_BYTES;
  if (bundle.code.length <= roomBytes) return undefined;
  const holds = `Storage holds ${whole(roomBytes)} on ${holderOf(subject, firmware)}`;
  const leftBytes = storageLeft(firmware, bundle);
  const text =
    leftBytes >= 0
      ? `as text the build is ${whole(bundle.code.length)} bytes, and ${holds}. Store it with dvs flash, which packs it tighter.`
      : `the build is ${whole(bundle.stored.length)} bytes, and ${holds}. Take ${whole(-leftBytes)} bytes of code or data out of the app and its modules. ` +
        `The room goes to: ${sharesOf(bundle, compiled).join("; ")}.`;
  return { place: subject.file, text, isFatal: leftBytes < 0 };
}

function sharesOf({ stored }: Bundle, compiled: CompiledTasks): string[] {
  const files = new Map<string, Map<string, number>>();
  for (let column = 1; column <= compiled.code.length; column += SAMPLE_BYTES) {
    const [, file, line] = /^(.*):(\d+)$/.exec(compiled.placeOf(`2:${column}`) ?? "") ?? [];
    if (file === undefined) continue;
    const lines = files.get(file) ?? new Map<string, number>();
    files.set(file, lines.set(line, (lines.get(line) ?? 0) + SAMPLE_BYTES));
  }
  const ofFiles = [...files].map(([file, lines]) => {
    const bytes = [...lines.values()].reduce((sum, each) => sum + each);
    const [line, most] = [...lines].reduce((a, b) => (b[1] > a[1] ? b : a));
    const detail =
      lines.size > 1 && most > NOTABLE_SHARE * bytes ? `, of which line ${line} ${whole(most)}` : "";
    return { name: file, bytes, detail };
  });
  const named = ofFiles.sort((a, b) => b.bytes - a.bytes).slice(0, NAMED_FILES);
  const restBytes = named.reduce((rest, { bytes }) => rest - bytes, compiled.code.length);
  const rest = `${named.length < files.size ? "other files and " : ""}the compiler's helpers`;
  return [
    ...named,
    { name: "the kernel", bytes: stored.length - compiled.code.length, detail: "" },
    { name: rest, bytes: restBytes, detail: "" },
  ]
    .filter(({ bytes }) => bytes > SAMPLE_BYTES)
    .sort((a, b) => b.bytes - a.bytes)
    .map(({ name, bytes, detail }) => `${name} ${whole(bytes)}${detail}`);
}
