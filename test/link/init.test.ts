import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { initFolder } from "../../toolchain/init";
import { runApp } from "../../toolchain/run/run-app";
import { fileWith, folderWith } from "../../harness/files";

test("the app runs at once, and an editor finds its types with nothing installed", async () => {
  const folder = join(folderWith(), "new", "My App!");
  assert.is(initFolder(folder).written.length, 3);
  const output = [];
  const { summary } = await runApp(join(folder, "app.ts"), {
    frames: 12,
    onOutput: (line) => output.push(line),
  });
  assert.equal([summary.jobs, summary.lost, summary.failed, output.length], [36, 0, 0, 2]);

  const json = (name) => JSON.parse(readFileSync(join(folder, name), "utf8"));
  const { fileNames, options } = ts.parseJsonConfigFileContent(json("tsconfig.json"), ts.sys, folder);
  const program = ts.createProgram(fileNames, options);
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(join(folder, "app.ts")));
  assert.equal(
    errors.map((error) => error.messageText),
    [],
  );
  assert.is(json("package.json").name, "my-app");
});

test("nothing is overwritten", () => {
  const folder = folderWith({ "app.ts": "mine", "package.json": "mine too" });
  assert.equal(initFolder(folder).written, [join(folder, "tsconfig.json")]);
  assert.equal(
    ["app.ts", "package.json"].map((name) => readFileSync(join(folder, name), "utf8")),
    ["mine", "mine too"],
  );
  assert.throws(
    () => initFolder(fileWith("notes", "")),
    (error) => error instanceof InputError,
  );
});

test.run();
