import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { environment, projectRoot } from "../../harness/cli";
import { folderWith } from "../../harness/files";

const test = suite("the packed package, outside the checkout");

const project = folderWith({ "trace.csv": "a,b\n2e6,5e6\n3e6,4e6\n" });
const installed = join(project, "node_modules/espruino-dvs");
const manifest = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));

function node(...args) {
  return spawnSync(process.execPath, args, { cwd: project, env: environment, encoding: "utf8" });
}

function dvs(...args) {
  return node(join(installed, manifest.bin.dvs), ...args);
}

// As npm would install it, but with the checkout's copies of its dependencies, so that no registry is asked.
// The serial binding is left out, as on a machine where it could not be built.
test.before(() => {
  execFileSync("npm", ["pack", "--ignore-scripts", "--offline", "--pack-destination", project], {
    cwd: projectRoot,
    stdio: "pipe",
  });
  execFileSync("tar", ["xzf", readdirSync(project).find((name) => name.endsWith(".tgz"))], { cwd: project });
  for (const name of Object.keys(manifest.dependencies).filter((each) => each !== "serialport")) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(projectRoot, "node_modules", name), link);
  }
  renameSync(join(project, "package"), installed);
});

test("sim, init, build, run and report work", () => {
  const sim = dvs("sim", "--trace", "trace.csv", "--board", "xscale", "--frame", "20ms", "--json");
  assert.is(JSON.parse(sim.stdout).jobs, 4);
  assert.is(dvs("init").status, 0);
  assert.match(dvs("build", "app.ts", "-o", "app.js").stdout, /^Wrote app\.js/);
  assert.is(
    JSON.parse(dvs("run", "app.ts", "--frames", "5", "--json", "--log", "run.jsonl").stdout).frames,
    5,
  );
  assert.is(dvs("report", "run.jsonl").status, 0);
});

test("a command that needs the serial binding says that it is missing", () => {
  const { status, stderr } = dvs("ports");
  assert.is(status, 1);
  assert.match(stderr, "serialport");
  assert.not.match(stderr, /\n +at /);
});

test("defineApp has its types", () => {
  const check = (frameMs) => {
    const app = `import { defineApp } from "espruino-dvs"; export default defineApp({ board: "pico", frameMs: ${frameMs}, tasks: [] });`;
    writeFileSync(join(project, "typed.ts"), app);
    const options = { strict: true, noEmit: true, module: "node16", types: [], lib: ["es2022"] };
    writeFileSync(
      join(project, "typed.json"),
      JSON.stringify({ compilerOptions: options, files: ["typed.ts"] }),
    );
    return node("node_modules/typescript/bin/tsc", "-p", "typed.json").stdout;
  };
  assert.is(check("500"), "");
  assert.match(check('"500"'), "not assignable to type 'number'");
});

test("it exports only what an app needs", () => {
  const { stdout } = node("-p", 'Object.keys(require("espruino-dvs")).sort().join()');
  assert.is(stdout.trim(), "defineApp,lastJobWasKilled,pauseTask,resumeTask,setEvery,uninterruptible");
});

test.run();
