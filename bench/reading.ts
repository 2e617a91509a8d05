/** How long a long trace takes to read, and whether that time is linear in its rows. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readTrace } from "../formats/trace";
import { folderWith } from "../harness/files";

const TASKS = 8;
const ROWS = 250_000;

function secondsToRead(rows: number, cell: (cycles: number) => string, unit?: "s"): string {
  const row = (frame: number): string =>
    Array.from({ length: TASKS }, (_, task) =>
      cell(1e6 + ((frame * frame + task * 104_729) % 900_001)),
    ).join();
  const file = join(folderWith(), "trace.csv");
  writeFileSync(file, Array.from({ length: rows }, (_, frame) => row(frame)).join("\n"));
  const start = performance.now();
  readTrace(file, { topHz: 1e9, unit });
  return `${((performance.now() - start) / 1000).toFixed(2)} s`;
}

export async function measure(): Promise<string[]> {
  const asFullDouble = (cycles: number): string => (cycles / 1e9).toExponential(18);
  return [
    `Reading ${TASKS} columns of cycles: ${ROWS} rows in ${secondsToRead(ROWS, String)}, ${4 * ROWS} rows in ${secondsToRead(4 * ROWS, String)}`,
    `Reading ${ROWS} rows of seconds with 19 digits, as NumPy saves them: ${secondsToRead(ROWS, asFullDouble, "s")}`,
  ];
}
