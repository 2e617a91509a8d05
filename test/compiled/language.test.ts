import { test } from "uvu";
import * as assert from "uvu/assert";
import { answerOfModel, answerOfNode, compileProgram } from "../../harness/compiled";
import { MIXED, PROGRAMS } from "./programs";

const FRAMES = 3;

const stayedIn = ({ warnings }) =>
  warnings.map((warning) => /: (\S+) stays interpreted/.exec(warning)?.[1] ?? warning).sort();

async function check(program, stayed) {
  const tasks = await compileProgram(program, "suspend");
  assert.equal(stayedIn(tasks), stayed.toSorted());
  const expected = answerOfNode(program);
  for (const stops of ["never", "always"] as const)
    assert.equal(answerOfModel(tasks, FRAMES, stops).lines, expected, `stopped ${stops}`);
}

for (const [name, given] of Object.entries(PROGRAMS))
  test(`as in Node: ${name}`, () =>
    check({ frames: FRAMES, ...(typeof given === "string" ? { source: given } : given) }, []));

for (const [name, [source, stayed]] of Object.entries(MIXED))
  test(`as in Node: ${name}`, () => check({ frames: FRAMES, source }, stayed));

test.run();
