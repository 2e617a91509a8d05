/** How well `dvs run` predicts the emulated Pico, on tasks that the cost table was not fitted on. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Emulator } from "../host-sim/model/emulator";
import { isFrame } from "../formats/frame-log";
import { buildApp } from "../toolchain/build/build";
import { Decoder } from "../formats/wire/decoder";
import { HELD_OUT } from "./prediction-tasks";
import { runOnBoard } from "./board";
import { folderWith } from "./files";

const RUN_SECONDS = 6;

export interface Prediction {
  task: string;
  overrun: string;
  /** The emulator's cycles over the rig's, less one. */
  error: number;
  sameAnswer: boolean;
}

/** One app for each kind of task and overrun policy, run for a frame on both. */
export async function predictions(overruns = ["kill", "suspend"]): Promise<Prediction[]> {
  const folder = folderWith();
  const results: Prediction[] = [];
  for (const kind of Object.keys(HELD_OUT)) {
    const names = Object.keys(HELD_OUT[kind]);
    names.forEach((name, index) =>
      writeFileSync(join(folder, `task${index}.ts`), `${HELD_OUT[kind][name]}\nexport { work };`),
    );
    for (const overrun of overruns) {
      writeFileSync(join(folder, "app.ts"), appText(names.length, overrun));
      const { code, board } = await buildApp(join(folder, "app.ts"));
      const emulated = firstFrame(new Emulator({ board, code }).run(RUN_SECONDS));
      const real = firstFrame(runOnBoard(code, RUN_SECONDS).output);
      names.forEach((task, index) => {
        const error = emulated.cycles[index] / real.cycles[index] - 1;
        results.push({ task, overrun, error, sameAnswer: emulated.answers[index] === real.answers[index] });
      });
    }
  }
  return results;
}

function appText(taskCount: number, overrun: string): string {
  const each = (text: (index: number) => string): string =>
    Array.from({ length: taskCount }, (_, index) => text(index)).join("\n");
  return `import { defineApp } from "espruino-dvs";
    ${each((index) => `import { work as work${index} } from "./task${index}";`)}
    const answers: unknown[] = [];
    export default defineApp({ board: "pico", frameMs: 2000, minHz: 84e6, baud: 115200, overrun: "${overrun}", tasks: [
      ${each((index) => `{ name: "task${index}", wcec: 2e7, run() { answers[${index}] = work${index}(); } },`)}
      { name: "tell", wcec: 2e6, run() { console.log(JSON.stringify(answers)); } },
    ] });`;
}

function firstFrame(sent: string): { cycles: number[]; answers: unknown[] } {
  let cycles: number[] | undefined;
  let answers: unknown[] | undefined;
  new Decoder({
    source: "log",
    onLine: (line) =>
      void (
        isFrame(line) &&
        line.jobs.every((job) => job.outcome === "done") &&
        (cycles ??= line.jobs.map((job) => job.cycles))
      ),
    onOutput: (line) => void (line.startsWith("[") && (answers ??= JSON.parse(line))),
  }).push(sent);
  if (!cycles || !answers) throw new Error(`No frame ran to its end. The board sent:\n${sent}`);
  return { cycles, answers };
}
