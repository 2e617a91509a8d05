/** What `dvs init` writes, on a machine that has nothing else of ours. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { dvs, environment, projectRoot } from "../../harness/cli";
import { folderWith } from "../../harness/files";

const test = suite("a project that travels");

const project = join(folderWith(), "moved");
const json = (file) => JSON.parse(readFileSync(join(project, file), "utf8"));
const node = (...args) =>
  spawnSync(process.execPath, args, { cwd: project, env: environment, encoding: "utf8" });

// As `npm install` would, but with the checkout's copies of the package's dependencies, so that no registry is asked.
test.before(() => {
  const first = join(folderWith(), "first");
  dvs(["init", first]);
  renameSync(first, project);
  const [, packed] = /^file:([^/]+)$/.exec(json("package.json").devDependencies["espruino-dvs"]);
  execFileSync("tar", ["xzf", packed], { cwd: project });
  for (const name of Object.keys(json("package/package.json").dependencies)) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(projectRoot, "node_modules", name), link);
  }
  renameSync(join(project, "package"), join(project, "node_modules/espruino-dvs"));
});

test("its test, an ES module, passes", () => {
  const { status, stdout } = node(...json("package.json").scripts.test.split(" ").slice(1));
  assert.is(status, 0, stdout);
  assert.match(stdout, "pass 1");
});

test("CommonJS gets the library too, which exports only what a test needs", () => {
  const { stdout } = node("-p", 'Object.keys(require("espruino-dvs/testing")).sort().join()');
  assert.is(stdout.trim(), "ds18b20,emulate,registerFile");
});

test("an editor knows the app's types, and those of the library", () => {
  const check = () => node("node_modules/typescript/bin/tsc", "-p", ".").stdout;
  writeFileSync(
    join(project, "more.ts"),
    `import { emulate } from "espruino-dvs/testing";
    pinMode(B3, "ouput");
    emulate("app.ts").then((board) => board.getPin(8));`,
  );
  assert.equal(check().match(/^\S+\(\d+/gm), ["more.ts(2", "more.ts(3"]);
});

test.run();
