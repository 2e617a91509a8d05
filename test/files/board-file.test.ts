import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BOARDS } from "../../hal/boards";
import { NO_COSTS } from "../../hal/description";
import { boardFileText, resolveBoard } from "../../formats/board-file";
import { fileWith, folderWith } from "../../harness/files";
import { ENCODINGS, refuses } from "./saved-forms";

const CLEAN = `{
  "points": [{ "hz": 400e6, "watts": 0.17, "idleWatts": 0.05 }, { "hz": 150e6, "watts": 0.08 }],
  "idleWatts": 0.04
}
`;
const BOARD = {
  name: "mine",
  points: [
    { hz: 150e6, watts: 0.08, idleWatts: 0.04 },
    { hz: 400e6, watts: 0.17, idleWatts: 0.05 },
  ],
  costs: NO_COSTS,
};
const read = (content) => resolveBoard(fileWith("mine.json", content));
const adding = (member) => CLEAN.replace("{", `{ ${member},`);

const forms = {
  ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, save]) => [name, save(CLEAN)])),
  "a title": `My board {rev 2}\n\n${CLEAN}`,
  "//, # and % lines": `// one\n# two\n% three\n${CLEAN}`,
  "comments inside": `/* a\n b */${CLEAN.replace("0.04", "0.04 // measured")}`,
  "trailing commas": CLEAN.replace("}]", "},]").replace("0.04", "0.04,"),
  "no-break spaces": CLEAN.replaceAll("\n  ", "\n\u00a0\u00a0"),
  "a version": adding('"version": 1'),
};
for (const [form, content] of Object.entries(forms)) {
  test(`a board file with ${form} gives the clean result`, () => assert.equal(read(content), BOARD));
}

const faults = {
  "nothing in it": ["\n", "is empty"],
  "a missing comma": [`# title\n${CLEAN.replace("}],", "}]")}`, "line 4", "comma is missing"],
  "its end cut off": [CLEAN.slice(0, -2), "ends too early"],
  NaN: [CLEAN.replace("0.04", "NaN"), "line 3", "NaN"],
  "a decimal comma": [CLEAN.replace("0.04", "0,04"), "line 3"],
  "a key twice": [adding('"idleWatts": 1'), "line 3", "comes twice"],
  "a misspelt key": [
    CLEAN.replace('"watts": 0.08', '"wats": 0.08'),
    '"wats" at points[1]',
    "hz, watts, idleWatts",
  ],
  "a misspelt cost": [adding('"costs": { "switchTime": 1 }'), '"switchTime"', "switchSeconds"],
  "a unit in a number": [CLEAN.replace("150e6", '"150MHz"'), 'points[1].hz is "150MHz"'],
  "negative power": [CLEAN.replace("0.08", "-1"), "points[1].watts is -1", "at least 0"],
  "no points": ['{ "points": [], "idleWatts": 0 }', "points", "at least 1"],
  "no idle power": ['{ "points": [{ "hz": 1e6, "watts": 1 }] }', "points[0]", '"idleWatts"'],
  "a speed twice": [CLEAN.replace("400e6", "150e6"), "points[1] repeats"],
  "a newer version": [adding('"version": 2, "voltages": []'), "version is newer", "Update"],
  "endless nesting": ["[".repeat(100_000), "too deeply"],
};
for (const [fault, [content, ...parts]] of Object.entries(faults)) {
  test(`a board file with ${fault} gets its message`, () =>
    refuses(() => read(content), "mine.json", ...parts));
}

test("costs that a board file leaves out are zero", () => {
  assert.equal(read(adding('"costs": { "switchSeconds": 0.001 }')).costs, {
    ...NO_COSTS,
    switchSeconds: 0.001,
  });
});

test("every built-in board is found by name, and survives being written to a file", () => {
  for (const board of BOARDS) {
    assert.is(resolveBoard(board.name.toUpperCase()), board);
    assert.equal(read(boardFileText(board)), board);
  }
});

test("a relative path starts from the given folder", () => {
  const folder = folderWith({ "boards/mine.json": CLEAN });
  assert.equal(resolveBoard("boards/mine.json", folder), BOARD);
  refuses(() => resolveBoard("gone.json", folder), join(folder, "gone.json"), "no such file");
});

test("an unknown board gets the list of boards", () =>
  refuses(() => resolveBoard("picco"), '"picco"', "pico, "));

test.run();
