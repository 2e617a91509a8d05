import { suite } from "uvu";
import * as assert from "uvu/assert";
import { BOARDS } from "../../hal/boards";
import { banglejs, pico, puckjs } from "../../hal/boards/espruino";
import { firmwaresOf } from "../../hal/boards/facts";
import { boot } from "./support";

const test = suite("what the model lacks");

/** They are worked out where they are used, or are the language's own and have no instance by `Object.create`. */
const OF_VALUES = /^(Array|ArrayBuffer|ArrayBufferView|Function|Number|Object|Pin|String)$/;
const NOT_GLOBALS = ["arguments", "__FILE__"];

for (const board of BOARDS.filter((each) => each.device)) {
  test(`${board.name} has every name of its firmware`, () => {
    const builtIns = firmwaresOf(board).flatMap((firmware) => firmware.builtIns);
    const modules = new Set(builtIns.filter(({ kind }) => kind === "module").map(({ name }) => name));
    const samples = {
      Array: "[]",
      ArrayBuffer: "new ArrayBuffer(1)",
      ArrayBufferView: "new Int8Array(1)",
      Function: "print",
      Number: "1",
      Object: "[]",
      Pin: "new Pin(0)",
      String: '""',
    };
    const paths = builtIns.flatMap(({ owner, name, kind, ofInstances }) => {
      if (kind === "constructor" || NOT_GLOBALS.includes(name) || (owner === "Graphics" && name === "buffer"))
        return [];
      if (!owner) return kind === "module" ? `require("${name}")` : name;
      if (!ofInstances) return `${modules.has(owner) ? `require("${owner}")` : owner}.${name}`;
      return `(${OF_VALUES.test(owner) ? samples[owner] : `Object.create(${owner}.prototype)`}).${name}`;
    });
    const code = [...new Set(paths)]
      .map((path) => `if(${path}===undefined)print(${JSON.stringify(path)});`)
      .join("");
    const { emulator, lines } = boot(code, { board, seconds: 3 });
    assert.equal([lines, emulator.uncaught], [[], []]);
  });
}

test("a board has no name that its firmware lacks", () => {
  const code =
    'print(typeof B11,typeof NRF,typeof Bangle,typeof D7);try{require("locale")}catch(e){print(e.message)}';
  assert.equal(boot(code).lines, ["undefined undefined undefined undefined", 'Module "locale" not found']);
  assert.equal(boot(code, { board: banglejs }).lines, ["undefined function function number"]);
});

test("a stand-in gives a harmless value of the right type, and is reported", () => {
  const uses = [
    ["E.getBattery()+1", "1", "E.getBattery()"],
    ["new OneWire(D1).search()[0]", "undefined", "a OneWire device on D1, which has no script"],
    ['(Graphics.createImage("#").transparent=0)', "0", "Graphics.createImage()"],
    ["getSerial().length", "0", "getSerial()"],
    ["Puck.mag().x*2", "0", "Puck.mag()"],
    ["Graphics.createArrayBuffer(8,8,1).setFontAlign(0,0).getWidth()", "8", "Graphics.setFontAlign()"],
    ["typeof NRF.requestDevice({}).then", "function", "NRF.requestDevice()"],
  ];
  for (const [use, printed, gap] of uses) {
    const { emulator, lines } = boot(`print(${use})`, { board: puckjs });
    assert.equal(
      [lines, emulator.uncaught, [...emulator.notModelled.keys()].at(-1)],
      [[printed], [], gap],
      use,
    );
  }
});

test("what trips the emulator itself is reported, and the program goes on", () => {
  const { emulator, lines } = boot('var a=[];a.push(a);a.join();print("on")', { board: pico });
  assert.equal([lines, [...emulator.notModelled.keys()]], [["on"], ["Array.join() with these arguments"]]);
});

test("no program hangs the host or ends it", () => {
  for (const code of [
    "var a={},b=Object.create(a);a.__proto__=b;a.x",
    "var a=[];a[2e9]=1;a.reverse();a.shift();a.concat(a);process.memory()",
    "throw {toString:function(){throw 1}}",
    "var onInit=5",
    '"1 2".split(/ */)',
  ]) {
    assert.equal(
      boot(`setTimeout(function(){print("\\nalive")},1);${code}`, { seconds: 40 }).lines.at(-1),
      "alive",
      code,
    );
  }
});

test.run();
