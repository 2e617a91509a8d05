/** Finds the periodic callbacks of other people's programs, and makes each the one task of an app. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import { allNodes } from "../../compiler/syntax/tree";

/** A longer one seldom fits a Pico beside its screen, and a shorter one is a fragment. */
const [LEAST_BYTES, MOST_BYTES] = [300, 6000];
const MODULE_FOLDERS = ["devices", "modules"];

export interface Callback {
  name: string;
  /** The program, whose interval now does nothing. It ends by naming the callback `theJob`. */
  source: string;
  modules: Record<string, string>;
}

function withCallbackTaken(source: string): string | undefined {
  let program: t.Program;
  try {
    program = parse(source).program;
  } catch {
    return undefined;
  }
  const named = program.body.flatMap((node) => (t.isFunctionDeclaration(node) ? [node.id!.name] : []));
  const atTop = program.body.flatMap((node) =>
    t.isExpressionStatement(node)
      ? [node.expression]
      : t.isVariableDeclaration(node)
        ? [node.declarations[0].init]
        : [],
  );
  const textOf = ({ start, end }: t.Node): string => source.slice(start!, end!);
  const callbacks = allNodes(program).flatMap((node) => {
    if (!t.isCallExpression(node) || !t.isIdentifier(node.callee, { name: "setInterval" })) return [];
    const [given] = node.arguments;
    const isFree = t.isIdentifier(given)
      ? named.includes(given.name)
      : t.isFunction(given) && atTop.includes(node);
    return isFree ? [given] : [];
  });
  if (callbacks.length === 0) return undefined;
  const job = textOf(callbacks[0]);
  const rest = callbacks
    .filter((each) => textOf(each) === job)
    .reduceRight((text, { start, end }) => `${text.slice(0, start!)}isNaN${text.slice(end!)}`, source);
  return `${rest}\n;const theJob = ${job};`;
}

function modulesOf(source: string, root: string, found: Record<string, string> = {}): Record<string, string> {
  for (const [, name] of source.matchAll(/require\(["']([\w-]+)["']\)/g)) {
    const file = MODULE_FOLDERS.map((folder) => join(root, folder, `${name}.js`)).find(existsSync);
    if (file && !found[`modules/${name}.js`])
      modulesOf((found[`modules/${name}.js`] = readFileSync(file, "utf8")), root, found);
  }
  return found;
}

/** One for each file of a checkout that has any: of a page's listings, the longest. */
export function callbacksIn(root: string): Callback[] {
  const wanted = existsSync(join(root, "apps")) ? /^apps\/[^/]+\/[^/]+(?<!\.min)\.js$/ : /\.(js|md)$/;
  const names = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) => wanted.test(name));
  return names.sort().flatMap((name) => {
    const text = readFileSync(join(root, name), "utf8");
    const listings = name.endsWith(".md")
      ? [...text.matchAll(/```\w*\r?\n([^]*?)```/g)].map(([, code]) => code)
      : [text];
    const [source] = listings
      .filter(
        (code) => code.length >= LEAST_BYTES && code.length <= MOST_BYTES && code.includes("setInterval"),
      )
      .sort((a, b) => b.length - a.length)
      .flatMap((code) => withCallbackTaken(code) ?? []);
    return source ? [{ name, source, modules: modulesOf(source, root) }] : [];
  });
}
