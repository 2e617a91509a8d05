import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { appWith, read } from "../../harness/apps";

const test = suite("what cannot be stopped");

/** The listed lines of `source`, for each length of frame. */
async function listed(source, framesMs, overrun = "kill") {
  const app = await read(appWith(source));
  const lists = [];
  for (const frameMs of framesMs) {
    const { unstoppable } = await compileTasks({ ...app, settings: { ...app.settings, frameMs } }, overrun);
    lists.push(unstoppable);
  }
  return lists;
}
const linesOf = (sentences) =>
  [...sentences.join().matchAll(/app\.ts:(\d+)/g)].map(([, line]) => Number(line)).sort((a, b) => a - b);

test("it is listed with file and line", async () => {
  const source = `import { uninterruptible } from "espruino-dvs";
    function fast(n: number) { "jit"; while (n) n--; }
    const rows: number[] = [];
    function task() {
      uninterruptible(() => { while (!BTN.read()); });
      require("Storage").write("log", "" + rows.push(analogRead(A0)));
      rows.forEach((n) => digitalWrite(LED1, n)); fast(1);
    }
    setWatch(() => E.FFT(new Float32Array(1024)), BTN);`;
  const always = [
    'app.ts:2: a "jit" function cannot be stopped.',
    "app.ts:5: an uninterruptible stretch cannot be stopped.",
    "app.ts:6: the built-in Storage.write() cannot be stopped.",
  ];
  assert.equal(await listed(source, [100]), [always]);
  assert.equal(await listed(source, [100], "suspend"), [
    [...always, "app.ts:7: the built-in forEach() and its callback cannot be stopped."],
  ]);
});

test("a call is listed only if it can take long enough to matter in this frame", async () => {
  const source = `const few = new Float32Array(16), many = new Float32Array(4096), rows: number[] = [];
    const readRegister = (register: number, count: number) => { I2C1.writeTo(0x40, register); return I2C1.readFrom(0x40, count); };
    function task() {
      print(E.sum(few), JSON.stringify({ level: analogRead(A0) }), readRegister(1, 2)); LED1.toggle(); Serial2.write("ok");
      I2C1.readFrom(0x40, 32);
      rows.push(E.sum(many));
      E.FFT(many);
      Serial2.write(JSON.stringify(rows));
      require("Storage").write("rows", rows);
    }`;
  assert.equal((await listed(source, [4, 100, 1000, 10_000, 86_400_000])).map(linesOf), [
    [5, 6, 7, 8, 8, 9],
    [6, 7, 8, 8, 9],
    [7, 8, 8, 9],
    [9],
    [],
  ]);
});

test("a pattern that backtracks is listed, and one that cannot is not", async () => {
  const source = `function task() { const line = Serial2.read(0);
    print(/(\\d+),(\\d+),(\\d+)/.test(line), /a+b+c+/.test(line));
    print(/.*,.*,.*;/.test(line));
    print(/a*a*a*a*a*a*b/.test("aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"));
  }`;
  assert.equal(linesOf((await listed(source, [100]))[0]), [3, 4]);
});

test("a loop without a bound is listed if a handler runs it", async () => {
  const source = `let busy = true, n = 9; const queue = [1];
    const wait = () => { while (!BTN.read()); };
    Promise.resolve().then(() => { for (;;) n++; });
    setWatch(() => wait(), BTN);
    Serial2.on("data", () => { do n = analogRead(A0); while (busy); });
    setInterval(() => { for (let i = 0; i < n; i++) busy = !busy; while (queue.length) queue.pop(); while (n--); do n >>= 1; while (n); }, 10);
    function task() { while (busy); }`;
  const [sentences] = await listed(source, [86_400_000]);
  assert.equal(linesOf(sentences), [2, 3, 5]);
  assert.match(sentences[0], "handler");
});

test.run();
