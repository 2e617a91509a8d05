import { createContext, runInContext } from "node:vm";
import generate from "@babel/generator";
import traverse from "@babel/traverse";
import * as t from "@babel/types";
import { InputError } from "../../../formats/input-error";
import type { Marks } from "../../syntax/marks";
import { allNodes, placeOfNode, positionOf } from "../../syntax/tree";

/** A statement that goes past either limit is waiting for hardware, and is given up. */
const HARDWARE_CALLS = 10_000;
const STATEMENT_MS = 2_000;

class NeedsBoard extends Error {}

/**
 * Finds the value given to `defineApp`, by running the app's top level with stand-ins for all that is Espruino's.
 * It runs twice, with stand-ins that answer differently, to catch settings that depend on the hardware.
 */
export function readSettings(
  tree: t.File,
  appName: string,
  file: string,
): { settings: unknown; runs: Marks["runs"] } {
  const first = evaluate(tree, appName, file, false);
  let other = first;
  try {
    other = evaluate(tree, appName, file, true);
  } catch (error) {
    // Zero is no stand-in for a driver object, so this run may well not reach the end.
    if (!(error instanceof InputError)) throw error;
  }
  if (JSON.stringify(other.settings) !== JSON.stringify(first.settings)) throw dependsOnBoard(file);
  const bare = (code: string): string => code.replace(/\s/g, "");
  const sources = allNodes(tree)
    .filter((node) => t.isFunction(node))
    .map((fn) => [bare(generate(fn).code), positionOf(fn)]);
  const runs = first.runs.map((run, task) =>
    run === other.runs[task]
      ? sources.flatMap(([code, position]) => (code === bare(run) ? position : []))
      : undefined,
  );
  return { settings: first.settings, runs };
}

/** The app as plain data, and the source of each task's function. */
interface Evaluation {
  settings: unknown;
  runs: string[];
}

function dependsOnBoard(place: string): InputError {
  return new InputError(
    `${place}: the settings depend on something that only a running board knows. Give defineApp constants.`,
  );
}

function evaluate(tree: t.File, appName: string, file: string, answersZero: boolean): Evaluation {
  let callsLeft = 0;
  const answer = (): unknown => {
    if (callsLeft-- < 0) throw new NeedsBoard();
    return answersZero ? 0 : standIn;
  };
  const standIn: object = new Proxy(function () {}, {
    get(_, key) {
      if (key === Symbol.toPrimitive) return () => (answersZero ? 0 : NaN);
      return key === Symbol.iterator ? () => Array<object>(16).fill(standIn).values() : standIn;
    },
    set: () => true,
    apply: answer,
    construct: () => standIn,
  });

  // What a promise or an `await` leaves for later may never end, and must not hold up the build.
  const context = createContext(
    {
      $defineApp: (app: unknown) => app,
      $uninterruptible: (run: () => unknown) => run(),
      Promise: standIn,
    },
    { microtaskMode: "afterEvaluate" },
  );
  for (const name of freeNames(tree)) {
    if (name === "console" || !runInContext(`"${name}" in globalThis`, context)) context[name] = standIn;
  }

  for (const statement of tree.program.body.filter((each) => t.isFunctionDeclaration(each)))
    runInContext(generate(statement).code, context);
  for (const statement of tree.program.body.filter((each) => !t.isFunctionDeclaration(each))) {
    const declared = Object.keys(t.isDeclaration(statement) ? t.getBindingIdentifiers(statement) : {});
    callsLeft = HARDWARE_CALLS;
    try {
      runInContext(generate(statement).code, context, { timeout: STATEMENT_MS });
    } catch (error) {
      // What fails among stand-ins may work on a board. It matters only if the settings need it.
      for (const name of declared) context[name] = standIn;
      if (declared.includes(appName))
        throw new InputError(
          `${placeOfNode(statement) ?? file}: cannot work out the app's settings: ${String(error)}`,
        );
    }
    if (declared.includes(appName)) break;
  }
  return plainData(runInContext(appName, context), standIn, file);
}

function freeNames(tree: t.File): string[] {
  let names: string[] = [];
  traverse.cache.clear();
  traverse(tree, {
    Program(path) {
      names = Object.keys(path.scope.globals);
      path.stop();
    },
  });
  return names;
}

/** Copies the app out of its sandbox, with `true` for each task's function. */
function plainData(app: unknown, standIn: object, file: string): Evaluation {
  const runs: string[] = [];
  const copy = (value: unknown, key: string, ancestors: unknown[]): unknown => {
    if (key === "run" && typeof value === "function")
      return runs.push(Function.prototype.toString.call(value)) > 0;
    if (value === standIn) throw dependsOnBoard(file);
    if (typeof value !== "object" || value === null) return value;
    if (ancestors.includes(value)) return undefined;
    const inside = [...ancestors, value];
    if (Array.isArray(value)) return Array.from(value, (item) => copy(item, "", inside));
    // A task may be an instance, whose `run` is inherited and whose other fields are its own business.
    const isInstance = "run" in value && !Object.hasOwn(value, "run");
    const ofTasks = [
      "name",
      "run",
      "wcec",
      ...(typeof Reflect.get(value, "every") === "number" ? ["every", "offset"] : []),
    ];
    const keys = isInstance ? ofTasks.filter((each) => each in value) : Object.keys(value);
    return Object.fromEntries(keys.map((each) => [each, copy(Reflect.get(value, each), each, inside)]));
  };
  return { settings: copy(app, "", []), runs };
}
