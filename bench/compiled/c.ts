/** A kernel's twin in C, compiled by gcc and run on the emulated core. `real` is its type for fractions. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "../../harness/files";
import { Core } from "../../host-sim/cortex-m/core";

export type Real = "double" | "float";

const TOOL = "arm-none-eabi-";
const ORIGIN = 0x20000100;
const CHIP = ["-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard", "-fno-math-errno"];
/** JavaScript rounds each product, which C with floats need not. */
const NUMBERS: Record<Real, string[]> = {
  double: ["-ffp-contract=off"],
  float: ["-fsingle-precision-constant"],
};
const PRELUDE = `#include <math.h>
#define OF_REAL(name) _Generic((real)0, float: name##f, double: name)
${["sin", "cos", "sqrt", "fabs", "atan2"].map((name) => `#define ${name} OF_REAL(${name})`).join("\n")}`;
const CHECKS = ["-fsanitize=bounds,signed-integer-overflow", "-fsanitize-undefined-trap-on-error"];

export const hasGcc = !spawnSync(`${TOOL}gcc`, ["--version"]).error;

const tool = (name: string, args: string[]): string => execFileSync(TOOL + name, args, { encoding: "utf8" });

function compile(
  file: string,
  real: Real,
  flags: string[],
): { output: string; symbols: Map<string, { at: number; bytes: number; isCode: boolean }> } {
  const folder = folderWith({ "prelude.h": PRELUDE });
  const output = join(folder, "kernel");
  tool("gcc", [
    ...CHIP,
    ...NUMBERS[real],
    `-Dreal=${real}`,
    "-include",
    join(folder, "prelude.h"),
    file,
    ...flags,
    "-o",
    output,
  ]);
  const lines = tool("nm", ["-S", output]).matchAll(/^(\w+) (\w+) (\w) (.+)$/gm);
  const symbols = [...lines].map(
    ([, at, bytes, kind, name]) =>
      [name, { at: parseInt(at, 16), bytes: parseInt(bytes, 16), isCode: /t/i.test(kind) }] as const,
  );
  return { output, symbols: new Map(symbols) };
}

/** The cycles of each of the first `calls` calls, with the better of -Os and -O2, and the bytes of `out` after them. */
export function runInC(file: string, real: Real, calls: number): { cycles: number[]; out: Uint8Array } {
  const runs = ["-Os", "-O2"].map((level) => {
    const { output, symbols } = compile(file, real, [
      level,
      "-nostartfiles",
      `-Wl,-Ttext=${ORIGIN.toString(16)},-erun,-N,--no-warn-rwx-segments`,
      "-lm",
    ]);
    tool("objcopy", ["-Obinary", output]);
    const core = new Core();
    core.place(ORIGIN, readFileSync(output));
    core.call(symbols.get("setup")!.at);
    const cycles = Array.from({ length: calls }, () => {
      const before = core.cycles;
      core.call(symbols.get("run")!.at);
      return core.cycles - before;
    });
    const { at, bytes } = symbols.get("out")!;
    return { cycles, out: Uint8Array.from({ length: bytes }, (_, index) => core.read(at + index, 1)) };
  });
  return runs[0].cycles.at(-1)! < runs[1].cycles.at(-1)! ? runs[0] : runs[1];
}

/** With checks of bounds and of overflow, at -Os, and without `setup` and the library's routines. */
export function checkedBytes(file: string, real: Real): number {
  const { symbols } = compile(file, real, ["-Os", "-c", ...CHECKS]);
  return [...symbols].reduce(
    (sum, [name, { bytes, isCode }]) => sum + (isCode && name !== "setup" ? bytes : 0),
    0,
  );
}
