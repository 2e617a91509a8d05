import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import { assertAsNode } from "./support";

const test = suite("what Espruino gets wrong, against Node");

/** Each paragraph of a file is a program of its own. */
const folder = join(__dirname, "../fixtures/language");
for (const name of readdirSync(folder)) {
  test(`${name}, unstopped and suspended`, () =>
    assertAsNode(readFileSync(join(folder, name), "utf8").trim().split("\n\n")));
}

test.run();
