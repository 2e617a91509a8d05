import { createContext, runInContext } from "node:vm";
import { transformSync } from "esbuild";
import { compileTasks } from "../../compiler/tasks";
import { appWith, read } from "../../harness/apps";

export const compile = async (source, overrun = "kill", files = {}) =>
  compileTasks(await read(appWith(source), files), overrun);

/** For a module that exports `main(log)`: an app that prints each logged value as JSON. */
export const readProgram = (source) =>
  read(appWith('import { main } from "./program";', "() => main((value) => print(JSON.stringify(value)))"), {
    "program.ts": source,
  });

/** The same app with jobs that span frames of 20 ms, which brings segments to all but the simplest. */
export const spanning = (app) => ({
  ...app,
  settings: {
    ...app.settings,
    frameMs: 20,
    tasks: app.settings.tasks.map((task) => ({ ...task, every: 100 })),
  },
});

export const isSegmented = ({ code }) => code.includes(".n(");

/** What Node logs for the original source. */
export function nodeAnswer(source) {
  const lines = [];
  const module = { exports: {} as any }; // eslint-disable-line @typescript-eslint/no-explicit-any
  new Function("module", transformSync(source, { loader: "ts", format: "cjs" }).code)(module);
  module.exports.main((value) => lines.push(JSON.stringify(value)));
  return lines;
}

/** Loads compiled code as the kernel would. The flag goes up at the reading that `stopAt` names. */
export function load(code, globals = {}) {
  const lines = [];
  let readingsLeft = Infinity;
  const board = createContext({
    print: (line) => lines.push(line),
    $K: undefined,
    $C: false,
    process: { memory: () => ({}) },
    ...globals,
  });
  runInContext("global = globalThis", board);
  Object.defineProperty(board, "$F", { get: () => --readingsLeft < 0 });
  runInContext(code, board);

  /** Returns the continuation if the job was stopped after `readings` readings of the flag. */
  const run = (job, readings) => {
    board.$K = undefined;
    readingsLeft = readings;
    board.job = job;
    try {
      runInContext("job()", board, { timeout: 5000 });
    } catch (error) {
      if (!board.$K) throw error;
    } finally {
      readingsLeft = Infinity;
    }
    return board.$K;
  };
  return {
    lines,
    globals: board,
    start: (readings = Infinity, task = 0) => run(() => board.$T[task](0), readings),
    resume: (continuation, readings = Infinity) => run(() => board.$R(continuation), readings),
  };
}

/** Board code that runs the task to its end, and suspends it after every `readings` readings of the flag. */
export function boardProgram(code, readings) {
  return `var $K,$R,$C,$T,$left=1e9,$stops=0;Object.defineProperty(global,"$F",{get:function(){return --$left<0}});
${code}
print("<<<");
for(var $next=0,$over=false;!$over;){$K=0;$left=${readings};try{if($next)$R($next);else $T[0](0)}catch($error){if(!$K)print("threw "+$error)}$next=$K;if($K)$stops++;else $over=true}
print(">>>"+$stops);`;
}

export function boardAnswer(output) {
  const [, text = output, stops] = /<<<\r?\n([^]*)>>>(\d+)/.exec(output) ?? [];
  return { lines: text.split(/\r?\n/).slice(0, -1), stops: Number(stops) };
}
