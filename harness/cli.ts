import { spawnSync, type SpawnSyncOptions, type SpawnSyncReturns } from "node:child_process";
import { join } from "node:path";

export const projectRoot = join(__dirname, "..");
export const dvsScript = join(projectRoot, "dist/toolchain/cli/main.js");

/** ESPRUINO_FIRMWARE is there for the device tests. A command that a test runs gets it only if the test says so. */
export const environment = { ...process.env, ESPRUINO_FIRMWARE: undefined };

/** Runs the built `dvs`. Returns `status`, `stdout` and `stderr`. */
export function dvs(
  args: string[],
  options: Omit<SpawnSyncOptions, "encoding"> = {},
): SpawnSyncReturns<string> {
  return spawnSync(process.execPath, [dvsScript, ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    env: environment,
    ...options,
  });
}
