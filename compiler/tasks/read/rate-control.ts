/* `pauseTask`, `resumeTask` and `setEvery`: checked here where their arguments are constants, and else on the board. */
import traverse, { type NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { refuse, statements } from "../../syntax/tree";

const CONTROLS = ["pauseTask", "resumeTask", "setEvery"];
const MOST_FRAMES = 2 ** 24;
const FRAMES_RULE = `setEvery takes a whole number of frames from 1 to ${MOST_FRAMES}`;

export interface RatedTask {
  name: string;
  every?: number;
}

/**
 * Defines the three functions, in an app that imports one of them or gives a task an `every`.
 * Returns for each task whether the source may give it more than one frame for a job.
 */
export function addRateControl(tree: t.File, tasks: readonly RatedTask[]): boolean[] {
  const uses = usesOfControls(tree);
  const spansFrames = tasks.map(({ every = 1 }) => every > 1);
  const isImported = ({ node }: NodePath<t.Identifier>): boolean => node.name.startsWith("$");
  if (!uses.some(isImported) && tasks.every(({ every }) => every === undefined)) return spansFrames;

  const names = tasks.map(({ name }) => name);
  for (const use of uses) {
    if (!isImported(use)) use.node.name = `$${use.node.name}`;
    const [name, frames] =
      use.key === "callee" && use.parentPath.isCallExpression() ? use.parentPath.get("arguments") : [];
    const named = name ? choicesOf(name).flatMap((choice) => tasksNamedBy(choice, names)) : [...names.keys()];
    if (use.node.name !== "$setEvery") continue;
    const counts = frames ? choicesOf(frames).map(checkFrames) : [undefined];
    if (counts.some((count) => count !== 1)) for (const task of named) spansFrames[task] = true;
  }
  tree.program.body.unshift(...definitions(names));
  return spansFrames;
}

/** Imports have become `$setEvery` by now. A module may also use the global, `setEvery`. */
function usesOfControls(tree: t.File): NodePath<t.Identifier>[] {
  const uses: NodePath<t.Identifier>[] = [];
  traverse.cache.clear();
  traverse(tree, {
    Identifier(path) {
      const { name } = path.node;
      const isControl = CONTROLS.includes(name.replace(/^\$/, "")) && t.isReferenced(path.node, path.parent);
      if (isControl && !path.scope.hasBinding(name)) uses.push(path);
    },
  });
  return uses;
}

const choicesOf = (value: NodePath): NodePath[] =>
  value.isConditionalExpression()
    ? [value.get("consequent"), value.get("alternate")].flatMap(choicesOf)
    : [value];

function constantOf(value: NodePath): { value: unknown } | undefined {
  // Babel gives up on a constant that is declared below the function that uses it.
  const binding = value.isIdentifier() ? value.scope.getBinding(value.node.name) : undefined;
  const declarator = binding?.constant && binding.path.isVariableDeclarator() ? binding.path : undefined;
  const isPlain = declarator?.node.init && t.isIdentifier(declarator.node.id);
  const result = (isPlain ? (declarator.get("init") as NodePath) : value).evaluate();
  return result.confident ? result : undefined;
}

function tasksNamedBy(name: NodePath, names: string[]): number[] {
  const constant = constantOf(name);
  if (!constant) return [...names.keys()];
  const task = names.findIndex((each) => [each, asBytes(each)].includes(constant.value as string));
  if (task < 0)
    refuse(
      name.node,
      `no task is named ${JSON.stringify(constant.value)}`,
      `Name one of ${names.map((each) => JSON.stringify(each)).join(", ")}`,
    );
  if (name.isStringLiteral()) Object.assign(name.node, { value: asBytes(names[task]), extra: undefined });
  return [task];
}

function checkFrames(frames: NodePath): unknown {
  const constant = constantOf(frames);
  const count = constant?.value as number;
  if (constant && !(Number.isInteger(count) && count >= 1 && count <= MOST_FRAMES))
    refuse(frames.node, `${FRAMES_RULE}, not ${String(count)}`, "To give a task no jobs, use pauseTask");
  return count;
}

/** A board's strings hold bytes. */
const asBytes = (name: string): string =>
  /[^\0-\xff]/.test(name) ? Buffer.from(name).toString("latin1") : name;

function definitions(names: string[]): t.Statement[] {
  return statements`
    function $setRate(name, frames) {
      var answer = ${JSON.stringify(names.map(asBytes))}.indexOf(name);
      if (answer < 0) throw new Error("No task is named " + name);
      answer = $N(answer, frames);
      if (answer) throw new Error("Task " + name + " would not fit" + (answer < 0 ? " at any rate" : ": it needs an every of " + answer + " or more"));
    }
    function $pauseTask(name) { $setRate(name, 0); }
    function $resumeTask(name) { $setRate(name, -1); }
    function $setEvery(name, frames) {
      if (frames !== (frames | 0) || frames < 1 || frames > ${MOST_FRAMES}) throw new Error("${FRAMES_RULE}, not " + frames);
      $setRate(name, frames | 0);
    }
    ${CONTROLS.map((name) => `global.${name} = $${name};`).join("")}`;
}
