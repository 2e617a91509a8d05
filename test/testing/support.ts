import { emulate } from "espruino-dvs/testing";
import { onBoard } from "../../harness/board";
import { fileWith } from "../../harness/files";

/** An app with `top` as its top-level code and `task` as the body of its one task. */
export function appFile({ top = "", task = "", board = "pico", frameMs = 100, wcec = 1e6 }) {
  return fileWith(
    "app.ts",
    `import { defineApp } from "espruino-dvs";
${top}
function task(frame: number) { ${task} }
export default defineApp({ board: "${board}", frameMs: ${frameMs}, baud: 115200, tasks: [{ name: "only", run: task, wcec: ${wcec} }] });`,
  );
}

/** Declares a test for the model, and the same for the real firmware. `body` gets an `emulate` whose boards are closed after it. */
export function onBoth(test, name, body) {
  const using = (firmware) => async () => {
    const boards = [];
    try {
      await body(async (file, options = {}) => {
        boards.push(await emulate(file, { ...options, firmware }));
        return boards.at(-1);
      }, firmware);
    } finally {
      for (const board of boards) board.close();
    }
  };
  test(`${name}, on the model`, using(undefined));
  onBoard(test, `${name}, on the firmware`, using(process.env.ESPRUINO_FIRMWARE));
}

export const linesOf = (board) => board.printed.split("\n").slice(0, -1);
