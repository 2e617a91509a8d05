import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { projectRoot } from "../../harness/cli";
import { folderWith } from "../../harness/files";
import { DIFFERENCES, differencesBehind } from "./differences";
import { ENGINES } from "./engines";
import { espruinoTests } from "./espruino";
import { runTests } from "./suite";
import { test262 } from "./test262";

const test = suite("the runner of other people's tests");

async function verdictsOf(tests) {
  const results = await runTests(tests, tests.tests, ENGINES.model.run);
  return Object.fromEntries(
    tests.tests.map(({ name }, index) => [name.replace(/.*\/|\.js/g, ""), results[index]]),
  );
}

test("test262: it tells right from wrong, refused and not applicable", async () => {
  const written = (code, header = "") => `/*---\n${header}\n---*/\n${code}`;
  const files = {
    right: written("for (var n = 0; n < global.limit || n < 50; ) n++; assert.sameValue(n, 50);"),
    wrong: written("assert.sameValue(typeof new Number(1), 'object');"),
    failsInNode: written("assert.sameValue(1, 2);"),
    refused: written("eval('1');"),
    invalid: written("var 1;", "negative:\n  phase: parse"),
    leftOut: written("// Found by a fuzzer."),
  };
  const root = folderWith({
    "harness/assert.js": "var assert = { sameValue(a, b) { if (a !== b) throw 1; } };",
    "harness/sta.js": "",
    ...Object.fromEntries(
      Object.entries(files).map(([name, text]) => [`test/language/statements/${name}.js`, text]),
    ),
  });
  const results = await verdictsOf(test262(root));
  assert.equal(
    Object.keys(files).map((name) => results[name].verdict),
    ["right", "WRONG", "does not apply", "refused", "right", "left out"],
  );
  assert.ok(results.right.stops > 4);
});

test("Espruino's tests: one is wrong only if the build breaks it", async () => {
  const results = await verdictsOf(
    espruinoTests(
      folderWith({
        "right.js": "var result = 0; setTimeout(function () { result = 1; }, 10);",
        "broken.js": "result = 0.3 !== 3 / 10;",
        "failing.js": "result = 0;",
      }),
    ),
  );
  assert.equal(
    [results.right, results.broken, results.failing].map(({ verdict }) => verdict),
    ["right", "WRONG", "does not apply"],
  );
});

test("a difference excuses only its own failures, and never one from a suspension", () => {
  const plain = { name: "language/statements/a.js", bareCode: "var x = 1;", flags: [] };
  assert.equal(differencesBehind(['minus-zero "0"'], plain), ["No −0"]);
  assert.not(differencesBehind(['minus-zero "0"', 'value "1 for 2"'], plain));
  assert.not(differencesBehind(["suspension value"], { ...plain, bareCode: "new Number(1)" }));
});

test("the manual lists every difference that the runner accepts", () => {
  const manual = readFileSync(join(projectRoot, "docs/differences.md"), "utf8");
  for (const { name } of DIFFERENCES) assert.match(manual, `**${name}`);
});

test.run();
