import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { answerOfModel, answerOfNode, compileProgram } from "../../harness/compiled";
import { MIXED, PROGRAMS } from "./programs";

const FRAMES = 3;

const stayedIn = ({ warnings }) =>
  warnings.flatMap((warning) => /: (\S+) stays interpreted/.exec(warning)?.[1] ?? []).sort();

async function check(program, stayed?) {
  const tasks = await compileProgram(program, "suspend");
  if (stayed) assert.equal(stayedIn(tasks), stayed.toSorted());
  const expected = answerOfNode(program);
  for (const stops of ["never", "always"] as const)
    assert.equal(answerOfModel(tasks, program.frames, stops).lines, expected, `stopped ${stops}`);
}

for (const [name, given] of Object.entries(PROGRAMS))
  test(`as in Node: ${name}`, () =>
    check({ frames: FRAMES, ...(typeof given === "string" ? { source: given } : given) }, []));

for (const [name, [source, stayed]] of Object.entries(MIXED))
  test(`as in Node: ${name}`, () => check({ frames: FRAMES, source }, stayed));

test("as in Node: the library crc-32", () =>
  check(
    {
      files: { "crc.js": readFileSync(require.resolve("crc-32"), "utf8") },
      source: `const crc = require("./crc.js"), bytes = new Uint8Array(40);
        function run(frame) { bytes.fill(frame + 3); see(crc.buf(bytes, frame)); see(crc.bstr("text" + frame)); }`,
      frames: FRAMES,
    },
    [],
  ));

const CORPUS = join(__dirname, "../fixtures/compiler/corpus");
for (const name of readdirSync(CORPUS))
  test(`as in Node: ${name} of the compiler's corpus`, () =>
    check({
      files: { "corpus.ts": readFileSync(join(CORPUS, name), "utf8") },
      source:
        'import { main } from "./corpus.ts"; function run() { main((value) => print(JSON.stringify(value))); }',
      frames: 1,
    }));

test.run();
