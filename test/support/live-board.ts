/** The emulated Pico in real time, for tests that talk to its console. Its Storage outlasts its power. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { FirmwareBoard } from "../../host-sim/stm32f4/firmware-board";
import { usesRig } from "../../harness/board";
import { folderWith } from "../../harness/files";
import { firmwareImage } from "../../harness/own-chip";
import { rigExecutable } from "../../harness/rig";

const STEP_MS = 4;
/** On a busy computer the board falls behind, and leaves the test its share of the time. */
const LONGEST_STEP_MS = 25;
const LONGEST_RUN_SECONDS = 900;

export interface LiveBoard {
  powerOn(): void;
  powerOff(): Promise<void>;
  /** To the console. */
  write(bytes: Buffer): void;
}

/** `onData` gets what the console sends. */
export function liveBoard(onData: (bytes: Buffer) => void): LiveBoard {
  return usesRig ? onRig(onData) : onChip(onData);
}

function onChip(onData): LiveBoard {
  let board: FirmwareBoard | undefined;
  let storage, timer;
  return {
    powerOn() {
      const running = (board = new FirmwareBoard(firmwareImage()));
      if (storage) running.storage = storage;
      let steppedAt = performance.now();
      timer = setInterval(() => {
        const now = performance.now();
        const sent = running.run(Math.min(now - steppedAt, LONGEST_STEP_MS) / 1000);
        steppedAt = now;
        if (sent) onData(Buffer.from(sent, "latin1"));
      }, STEP_MS);
    },
    async powerOff() {
      clearInterval(timer);
      storage = board?.storage ?? storage;
      board = undefined;
    },
    write: (bytes) => board?.send(bytes.toString("latin1")),
  };
}

function onRig(onData): LiveBoard {
  const storage = join(folderWith(), "storage.img");
  let rig;
  return {
    powerOn() {
      const args = [
        "-r",
        "-f",
        "-t",
        String(LONGEST_RUN_SECONDS),
        "-s",
        storage,
        process.env.ESPRUINO_FIRMWARE!,
      ];
      rig = spawn(rigExecutable(), args, { stdio: ["pipe", "pipe", "ignore"] });
      rig.stdin.on("error", () => {});
      rig.stdout.on("data", onData);
    },
    async powerOff() {
      if (rig?.kill()) await once(rig, "exit");
      rig = undefined;
    },
    write: (bytes) => rig?.stdin.write(bytes),
  };
}
