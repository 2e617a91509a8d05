/* The interpreters that can judge a compiled test. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pico } from "../../hal/boards/espruino";
import { Emulator } from "../../host-sim/model/emulator";
import { runOnBoard } from "../../harness/board";

/** Runs each program on a fresh interpreter, calls its global `finish` once it is idle, and gives all that it printed. */
export type Engine = (programs: string[]) => string[];

/** On a board's clock. By then every test's timers have run. */
const IDLE_SECONDS = 12;
const LANES = 24;
const CALL_FINISH = "\x10finish()\n";

/** The Linux build sleeps as it starts and ends, so many run at once. Each gets two seconds of the processor. */
function linux(programs) {
  const folder = mkdtempSync(join(tmpdir(), "dvs-linux-"));
  try {
    programs.forEach((program, index) =>
      writeFileSync(join(folder, `${index}.js`), `E.on("kill",function(){finish()});\n${program}`),
    );
    const each = `[ -e espruino.flash ] && rm espruino.flash; timeout ${IDLE_SECONDS} "$0" ../$n.js >../$n.out 2>&1`;
    const script = `ulimit -t 2; ulimit -v 500000; ulimit -f 4000; ulimit -c 0
      for lane in $(seq 0 ${LANES - 1}); do
        (mkdir $lane; cd $lane; for n in $(seq $lane ${LANES} ${programs.length - 1}); do ${each}; done) &
      done; wait`;
    spawnSync("sh", ["-c", script, resolve(process.env.DVS_LINUX_ESPRUINO!)], {
      cwd: folder,
      stdio: "ignore",
    });
    return programs.map((_, index) => readFileSync(join(folder, `${index}.out`), "latin1"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function firmware(program) {
  // Printing waits for the port, and waiting takes as long to emulate as work does.
  const runFor = (seconds) =>
    runOnBoard(`Serial1.setup(921600);${program}`, seconds + 1, { typed: [[seconds, CALL_FINISH]] }).output;
  try {
    const output = runFor(IDLE_SECONDS);
    // A thousand suspensions can take a Pico longer than that.
    return /@end|Uncaught/.test(output) ? output : runFor(3 * IDLE_SECONDS);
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
