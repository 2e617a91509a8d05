/** Gives an app's interpreted code the routines for `Math` in machine code, if the board has machine code and the app has room. */
import { type AppSource, type CompiledTasks, compileTasks } from "../../compiler/tasks";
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
  const tasks = await compileTasks(source, overrun, app.board, capabilitiesOf(app.board).kernel === "native");
  const alone = { code: tasks.code, stored: Buffer.from(tasks.code), kernelBlocks: 0, id: "" };
  if (!tasks.mathsBytes || hasRoom(grown(alone, LARGEST_KERNEL), tasks)) return tasks;
  if (
    hasRoom(
      grown(
        await assemble(
          app,
          tasks,
          app.tasks.map(() => TRIVIAL),
        ),
        PLAN,
      ),
      tasks,
    )
  )
    return tasks;
  const slow = await compileTasks(source, overrun, app.board);
  slow.warnings.push(
    `There is no room for the ${whole(tasks.mathsBytes)} bytes of machine code for Math.sin, Math.sqrt and their kin, so interpreted code uses slower versions in JavaScript.`,
  );
  return slow;
}
