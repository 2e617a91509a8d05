import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource } from "../../harness/apps";
import { appFile, linesOf, onBoth } from "../testing/support";
import { numberOf, unitsApart } from "./support";

const test = suite("Math in interpreted code");

const CALLS = [
  ...[
    "sqrt",
    "cbrt",
    "sin",
    "cos",
    "tan",
    "atan",
    "sinh",
    "tanh",
    "asinh",
    "log2",
    "log10",
    "log1p",
    "fround",
  ].flatMap((name) =>
    ["0.3", "1e22", "-0.5 * 0", '"64"', "undefined"].map((argument) => `Math.${name}(${argument} as any)`),
  ),
  "Math.asin(0.7)",
  "Math.atan2(-1, -3)",
  "Math.pow(1.1, id(30))",
  "[9, 2].map(Math.sqrt)[1]",
];
const SHOW = `const id = (x: number) => x;
function show(x: number) { print([].join.call(new Int32Array(new Float64Array([x]).buffer))); }`;

onBoth(
  test,
  "gives Node's results from the top level on, also after the memory is compacted",
  async (emulate) => {
    const top = `${SHOW}\n${CALLS.map((call) => `show(${call});`).join("\n")}`;
    const board = await emulate(
      appFile({
        top,
        task: "if (frame === 1) E.defrag(); show(Math.sin(frame + 0.5));",
        frameMs: 400,
        wcec: 20e6,
      }),
    );
    await board.run(1.1);
    const results = linesOf(board).map((line) =>
      numberOf(...(line.split(",").map(Number) as [number, number])),
    );
    const calls = [...CALLS, "Math.sin(0.5)", "Math.sin(1.5)", "Math.sin(2.5)"];
    assert.is(results.length, calls.length);
    for (const [index, call] of calls.entries()) {
      const expected = new Function("id", `return ${call.replace(" as any", "")}`)((x) => x);
      assert.ok(
        unitsApart(results[index], expected) <= (call.includes("sqrt") ? 0 : 1),
        `${call} gave ${results[index]}`,
      );
    }
  },
);

test("is left in JavaScript where the app has no room, or the kernel is interpreted", async () => {
  const build = (top, settings = "") =>
    buildSource(`${top} export let y = 0;
      export default defineApp({ board: "pico", frameMs: 100, ${settings} tasks: [{ name: "a", wcec: 1e6, run(frame) { y = Math.tan(frame) + Math.asinh(y); } }] });`);
  const usesRoutines = ({ code }) => code.includes('"double(double)"');
  const roomy = await build("");
  assert.ok(usesRoutines(roomy));
  assert.not(usesRoutines(await build("", 'kernel: "interpreted",')));

  const freeBytes = Number(/leaves ([\d,]+) of Storage/.exec(roomy.room)[1].replace(",", ""));
  const full = await build(`print("${"x".repeat(freeBytes + 200)}");`);
  assert.not(usesRoutines(full));
  assert.match(full.notices.join(), /no room for the [\d,]+ bytes of machine code for Math/);
});

test.run();
