/** The emulated Pico in real time, for tests that talk to its console. Its Storage outlasts its power. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { RealTimeBoard } from "../../toolchain/serve/real-time-board";
import { usesRig } from "../../harness/board";
import { folderWith } from "../../harness/files";
import { firmwareImage } from "../../harness/own-chip";
import { rigExecutable } from "../../harness/rig";

const LONGEST_RUN_SECONDS = 900;

export interface LiveBoard {
  powerOn(): void;
  powerOff(): Promise<void> | void;
  /** To the console. */
  write(bytes: Buffer): void;
}

/** `onData` gets what the console sends. */
export function liveBoard(onData: (bytes: Buffer) => void): LiveBoard {
  return usesRig ? onRig(onData) : new RealTimeBoard(firmwareImage(), onData);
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
