import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { answerOfModel, answerOfNode, compileProgram } from "../../harness/compiled";
import { MIXED, PROGRAMS } from "./programs";

const FRAMES = 3;

const stayedIn = ({ warnings }) =>
  warnings.flatMap((warning) => /: ([\w ]+) stays interpreted/.exec(warning)?.[1] ?? []).sort();

async function check(program, stayed?) {
  const tasks = await compileProgram(program, "suspend");
  if (stayed) assert.equal(stayedIn(tasks), stayed.toSorted());
  const expected = answerOfNode(program);
  for (const stops of ["never", "always"] as const)
    assert.equal(answerOfModel(tasks, program.frames, stops).lines, expected, `stopped ${stops}`);
}

for (const [name, given] of Object.entries(PROGRAMS))
  test(`as in Node: ${name}`, () =>
    typeof given === "string"
      ? check({ frames: FRAMES, source: given }, [])
      : check({ frames: FRAMES, ...given }, given.stayed ?? []));

for (const [name, [source, stayed]] of Object.entries(MIXED))
  test(`as in Node: ${name}`, () => check({ frames: FRAMES, source }, stayed));

const LIBRARIES = {
  "crc-32": `const bytes = new Uint8Array(40);
    function run(frame) { bytes.fill(frame + 3); see(library.buf(bytes, frame)); see(library.bstr("text" + frame)); }`,
  imurmurhash:
    'const hash = new library("a", 1); function run(frame) { see(hash.hash("some text " + frame).result()); }',
  "fast-levenshtein": 'function run(frame) { see(library.get("kitten" + frame, "sitting1")); }',
};
for (const [name, source] of Object.entries(LIBRARIES))
  test(`as in Node: the library ${name}`, () =>
    check(
      {
        files: { "library.js": readFileSync(require.resolve(name), "utf8") },
        source: `const library = require("./library.js"); ${source}`,
        frames: FRAMES,
      },
      name === "crc-32" ? [] : undefined,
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
