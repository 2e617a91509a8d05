import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";

const test = suite("The $ globals");

const ROOT = join(__dirname, "../..");
const ABI = join(ROOT, "firmware/runtime/abi.ts");

test("abi.ts declares each one that the source mentions, and no other", () => {
  const declared = readFileSync(ABI, "utf8").match(/(?<=var )\$[A-Z]\b/g);
  const mentioned = ["hal", "firmware", "compiler", "toolchain"]
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((path) => join(ROOT, folder, String(path))),
    )
    .filter((path) => path.endsWith(".ts") && path !== ABI)
    .flatMap((path) => readFileSync(path, "utf8").match(/\$[A-Z]\b/g) ?? []);
  assert.equal([...new Set(mentioned)].sort(), declared.sort());
});

test.run();
