/* Puts into a program the entries of the compiler's own library that it mentions. */
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import { ITERATING_METHODS } from "../../analysis/builtins";
import { lowerControlFlow } from "./control-flow";
import { libraryCall } from "./methods";
import { BRIEF, LIBRARY } from "./polyfills";
import { functionsIn, ownNodes, propertyName, rewrite, rewriteOwn } from "../../syntax/tree";
import { hoist, uniqueName, variablesIn } from "../../syntax/variables";
import type { Features } from "./features";
import { mark, marksOf } from "../../syntax/marks";

/** Parses code of the compiler's own into the form that the passes work on. */
export function parseOwnCode(source: string, features?: Features): t.Statement[] {
  const { program } = parse(source, { attachComment: false });
  t.traverseFast(program, (node) => void (node.loc = null));
  if (features) rewrite(program, (node) => decided(node, features));
  hoist(program);
  lowerControlFlow(program);
  return program.body;
}

/** Works out `USES.name`, and what depends on it. */
function decided(node: t.Node, features: Features): t.Node | undefined {
  const answerOf = (test: t.Node): boolean | undefined => marksOf(test).answer;
  const answer = (value: boolean): t.Node => mark(t.booleanLiteral(value), { answer: value });
  if (t.isMemberExpression(node) && t.isIdentifier(node.object, { name: "USES" }))
    return answer(features.has(propertyName(node) ?? ""));
  if (t.isUnaryExpression(node, { operator: "!" }) && answerOf(node.argument) !== undefined)
    return answer(!answerOf(node.argument));
  if (t.isLogicalExpression(node, { operator: "&&" })) {
    if (answerOf(node.left) !== undefined) return answerOf(node.left) ? node.right : node.left;
    if (answerOf(node.right)) return node.left;
  }
  if ((t.isConditional(node) || t.isWhileStatement(node)) && answerOf(node.test) !== undefined) {
    if (t.isWhileStatement(node)) return t.emptyStatement();
    return answerOf(node.test) ? node.consequent : (node.alternate ?? t.emptyStatement());
  }
  if (t.isObjectExpression(node))
    node.properties = node.properties.filter(
      (member) => !t.isObjectProperty(member) || answerOf(member.value) !== false,
    );
  return undefined;
}

/** Replaces `list.forEach(f)` and its kin by loops. Each has its own copy, so that nesting them is no recursion. */
export function useSuspendableLoops(program: t.Program, calls: Map<t.Node, { targets: unknown[] }>): void {
  const copies: t.Statement[] = [];
  const copy = (entry: string): string => {
    const name = uniqueName(entry);
    copies.push(...parseOwnCode((LIBRARY.get(entry) ?? "").replace(entry, () => name)));
    return name;
  };
  for (const owner of functionsIn(program)) {
    rewriteOwn(owner.body, (node) => {
      if (!t.isCallExpression(node) || !calls.has(node)) return undefined;
      const method = propertyName(node.callee) ?? "";
      const takesThis = method !== "reduce" && node.arguments.length > 1;
      if (!ITERATING_METHODS.has(method) || takesThis) return undefined;
      return libraryCall(node, copy(`$_${method}`), Boolean(calls.get(node)?.targets.length), owner);
    });
  }
  program.body.unshift(...copies);
  linkLibrary(program, marksOf(program).features ?? new Set());
}

/** Puts the entries that the program mentions, and those that they mention, before it. */
export function linkLibrary(program: t.Program, features: Features, wanted: string[] = []): void {
  mark(program, { features });
  const linked = new Set(
    program.body.flatMap((node) =>
      t.isDeclaration(node) ? Object.keys(t.getOuterBindingIdentifiers(node)) : [],
    ),
  );
  const mentions = (code: t.Statement[]): string[] =>
    code.flatMap((statement) => variablesIn(statement)).map(({ name }) => name);
  const needed = (names: string[]): t.Statement[] =>
    names.flatMap((name) => {
      const source = LIBRARY.get(name);
      if (!source || linked.has(name)) return [];
      linked.add(name);
      const entry = parseOwnCode(source, features);
      for (const fn of entry)
        if (t.isFunctionDeclaration(fn) && (BRIEF.has(name) || isStraight(fn))) mark(fn, { isBrief: true });
      return [...needed(mentions(entry)), ...entry];
    });
  program.body.unshift(...needed([...wanted, ...mentions(program.body)]));
}

/** No loop, and no call but of built-ins that take no callback. */
function isStraight(fn: t.FunctionDeclaration): boolean {
  return ownNodes(fn.body).every(
    (node) =>
      !t.isLoop(node) &&
      !t.isFunction(node) &&
      !(
        t.isCallExpression(node) &&
        (t.isIdentifier(node.callee)
          ? node.callee.name.includes("$")
          : /^(call|apply|exec|\$.*)$/.test(propertyName(node.callee) ?? "call"))
      ),
  );
}
