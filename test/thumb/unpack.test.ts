import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileToThumb } from "../../compiler/subset";
import { PIECE_BYTES } from "../../hal/native/unpack/format";
import { pack, piecesOf } from "../../toolchain/build/pack";
import { load } from "./support";

const test = suite("Start-up code of the native driver");

const FROM = 0x20008000;
const TO = 0x20009000;

/** Noise, long runs and repeats, in even lengths, as machine code has. */
const content = fc
  .array(
    fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300, size: "max" }), fc.constantFrom(1, 1, 2, 40)),
    { minLength: 1, maxLength: 4 },
  )
  .map((runs) =>
    runs.flatMap(([bytes, times]) =>
      Array(times)
        .fill([...bytes.subarray(0, 300 / times)])
        .flat(),
    ),
  )
  .map((bytes) => Uint8Array.from([...bytes, ...bytes.toReversed()]));

for (const arePrintable of [true, false]) {
  test(`the machine code unpacks what the build packs, ${arePrintable ? "as text" : "as bytes"}`, () => {
    const { core, call } = load(compileToThumb("hal/native/unpack/unpack.ts", { digits: { arePrintable } }));
    const edges = [0, 255].map((byte) => [new Uint8Array(PIECE_BYTES + 2).fill(byte), true]);
    fc.assert(
      fc.property(fc.array(fc.tuple(content, fc.boolean()), { minLength: 1, maxLength: 2 }), (parts) => {
        const pieces = parts.flatMap(([bytes, isMachineCode]) => piecesOf(bytes, isMachineCode));
        call("forget");
        pack(pieces, arePrintable).forEach((digits, index) => {
          if (arePrintable) assert.match(digits, /^[!#-[\]-~]+$/);
          core.place(FROM, Buffer.from(digits, "latin1"));
          const unpacked = Array.from({ length: call("unpack", FROM, TO) }, (_, at) => core.read(TO + at, 1));
          assert.equal(unpacked, [...pieces[index].bytes]);
        });
      }),
      { seed: 1, numRuns: 8, examples: [[edges]] },
    );
  });
}

test("the interpreter's flags are found below its variables, and above them", () => {
  const code = compileToThumb("hal/native/interpreter.ts", { port: "hal/ports/cortex-m/core.ts" });
  const [root, end] = [0x20005001, 0x2000a000];
  for (const execInfo of [0x20004000, 0x20009000]) {
    const { core, call } = load(code);
    core.write(execInfo, root);
    core.write(execInfo + 32, 0x101, 2);
    call("findFlags", root, end);
    assert.is(call("flagsAreFound") & 255, 0);
    core.write(execInfo + 32, 0x201, 2);
    assert.is(call("flagsAreFound") & 255, 1);
  }
});

test.run();
