/** From a list of jobs to frames. */
import { InputError } from "../input-error";
import { quoted } from "../files/text";
import type { Recording, Source } from "./options";
import { MAX_COLUMNS } from "./table/rows";
import { MAX_VALUES } from "./table/values";

export interface Job {
  task: string;
  cycles: number;
  line: number;
}

/** `numbers` are the jobs' frames, if the file has a column that may hold them. */
export function intoFrames(jobs: Job[], { subject }: Source, numbers?: ArrayLike<number>): Recording {
  const counts = new Map<string, number>();
  for (const { task } of jobs) counts.set(task, (counts.get(task) ?? 0) + 1);
  if (jobs.length === 0)
    throw new InputError(`${subject} has no job. Check the options that say how to read it.`);
  if (counts.size > MAX_COLUMNS)
    throw new InputError(`${subject} has over ${MAX_COLUMNS} tasks. Check --task-column.`);
  const frames = (numbers && byNumber(jobs, numbers)) ?? byTurn(jobs, counts) ?? byCount(jobs);
  const frameCount = frames.reduce((most, frame) => Math.max(most, frame + 1), 0);
  if (frameCount * counts.size > MAX_VALUES)
    throw new InputError(`${subject} has over 50 million values. Use fewer rows.`);
  const tasks = runningOrder(jobs, frames);
  const columns = new Map(tasks.map((task) => [task, new Float64Array(frameCount).fill(NaN)]));
  jobs.forEach(({ task, cycles }, job) => (columns.get(task)![frames[job]] = cycles));
  return {
    tasks,
    cycles: [...columns.values()],
    listsJobs: true,
    describeHole(task, frame) {
      const near = jobs[frames.indexOf(frame)];
      return `${near ? `, line ${near.line}` : ""}: frame ${frame} has no value for ${quoted(tasks[task])}`;
    },
  };
}

/** Undefined if the numbers cannot be frames: they count the rows, or a task comes twice under one. */
function byNumber(jobs: Job[], given: ArrayLike<number>): number[] | undefined {
  const numbers = Array.from(given);
  const least = numbers.reduce((a, b) => Math.min(a, b));
  const frames = numbers.map((number) => number - least);
  const isUnique = new Set(jobs.map(({ task }, job) => `${frames[job]} ${task}`)).size === jobs.length;
  const isWhole = frames.every((frame) => Number.isInteger(frame) && frame < 1000 * jobs.length);
  return isUnique && isWhole && new Set(frames).size < jobs.length ? frames : undefined;
}

/** The jobs are in the order in which they ran, and a frame ends when a task comes again. Undefined if they are sorted by task. */
function byTurn(jobs: Job[], counts: Map<string, number>): number[] | undefined {
  const most = Math.max(...counts.values());
  const order = [...counts.keys()];
  const pacer = order.find((task) => counts.get(task) === most)!;
  // A slow task that runs before the most frequent one opens its frame.
  const openers = new Set(order.slice(0, order.indexOf(pacer)));
  const seen = new Set<string>();
  let frame = 0;
  const frames = jobs.map(({ task }) => {
    if (seen.has(task) || (openers.has(task) && seen.has(pacer))) {
      seen.clear();
      frame++;
    }
    seen.add(task);
    return frame;
  });
  const changes = jobs.filter(({ task }, job) => task !== jobs[job - 1]?.task).length;
  return changes === counts.size || frame > 1.25 * most ? undefined : frames;
}

function byCount(jobs: Job[]): number[] {
  const next = new Map<string, number>();
  return jobs.map(({ task }) => next.set(task, (next.get(task) ?? 0) + 1).get(task)! - 1);
}

/** A task that joins late goes after the one that ran before it in its frame. */
function runningOrder(jobs: Job[], frames: number[]): string[] {
  const tasks: string[] = [];
  const known = new Set<string>();
  jobs.forEach(({ task }, job) => {
    if (known.has(task)) return;
    known.add(task);
    const follows = frames[job - 1] === frames[job];
    const leads = frames[job + 1] === frames[job] && known.has(jobs[job + 1].task);
    tasks.splice(follows ? tasks.indexOf(jobs[job - 1].task) + 1 : leads ? 0 : tasks.length, 0, task);
  });
  return tasks;
}
