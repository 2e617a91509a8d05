export const SKIPPED_PREFIX = "skipped: ";

/** uvu does not count the tests that it skips, so the runner counts these lines. */
export function countSkipped(name: string): void {
  console.log(SKIPPED_PREFIX + name);
}
