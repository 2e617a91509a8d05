import { suite } from "uvu";
import * as assert from "uvu/assert";
import { cases } from "../kernel/arbitraries";
import { randomProgram } from "./random-programs";
import { bitsOf, compile, floatOf, load } from "./support";

const test = suite("Random programs in machine code");
const { seed: batch, numRuns } = cases(50);
const INPUTS = [
  [0, 0, 0],
  [1, -1, 2.5],
  [77, 0x7fffffff, -1000.75],
  [-123456, 5, 3e9],
];
const WIDTHS = { Uint8Array: 1, Uint16Array: 2 };

function stateOf({ core, addressOf }, observed) {
  const valueOf = ({ name, type, kind, length }) => {
    const width = type === "boolean" ? 1 : (WIDTHS[kind] ?? 4);
    const at = (index) => core.read(addressOf(name) + index * width, width) | 0;
    const values = Array.from({ length: length ?? 1 }, (_, index) =>
      type === "number" ? floatOf(at(index)) : type === "boolean" ? at(index) === 1 : at(index),
    );
    return `${name}: ${values}`;
  };
  return observed.map(valueOf);
}

function checkPrograms(edit?) {
  for (let seed = batch * numRuns; seed < (batch + 1) * numRuns; seed++) {
    const { source, observed, reference } = randomProgram(seed);
    const machine = load(compile(source, { startUp: ["start"], edit }), {
      address: 0x20000100 + 4 * (seed % 8),
    });
    assert.is(machine.call("start", 3, 4, 0), reference.start(3, 4, 0), `the start of program ${seed}`);
    machine.freeStartUp();
    for (const [a, b, x] of INPUTS) {
      assert.is(
        machine.call("main", a, b, bitsOf(x)),
        reference.main(a, b, Math.fround(x)),
        `the result of program ${seed}`,
      );
      const expected = Object.entries(reference.state()).map(([name, value]) => `${name}: ${value}`);
      assert.equal(stateOf(machine, observed), expected, `the variables of program ${seed}`);
    }
  }
}

test("give the results of 32-bit JavaScript, wherever they are loaded", () => checkPrograms());

test("give them when compiled for speed too, whichever blocks are cold", () => {
  let count = 0;
  checkPrograms((routine) => {
    routine.goal = "speed";
    for (const block of routine.blocks.slice(1)) block.isCold = ++count % 7 === 0;
  });
});

test.run();
