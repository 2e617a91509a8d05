import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { readInputs } from "../../toolchain/run/inputs-file";
import { readProfile } from "../../formats/profile-file";
import { fileWith } from "../../harness/files";
import { damaged, ENCODINGS, FUZZING } from "./saved-forms";

const readers = {
  "a profile": [
    readProfile,
    { format: "espruino-dvs/profile", version: 1, tasks: [{ name: "décode", cycles: [1200, 1300] }] },
  ],
  "an input script": [
    readInputs,
    { version: 1, pins: { A0: [{ level: 0.25 }, { at: 1.5, level: 1 }] }, i2c: { "0x48": [{ bytes: [1] }] } },
  ],
};

for (const [what, [read, value]] of Object.entries(readers)) {
  const clean = JSON.stringify(value, null, 1);

  test(`${what} gives the clean result in every encoding, under a title and comments`, () => {
    const expected = read(fileWith("clean.json", clean));
    for (const [form, save] of Object.entries(ENCODINGS)) {
      assert.equal(
        read(fileWith("saved.json", save(`Bench run\n# a\n// b\n% c\n${clean}\n`))),
        expected,
        form,
      );
    }
  });

  test(`${what} that is damaged is read, or refused by name`, () => {
    const file = fileWith("damaged.json", "");
    const property = fc.property(damaged(clean), (text) => {
      writeFileSync(file, text);
      try {
        read(file);
      } catch (error) {
        assert.instance(error, InputError);
        assert.match(error.message, file);
      }
    });
    fc.assert(property, FUZZING);
  });
}

test.run();
