import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "./support";

/** The facts that hold of an app with this task. */
async function factsOf(body) {
  const { facts } = await compile(`const g = global as any; function task(frame: number) { ${body} }`);
  return Object.keys(facts).filter((name) => facts[name] === true);
}

test("words in a string are no facts", async () => {
  for (const text of ["and then", "Promise", "setTimeout(f)", "$H $R= $C $D", "LED1 on(", "a[0]=1", "Date"])
    assert.equal(await factsOf(`print(${JSON.stringify(text)});`), ["prints"], text);
});

test("a method of the app's is not the global of that name", async () => {
  assert.equal(await factsOf("g.lcd.print(g.clock.getTime(), g.pins.A5);"), []);
});

test("each fact is found, also by way of a key or of code in a string", async () => {
  const cases = {
    prints: ["console.log(1);", "global.print(1);", 'setTimeout("pri" + "nt(1);print(2)", 1);'],
    usesPromises: [
      "Promise.resolve(1);",
      "g.answer.then(g.use);",
      'g.answer[frame ? "then" : "catch"](g.use);',
    ],
    setsTimers: ["const later = setTimeout; later(task, 1);", "setWatch(task, BTN1, { debounce: 5 });"],
    readsClock: ["g.at = getTime();", "g.at = new Date();", "B3.pulse(true, 1);"],
    touchesPins: ["LED1.set();", 'setTimeout("LED1.set()", 1);'],
    movesConsole: ["Serial1.setConsole(true);"],
    hasHandlers: ['E.on("kill", task);'],
    mayLeak: ["g.list.push(frame);", "g.table[frame] = 1;", "g.head = { next: g.head };", 'g.text += "a";'],
    hasCheckpoints: ["while (g.busy) g.turns++;"],
  };
  for (const [fact, bodies] of Object.entries(cases))
    for (const body of bodies) assert.ok((await factsOf(body)).includes(fact), `${fact}: ${body}`);
});

test.run();
