import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { cached } from "../../toolchain/build/cache";
import { dvs, environment } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";

const test = suite("the cache");

const usual = process.env.DVS_CACHE;
test.after.each(() => (usual === undefined ? delete process.env.DVS_CACHE : (process.env.DVS_CACHE = usual)));

/** How many times the work was done, for these inputs in turn. */
function timesWorked(...inputs) {
  let times = 0;
  for (const input of inputs)
    assert.equal(
      cached([input], () => (times++, Uint8Array.of(7))),
      Uint8Array.of(7),
    );
  return times;
}

test("work is done once for each input, however alike they look in JSON", () => {
  process.env.DVS_CACHE = folderWith();
  assert.is(
    timesWorked(1, 1, "1", null, NaN, Infinity, undefined, Infinity, Float32Array.of(1), Float32Array.of(2)),
    8,
  );
});

test("a cache that is damaged, off or impossible only makes for more work", () => {
  const folder = (process.env.DVS_CACHE = folderWith());
  timesWorked(1);
  const file = join(folder, readdirSync(folder)[0]);
  writeFileSync(
    file,
    readFileSync(file).map((byte) => (byte === 7 ? 8 : byte)),
  );
  assert.is(timesWorked(1, 1), 1);
  for (const place of ["off", join(fileWith("a-file", ""), "cache")]) {
    process.env.DVS_CACHE = place;
    assert.is(timesWorked(1, 1), 2);
  }
});

test("it stays small, and leaves other files alone", () => {
  const folder = (process.env.DVS_CACHE = folderWith({ "mine.cache": "" }));
  timesWorked(...Array(450).keys());
  assert.ok(readdirSync(folder).length <= 401);
  assert.ok(readdirSync(folder).includes("mine.cache"));
});

test("a build from the cache is the one that filled it, and an edit gets a new one", () => {
  const app = (turns) => `import { defineApp } from "espruino-dvs";
    export default defineApp({ board: "pico", frameMs: 100, tasks: [{ name: "a", run() { for (let i = 0; i < ${turns}; i++) LED1.toggle(); } }] });`;
  const [cwd, cache] = [folderWith(), folderWith()];
  const built = (turns, DVS_CACHE) => {
    writeFileSync(join(cwd, "app.ts"), app(turns));
    const { status, stderr } = dvs(["build", "app.ts", "-o", "out.js"], {
      cwd,
      env: { ...environment, DVS_CACHE },
    });
    assert.is(status, 0, stderr);
    return readFileSync(join(cwd, "out.js"), "utf8");
  };
  const first = built(20, cache);
  const edited = built(40, cache);
  assert.is.not(edited, first);
  assert.is(built(20, cache), first);
});

test.run();
