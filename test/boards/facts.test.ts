import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { BOARDS } from "../../hal/boards";
import { pico } from "../../hal/boards/espruino";
import { firmwaresOf, globalsOf, modulesOf } from "../../hal/boards/facts";
import stored from "../../hal/boards/facts/espruino.json";
import { readFacts } from "../../scripts/facts/main";
import { lenientTypingsFor, typingsFor } from "../../scripts/facts/typings";
import { needs, onBoard, runOnBoard } from "../../harness/board";

const test = suite("the boards' facts");

const [PICO] = firmwaresOf(pico);
const firmwareOf = (name) => firmwaresOf(BOARDS.find((board) => board.name === name)!)[0];

test("every built-in board that exists has facts, and a board with an unknown firmware has none", () => {
  for (const board of BOARDS)
    assert.equal(
      firmwaresOf(board).map(({ id }) => id),
      board.device?.boardIds ?? [],
    );
  assert.equal(firmwaresOf({ device: { ...pico.device!, boardIds: ["PICO_R1_3", "PIXLJS"] } }), []);
});

test("boards differ in their globals and modules", () => {
  const has = (board, name) =>
    [...globalsOf(firmwareOf(board)), ...modulesOf(firmwareOf(board))].includes(name);
  for (const [name, yes, no] of [
    ["g", "banglejs", "puckjs"],
    ["NRF", "puckjs", "pico"],
    ["locale", "banglejs", "pico"],
    ["AT", "wifi", "pico"],
    ["setDeepSleep", "wifi", "esp8266"],
    ["D13", "esp8266", "wifi"],
  ])
    assert.equal([has(yes, name), has(no, name)], [true, false], name);
});

test("the typings are those of the facts", () => {
  assert.is(readFileSync(join(__dirname, "../../types/firmware.d.ts"), "utf8"), typingsFor(stored as never));
  assert.is(
    readFileSync(join(__dirname, "../../types/lenient.d.ts"), "utf8"),
    lenientTypingsFor(stored as never),
  );
});

needs("ESPRUINO_SOURCE", test, "the facts are those of the release's source", () => {
  assert.equal(JSON.parse(JSON.stringify(readFacts(process.env.ESPRUINO_SOURCE!))), stored);
});

onBoard(test, "the Pico's firmware has the names, the pins and the memory that its facts give", () => {
  const modules = modulesOf(PICO);
  const reach = (name) => (modules.includes(name) ? `require("${name}")` : name);
  const statics = PICO.builtIns.filter((each) => each.owner && each.kind === "function" && !each.ofInstances);
  const names = [
    ...globalsOf(PICO).filter((name) => !["arguments", "__FILE__"].includes(name)),
    ...modules.map(reach),
    ...statics.map(({ owner, name }) => `${reach(owner)}.${name}`),
    "B11",
  ];
  const { output } = runOnBoard(
    `var lacks=${JSON.stringify(names)}.filter(function(name){try{return eval(name)===undefined}catch(e){return true}});
    var memory=process.memory();
    print("<"+JSON.stringify([lacks,[${PICO.pins.map((_, number) => `""+Pin(${number})`)}],memory.total,memory.blocksize,process.env.STORAGE])+">");`,
    3,
  );
  assert.equal(JSON.parse(/<(.*)>/.exec(output)![1]), [
    ["B11"],
    PICO.pins.map(({ name }) => name),
    PICO.variableBlocks,
    PICO.blockBytes,
    PICO.storageBytes,
  ]);
});

test.run();
