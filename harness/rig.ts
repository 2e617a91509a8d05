/** DVS_RIG: a command that takes `PROGRAM.js SECONDS [options]`, and runs the firmware on another emulator. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { BoardOptions, BoardRun } from "./board";
import { folderWith } from "./files";
import { runOnChip } from "./own-chip";

/** The rig's file for Storage begins with the bootloader's sector. */
const BOOTLOADER_BYTES = 0x4000;

/** The rig's own executable, which takes `[options] FIRMWARE.bin`. */
export function rigExecutable(): string {
  return execFileSync(process.env.DVS_RIG!, ["--path"], { encoding: "utf8" }).trim();
}

export function runOnOtherRig(code: string, seconds: number, options: BoardOptions = {}): BoardRun {
  const { cyclesPerInstruction = 1.5, rtcError = 0, wave, serial2, typed = [], watchPins } = options;
  const storage = options.storage ?? runOnChip(code, 0).storage;
  const folder = folderWith({
    storage: Buffer.concat([Buffer.alloc(BOOTLOADER_BYTES, 0xff), storage]),
    serial2: serial2 ?? "",
    edges: "",
  });
  const args = [
    ["-f", "-t", seconds, "-s", "storage", "-c", cyclesPerInstruction, "-e", rtcError],
    wave ? ["-w", `${wave.pin},${wave.periodMs}`] : [],
    serial2 ? ["-2", "serial2"] : [],
    watchPins ? ["-g", "edges"] : [],
    typed.flatMap(([at, text]) => ["-i", `${at}:${text}`]),
  ].flat();
  const run = spawnSync(rigExecutable(), [...args.map(String), resolve(process.env.ESPRUINO_FIRMWARE!)], {
    cwd: folder,
    encoding: "latin1",
    maxBuffer: 1 << 26,
  });
  if (run.status !== 0) throw new Error(`the rig failed: ${run.stderr}`);
  const edges = [...readFileSync(join(folder, "edges"), "utf8").matchAll(/(\S+) (\S+) (\d)/g)];
  return {
    output: run.stdout,
    report: JSON.parse(run.stderr.trim().split("\n").at(-1)!),
    edges: edges.map(([, at, pin, level]) => ({ seconds: Number(at), pin, level: level === "1" ? 1 : 0 })),
    storage: readFileSync(join(folder, "storage")).subarray(BOOTLOADER_BYTES),
  };
}
