/** DVS_RIG: a command that takes `PROGRAM.js SECONDS [options]`, and runs the firmware on another emulator. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { BoardOptions, BoardRun } from "./board";
import { folderWith } from "./files";
import { runOnChip } from "./own-chip";

/** The rig's file for Storage begins with the bootloader's sector. */
const BOOTLOADER_BYTES = 0x4000;

/** The rig's own executable, which takes `[options] FIRMWARE.bin`. */
export function rigExecutable() {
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

export function runOnRig(code, seconds, flags: string[] = []) {
  const options: BoardOptions = { typed: [] };
  let edgesFile;
  for (let index = 0; index < flags.length; index += 2) {
    const [flag, value] = flags.slice(index);
    if (flag === "-c") options.cyclesPerInstruction = Number(value);
    else if (flag === "-e") options.rtcError = Number(value);
    else if (flag === "-i") options.typed!.push([parseFloat(value), value.slice(value.indexOf(":") + 1)]);
    else if (flag === "-w")
      options.wave = { pin: value.split(",")[0], periodMs: Number(value.split(",")[1]) };
    else if (flag === "-2") options.serial2 = readFileSync(value);
    else if (flag === "-g") [edgesFile, options.watchPins] = [value, true];
    else throw new Error(`no such option: ${flag}`);
  }
  const run = (process.env.DVS_RIG ? runOnOtherRig : runOnChip)(code, seconds, options);
  if (edgesFile)
    writeFileSync(edgesFile, run.edges.map((edge) => `${edge.seconds} ${edge.pin} ${edge.level}\n`).join(""));
  return run;
}
