import { join } from "node:path";
import * as assert from "uvu/assert";
import { readApp } from "../../compiler/tasks";
import { InputError } from "../../formats/input-error";
import { checkSettings } from "../../toolchain/build/app-settings";
import { fitToBoard } from "../../toolchain/build/checks";
import { folderWith } from "../../harness/files";

/** A program in plain JavaScript, whose first line is the file's, with `task` as its task if it has one. */
export function programFile(source, settings = {}, files = {}) {
  const run = /\bfunction task\b/.test(source) ? "task" : "function () {}";
  const fields = JSON.stringify({ board: "pico", frameMs: 500, ...settings }).slice(1, -1);
  const app = `${source}
import { defineApp } from "espruino-dvs";
export default defineApp({ ${fields}, tasks: [{ name: "only", run: ${run}, wcec: 500000 }] });`;
  return join(folderWith({ "app.js": app, ...files }), "app.js");
}

export async function fit(source, settings = {}, files = {}) {
  const file = programFile(source, settings, files);
  const app = await readApp(file);
  return fitToBoard(app, checkSettings(app.settings, file));
}

export const noticesFor = async (source, settings = {}, files = {}) =>
  (await fit(source, settings, files)).notices.join("\n");

export async function refusal(building) {
  const error = await building.then(
    () => undefined,
    (thrown) => thrown,
  );
  assert.instance(error, InputError, String(error?.stack));
  return error.message;
}
