/** Speed on the host: the whole `dvs sim` and `dvs run` commands, and the planner. */
import { spawn } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { DEFAULT_POLICY } from "../firmware/policy";
import { xscale } from "../hal/boards/xscale";
import { dvs, dvsScript, environment } from "../harness/cli";
import { fileWith, folderWith } from "../harness/files";
import { STARTER_APP } from "../toolchain/init/starter-app";
import { makePlan } from "../planner";
import { rounded } from "../harness/measures";

const TASKS = 8;

/** Spread over the upper half of a worst case that grows by half, the same in every run. */
function cyclesOf(task: number, frame: number, frames: number): number {
  const share = (((frame + 1) * (task + 3) * 2654435761) % 1009) / 1009;
  return Math.round(1e6 * (1 + share) * (1 + frame / frames / 2));
}

function bestSeconds(action: () => unknown): number {
  const runs = [0, 1, 2].map(() => {
    const start = performance.now();
    action();
    return (performance.now() - start) / 1000;
  });
  return Math.min(...runs);
}

function simLine(frames: number, withLog: boolean): string {
  const tasks = Array.from({ length: TASKS }, (_, task) => task);
  const rows = Array.from({ length: frames }, (_, frame) =>
    tasks.map((task) => cyclesOf(task, frame, frames)).join(),
  );
  const trace = fileWith("trace.csv", [tasks.map((task) => `task${task}`).join(), ...rows].join("\n"));
  const log = `${trace}.jsonl`;
  const args = ["sim", "--trace", trace, "--board", "xscale", "--frame", "40ms", "--train", "1000"];
  // A heap far smaller than the log shows that the log is streamed.
  const env = { ...process.env, NODE_OPTIONS: withLog ? "--max-old-space-size=128" : "" };
  const seconds = bestSeconds(() => {
    const { status, stderr } = dvs(withLog ? [...args, "--log", log] : args, { env });
    if (status !== 0) throw new Error(stderr);
  });
  const logged = withLog
    ? `, writing a log of ${rounded(statSync(log).size / 1e6)} MB with a 128 MB heap`
    : "";
  return `dvs sim, ${TASKS} tasks × ${rounded(frames)} frames${logged}: ${rounded(seconds)} s, ${rounded((TASKS * frames) / seconds)} jobs a second`;
}

/** The starter app with more work in one task, so that its code, its profile and its plan are all new. */
function editedApp(edit: number): string {
  return STARTER_APP.replace("let sum = 0;", `let sum = 0;${"sum += count / 1000;".repeat(edit)}`);
}

async function runLines(): Promise<string[]> {
  const cwd = folderWith({ "app.ts": STARTER_APP });
  const withNewCache = (): NodeJS.ProcessEnv => ({ ...environment, DVS_CACHE: folderWith() });
  let [env, edits] = [withNewCache(), 0];
  const edit = (): void => writeFileSync(join(cwd, "app.ts"), editedApp(++edits));
  const run = (): void => {
    const { status, stderr } = dvs(["run", "app.ts"], { cwd, env });
    if (status !== 0) throw new Error(stderr);
  };
  const first = bestSeconds(() => ((env = withNewCache()), run()));
  const again = bestSeconds(run);
  const edited = bestSeconds(() => (edit(), run()));

  const watcher = spawn(process.execPath, [dvsScript, "run", "app.ts", "--watch"], {
    cwd,
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const reruns: number[] = [];
  let savedAt: number | undefined;
  for await (const line of createInterface(watcher.stderr)) {
    if (!line.includes("Waiting for a change")) continue;
    if (savedAt !== undefined && reruns.push((performance.now() - savedAt) / 1000) === 3) break;
    edit();
    savedAt = performance.now();
  }
  watcher.kill();
  return [
    `dvs run, the starter app: ${rounded(again)} s; after an edit, ${rounded(edited)} s; with an empty cache, ${rounded(first)} s`,
    `dvs run --watch, from a save to the summary: ${rounded(Math.min(...reruns))} s`,
  ];
}

export async function measure(): Promise<string[]> {
  const samples = Array.from({ length: 16 }, (_, task) =>
    Array.from({ length: 1000 }, (_, frame) => cyclesOf(task, frame, 1000)),
  );
  const planning = bestSeconds(() =>
    makePlan({ board: xscale, frameSeconds: 0.08, policy: DEFAULT_POLICY, samples }),
  );
  return [
    simLine(250_000, false),
    simLine(1_000_000, false),
    simLine(250_000, true),
    ...(await runLines()),
    `Planning 16 tasks on 5 speeds: ${rounded(planning)} s`,
  ];
}
