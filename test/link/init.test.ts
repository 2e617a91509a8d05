import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { initFolder } from "../../toolchain/init";
import { runApp } from "../../toolchain/run/run-app";
import { projectRoot } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";

test("the app runs at once, and no file names this machine", async () => {
  const folder = join(folderWith(), "new", "My App!");
  for (const file of initFolder(folder).written)
    assert.not(readFileSync(file, "latin1").includes(projectRoot), file);
  const output = [];
  const { summary } = await runApp(join(folder, "app.ts"), {
    frames: 12,
    onOutput: (line) => output.push(line),
  });
  assert.equal([summary.jobs, summary.lost, summary.failed, output.length], [36, 0, 0, 2]);
  assert.is(JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).name, "my-app");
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
