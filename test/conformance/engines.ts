/* The interpreters that can judge a compiled test. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pico } from "../../hal/boards/espruino";
import { Emulator } from "../../host-sim/emulator/emulator";
import { runOnRig } from "../support/board";

/** Runs each program on a fresh interpreter, calls its global `finish` once it is idle, and gives all that it printed. */
export type Engine = (programs: string[]) => string[];

/** On a board's clock. By then every test's timers have run. */
const IDLE_SECONDS = 12;
const CALL_FINISH = "\x10finish()\n";

/** The Linux build sleeps as it starts and ends, so many run at once. Each gets a second or two of the processor. */
function linux(programs) {
  const folder = mkdtempSync(join(tmpdir(), "dvs-linux-"));
  try {
    programs.forEach((program, index) =>
      writeFileSync(join(folder, `${index}.js`), `E.on("kill",function(){finish()});\n${program}`),
    );
    const one = `ulimit -t 2 -v 500000 -f 4000 -c 0; mkdir $1; cd $1; exec timeout ${IDLE_SECONDS} "$0" ../$1.js </dev/null >../$1.out 2>&1`;
    const espruino = resolve(process.env.DVS_LINUX_ESPRUINO!);
    const input = [...programs.keys()].join("\n");
    spawnSync("xargs", ["-n1", "-P16", "bash", "-c", `(${one}); true`, espruino], { cwd: folder, input });
    return programs.map((_, index) => readFileSync(join(folder, `${index}.out`), "latin1"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function firmware(program) {
  try {
    return runOnRig(program, IDLE_SECONDS + 1, ["-i", `${IDLE_SECONDS}:${CALL_FINISH}`]).output;
  } catch (error) {
    return `@fail crashed ${String(error).replace(/\s+/g, " ")}\n`;
  }
}

function model(program) {
  try {
    const emulator = new Emulator({ board: pico, code: program, patienceSeconds: IDLE_SECONDS });
    let output = emulator.run(IDLE_SECONDS);
    emulator.send(CALL_FINISH);
    output += emulator.run(1);
    return output + [...emulator.notModelled.keys()].map((what) => `\n@unmodelled ${what}\n`).join("");
  } catch (error) {
    return `@fail crashed ${String(error).replace(/\s+/g, " ")}\n`;
  }
}

export const ENGINES: Record<string, { needs?: string; run: Engine }> = {
  linux: { needs: "DVS_LINUX_ESPRUINO", run: linux },
  pico: { needs: "ESPRUINO_FIRMWARE", run: (programs) => programs.map(firmware) },
  model: { run: (programs) => programs.map(model) },
};
