/** How long the kernel takes to stop a job, on the emulated Pico, and how much of the time set aside that is. */
import { hasBoard, runOnBoard } from "../harness/board";
import { buildSource } from "../harness/apps";
import { decode, inMs, NO_BOARD } from "../harness/measures";

function app(overrun: string): string {
  return `let turns = 0;
    export default defineApp({ board: "pico", frameMs: 20, baud: 115200, overrun: "${overrun}", adapt: "none", minHz: 84e6, tasks: [
      { name: "endless", run(frame) { for (let i = frame % 7; i > 0; i--) turns--; for (;;) turns++; }, wcec: 100_000 },
      { name: "next", run() {}, wcec: 100_000 },
    ] });`;
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return NO_BOARD;
  const lines = [];
  for (const overrun of ["kill", "suspend"]) {
    const build = await buildSource(app(overrun));
    const { frames } = decode(runOnBoard(build.code, 6).output);
    const timeoutAt = frames[0].limits!.dangerZones[1] - build.stopSeconds[0];
    const seconds = frames.map(({ jobs }) => jobs[0].slices[0].end - timeoutAt).sort((a, b) => a - b);
    lines.push(
      `${overrun}, from a time-out until a plain loop is put away: median ${inMs(seconds[seconds.length >> 1])}, ` +
        `worst of ${seconds.length} ${inMs(seconds.at(-1)!)}; ${inMs(build.stopSeconds[0])} are set aside`,
    );
  }
  return lines;
}
