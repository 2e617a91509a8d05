/** Gives an app as much machine code as it has room for: its compiled functions, and the routines for `Math` in interpreted code. */
import { type AppSource, type Bulk, type CompiledTasks, compileTasks } from "../../compiler/tasks";
import type { Policy } from "../../firmware/policy";
import { whole } from "../../formats/units";
import { capabilitiesOf } from "../../hal/description";
import type { AppSettings } from "./app-settings";
import { assemble, type Bundle } from "./assemble";
import type { FittedApp } from "./checks";
import type { Expectation } from "./expectations";

/** More than any kernel takes. Most apps have room even so, which saves compiling one to find out. */
const LARGEST_KERNEL = { bytes: 32_000, blocks: 1_800 };
/** The real plan is not known yet, and its kernel may be this much larger than that of a trivial one. */
const PLAN = { bytes: 1_000, blocks: 80 };
/** Each takes another build. */
const MOST_LEFT_OUT = 4;
const TRIVIAL: Expectation = { worstCycles: 1, samples: [1], measured: false, source: "wcec" };

const grown = (bundle: Bundle, { bytes, blocks }: typeof PLAN): Bundle => ({
  ...bundle,
  code: bundle.code + " ".repeat(bytes),
  stored: Buffer.alloc(bundle.stored.length + bytes),
  kernelBlocks: bundle.kernelBlocks + blocks,
});

export async function compileWithinRoom(
  source: AppSource,
  overrun: Policy["overrun"],
  app: AppSettings,
  { hasRoom }: FittedApp,
): Promise<CompiledTasks> {
  const fits = async (tasks: CompiledTasks): Promise<boolean> => {
    const alone = { code: tasks.code, stored: Buffer.from(tasks.code), kernelBlocks: 0, id: "" };
    const expectations = app.tasks.map(() => TRIVIAL);
    return (
      hasRoom(grown(alone, LARGEST_KERNEL), tasks) ||
      hasRoom(grown(await assemble(app, tasks, expectations), PLAN), tasks)
    );
  };
  const hasNativeMaths = capabilitiesOf(app.board).kernel === "native";
  const full = await compileTasks(source, overrun, app.board, hasNativeMaths);
  if ((!full.mathsBytes && !full.bulkiest) || (await fits(full))) return full;

  const leftOut: Bulk[] = [];
  let tasks = full;
  while (tasks.bulkiest && leftOut.length < MOST_LEFT_OUT) {
    leftOut.push(tasks.bulkiest);
    tasks = await compileTasks(source, overrun, app.board, hasNativeMaths, leftOut);
    if (await fits(tasks)) return tasks;
  }
  if (!full.mathsBytes) return tasks;
  const slow = await compileTasks(source, overrun, app.board, false, leftOut);
  slow.warnings.push(
    `There is no room for the ${whole(full.mathsBytes)} bytes of machine code for Math.sin, Math.sqrt and their kin, so interpreted code uses slower versions in JavaScript.`,
  );
  return slow;
}
