import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { load } from "./support";
import { read } from "../../harness/apps";

const test = suite("however an app is laid out, its tasks get checkpoints");

const SETTINGS = 'board: "pico", frameMs: 500';
const SHAPES = {
  "code after the app": `export default defineApp({ ${SETTINGS}, tasks: [{ name: "a", run: spin }] }); let later = 1; print(later);`,
  "a list of tasks of its own": `const tasks = [{ name: "a", run: spin }]; export default defineApp({ ${SETTINGS}, tasks });`,
  "a task of its own": `const task = { name: "a", run() { spin(); } }; export default defineApp({ ${SETTINGS}, tasks: [task] });`,
  "an app of its own": `const app = defineApp({ ${SETTINGS}, tasks: [{ name: "a", run: spin }] }); print(1); export default app;`,
  "settings of their own": `const settings = { ${SETTINGS}, tasks: [{ name: "a", run: spin }] }; export default defineApp(settings);`,
  "a list that is used twice": `const tasks = [{ name: "a", run: spin }]; print(tasks.length); export default defineApp({ ${SETTINGS}, tasks });`,
  "a mapped list": `export default defineApp({ ${SETTINGS}, tasks: [spin].map((run) => ({ name: "a", run })) });`,
  "a list that is pushed to": `const tasks: any[] = []; tasks.push({ name: "a", run: spin }); export default defineApp({ ${SETTINGS}, tasks });`,
  "a spread list": `const first = [{ name: "a", run: spin }]; export default defineApp({ ${SETTINGS}, tasks: [...first] });`,
  "a factory": `const times = (n: number) => () => { while (n) turns++; }; export default defineApp({ ${SETTINGS}, tasks: [{ name: "a", run: times(1) }] });`,
  "an instance": `class Spinner { name = "a"; run() { spin(); } } export default defineApp({ ${SETTINGS}, tasks: [new Spinner()] });`,
  "a bound method": `class Spinner { go() { spin(); } } const one = new Spinner(); export default defineApp({ ${SETTINGS}, tasks: [{ name: "a", run: one.go.bind(one) }] });`,
  "a computed key": `const key = ["run"][0]; export default defineApp({ ${SETTINGS}, tasks: [{ name: "a", [key]: spin } as any] });`,
  "a table of functions": `const jobs: Record<string, () => void> = { a: spin }; export default defineApp({ ${SETTINGS}, tasks: Object.keys(jobs).map((name) => ({ name, run: jobs[name] })) });`,
};

for (const [shape, source] of Object.entries(SHAPES)) {
  test(shape, async () => {
    const app = await read(
      `import { defineApp } from "espruino-dvs"; let turns = 0; function spin() { for (;;) turns++; }\n${source}`,
    );
    for (const overrun of ["kill", "suspend"]) {
      assert.ok(load((await compileTasks(app, overrun)).code).start(5), overrun);
    }
  });
}

test.run();
