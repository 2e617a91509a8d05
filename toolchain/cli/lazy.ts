import { useCodeCache } from "./code-cache";

const LOADS_THE_COMPILER = /^toolchain\/(build|run)\//;

/**
 * Loads a module when a command needs it, by its path from the root. The compiler alone takes
 * a second to load, which `dvs sim` and `dvs --help` should not pay.
 */
export function lazy<Module>(path: string): Module {
  if (LOADS_THE_COMPILER.test(path)) useCodeCache();
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require(`../../${path}`) as Module;
}
