/**
 * What the kernel is linked with. Like most kernels it is one static instance.
 *
 * On the host, `link` binds these names before a run. For a board the build binds them instead, to a driver
 * and to constants, so a test of `policy` costs nothing there and the choices not taken are left out.
 */
import type { EventHal, Hal } from "../../hal/hal";
import type { Jobs } from "./jobs";
import type { Policy } from "../policy";
import type { TaskSet } from "./task-set";

export let hal: Hal & EventHal;
export let jobs: Jobs;
export let policy: Policy;
export let taskSet: TaskSet;

export function link(parts: { hal: Hal & EventHal; jobs: Jobs; policy: Policy; taskSet: TaskSet }): void {
  ({ hal, jobs, policy, taskSet } = parts);
}
