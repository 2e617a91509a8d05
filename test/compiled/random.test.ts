import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBoard } from "../../harness/board";
import { answerOfBareFirmware, answerOfModel, answerOfNode, compileProgram } from "../../harness/compiled";
import { randomProgram } from "./random-programs";

const FRAMES = 3;
const COUNT = 12 * Number(process.env.DVS_CASES ?? 1);
const FIRST_SEED = Number(process.env.DVS_SEED ?? 1);

const check = (seed, answerOf) => async () => {
  const program = { source: randomProgram(seed), frames: FRAMES, isEntry: seed % 4 === 0 };
  const tasks = await compileProgram(program, "suspend");
  assert.not.match(tasks.warnings.join(), "stays interpreted");
  const expected = answerOfNode(program);
  for (const stops of ["never", "always"] as const) {
    const answer = answerOf(tasks, FRAMES, stops);
    assert.equal(answer.lines, expected, `DVS_SEED=${seed}, stopped ${stops}`);
    assert.is(answer.stops > 0, stops === "always");
  }
};

for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
  const name = `random program ${seed} gives Node's bits, also when it is suspended at every checkpoint`;
  test(name, check(seed, answerOfModel));
  if (seed % 2) onBoard(test, `on the firmware, ${name}`, check(seed, answerOfBareFirmware));
}

for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT / 4; seed++)
  test(`"float" keeps the whole numbers of random program ${seed}`, async () => {
    const program = { source: randomProgram(seed, true), frames: FRAMES, compile: "float" as const };
    assert.equal(
      answerOfModel(await compileProgram(program, "kill"), FRAMES, "never").lines,
      answerOfNode(program),
    );
  });

test.run();
