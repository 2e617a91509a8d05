import { existsSync } from "node:fs";
import { isAbsolute, join, parse } from "node:path";
import { z } from "zod";
import { BOARDS } from "../hal/boards";
import { type Board, DRIVER_NAMES, NO_COSTS } from "../hal/description";
import { InputError } from "./input-error";
import { readJson } from "./files/json";
import { quoted } from "./files/text";
import { versionCheck } from "./files/validate";

const BOARD_FILE_VERSION = 1;
const MAX_POINTS = 64;

const amount = z.number().min(0).max(1e12);

const boardFileSchema = z.strictObject({
  version: z
    .int()
    .min(1)
    .refine(...versionCheck(BOARD_FILE_VERSION))
    .optional(),
  name: z.string().min(1).optional(),
  points: z
    .array(z.strictObject({ hz: amount.min(1), watts: amount, idleWatts: amount.optional() }))
    .min(1)
    .max(MAX_POINTS),
  idleWatts: amount.optional(),
  costs: z
    .strictObject(Object.fromEntries(Object.keys(NO_COSTS).map((key) => [key, amount.optional()])))
    .optional(),
  stop: z
    .strictObject({
      watts: amount,
      enterSeconds: amount.default(0),
      wakeSeconds: amount.default(0),
      refusedSeconds: amount.optional(),
    })
    .optional(),
  device: z
    .strictObject({
      driver: z.enum(DRIVER_NAMES),
      boardIds: z.array(z.string()).default([]),
      baud: z.int().positive().optional(),
      minFirmware: z
        .string()
        .refine((text) => /^\d+v\d+/.test(text), 'is no firmware version. Write it like "2v29".'),
    })
    .optional(),
  powerSource: z.string().optional(),
});

/** A built-in board by its name, or a board file. `relativeTo` is the folder that a relative path starts from. */
export function resolveBoard(nameOrFile: string, relativeTo = "."): Board {
  const builtIn = BOARDS.find(({ name }) => name === nameOrFile.toLowerCase());
  if (builtIn) return builtIn;
  const file = isAbsolute(nameOrFile) ? nameOrFile : join(relativeTo, nameOrFile);
  if (/[./\\]/.test(nameOrFile) || (nameOrFile !== "" && existsSync(file))) return readBoardFile(file);
  const names = BOARDS.map(({ name }) => name).join(", ");
  throw new InputError(
    `Unknown board ${quoted(nameOrFile)}. Use one of ${names}, or the path of a board file.`,
  );
}

function readBoardFile(file: string): Board {
  const { name, points, idleWatts, costs, stop, device, powerSource } = readJson(
    file,
    "board file",
    boardFileSchema,
  );
  const complete = points.map((point, index) => {
    const fault = (problem: string): InputError =>
      new InputError(`The board file ${file}: points[${index}] ${problem}`);
    if (points.findIndex(({ hz }) => hz === point.hz) < index)
      throw fault(`repeats the speed ${point.hz} Hz. Keep one.`);
    const idle = point.idleWatts ?? idleWatts;
    if (idle === undefined)
      throw fault('has no idle power. Add "idleWatts" to it, or at the top level for all points.');
    return { hz: point.hz, watts: point.watts, idleWatts: idle };
  });
  return {
    name: name ?? parse(file).name,
    points: complete.sort((a, b) => a.hz - b.hz),
    costs: { ...NO_COSTS, ...costs },
    ...(stop && { stop }),
    ...(device && { device }),
    ...(powerSource !== undefined && { powerSource }),
  };
}

/** A board file that `resolveBoard` reads back as the same board. */
export function boardFileText(board: Board): string {
  return `${JSON.stringify({ version: BOARD_FILE_VERSION, ...board }, null, 2)}\n`;
}
