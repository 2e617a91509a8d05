/*
 * Takes the functions out of a function. One that is only ever called gets the variables that it uses as further
 * arguments. Any other is made by a function that is given them. A variable that may change meanwhile moves into an object.
 */
import * as t from "@babel/types";
import { CALLING_BUILT_INS } from "../../analysis/builtins";
import { mark } from "../../syntax/marks";
import {
  allNodes,
  expression,
  type Fn,
  isCall,
  isFn,
  ownNodes,
  propertyName,
  rewrite,
  rewriteOwn,
  statements,
  targetOf,
} from "../../syntax/tree";
import { changeCode, localsOf, newLocal, uniqueName, variablesIn } from "../../syntax/variables";
import type { Names } from "../graph/names";
import { makesClosures } from "./loops";

/** Compiling so many nodes saves about what it costs to have a closure made. */
const NODES_FOR_A_CLOSURE = 25;

interface Inner {
  fn: Fn;
  /** For one that is only called: its name from now on. */
  name?: string;
  /** The variables of the outer function that it uses, or that those do which it calls. */
  uses: Set<string>;
}

const identifiers = (names: Iterable<string>): t.Identifier[] => [...names].map((name) => t.identifier(name));
const writtenIn = (nodes: t.Node[]): string[] =>
  nodes.map(targetOf).flatMap((target) => (t.isIdentifier(target) ? [target.name] : []));

/** Returns the new functions. If it gives nothing, some closure has to stay, and `outer` is no longer of use. */
export function liftFunctions(
  outer: Fn,
  names: Names,
  newField: () => string,
): t.FunctionDeclaration[] | undefined {
  const inners = findInners(outer);
  const made = inners.filter(({ name, uses }) => !name && uses.size > 0);
  if (
    made.some(({ fn }) => mustStay(outer, fn)) ||
    ownNodes(outer.body).length < NODES_FOR_A_CLOSURE * made.length
  )
    return undefined;
  const written = new Set([
    ...writtenIn(inners.flatMap(({ fn }) => allNodes(fn))),
    ...inners.flatMap((inner) =>
      placesKeeping(outer, inner, inners, names)
        .flatMap((place) => writtenIn(nodesAfter(outer, place)))
        .filter((name) => inner.uses.has(name)),
    ),
  ]);

  const boxes = new Map(
    localsOf(outer)
      .filter((name) => written.has(name))
      .map((name) => [name, newLocal(outer, name)]),
  );
  moveIntoBoxes(outer, boxes, newField);
  for (const inner of inners) inner.uses = new Set([...inner.uses].map((name) => boxes.get(name) ?? name));

  const called = inners.filter(({ name }) => name);
  const makers = new Map<t.Node, Inner>(
    made.map((inner) => [inner.fn, { ...inner, name: uniqueName("closure") }]),
  );
  const calls = allNodes(outer.body).filter((node) => t.isCallExpression(node));
  for (const { fn, name, uses } of called) {
    const own = calls.filter(({ callee }) => callee === fn || t.isIdentifier(callee, { name }));
    const count = Math.max(fn.params.length, ...own.map((call) => call.arguments.length));
    while (fn.params.length < count) fn.params.push(t.identifier(uniqueName("unused")));
    for (const call of own) {
      call.callee = t.identifier(name!);
      while (call.arguments.length < count) call.arguments.push(t.identifier("undefined"));
      call.arguments.push(...identifiers(uses));
    }
  }
  rewriteOwn(outer.body, (node) => {
    if (
      called.some(({ fn, name }) => (node === fn ? t.isDeclaration(fn) : definitionIn(node)?.name === name))
    )
      return t.emptyStatement();
    if (t.isVariableDeclaration(node))
      node.declarations = node.declarations.filter(
        ({ id }) => !called.some(({ name }) => t.isIdentifier(id, { name })),
      );
    const maker = makers.get(node);
    return maker && t.callExpression(t.identifier(maker.name!), identifiers(maker.uses));
  });
  changeCode(outer, (code) => code);
  return [
    ...called.map((inner) => declarationOf(inner, inner.fn.params, inner.fn.body)),
    ...[...makers.values()].map((inner) => {
      const body = t.blockStatement([
        t.variableDeclaration("var", []),
        t.returnStatement(inner.fn as t.FunctionExpression),
      ]);
      return mark(declarationOf(inner, [], body), { makesClosure: true });
    }),
  ];
}

function declarationOf(
  { fn, name, uses }: Inner,
  params: Fn["params"],
  body: t.BlockStatement,
): t.FunctionDeclaration {
  const own = new Map([...uses].map((used) => [used, uniqueName(used)]));
  for (const mention of variablesIn(body)) mention.name = own.get(mention.name) ?? mention.name;
  const declaration = t.functionDeclaration(
    t.identifier(name!),
    [...params, ...identifiers(own.values())],
    body,
  );
  return Object.assign(declaration, { loc: fn.loc });
}

/** For `name = function () {};` */
function definitionIn(node: t.Node): { name: string; fn: Fn } | undefined {
  const action = t.isExpressionStatement(node) ? node.expression : undefined;
  return t.isAssignmentExpression(action, { operator: "=" }) &&
    t.isIdentifier(action.left) &&
    isFn(action.right)
    ? { name: action.left.name, fn: action.right }
    : undefined;
}

function findInners(outer: Fn): Inner[] {
  const nodes = ownNodes(outer.body);
  const callees = new Set<t.Node>(
    allNodes(outer.body).flatMap((node) => (t.isCallExpression(node) ? [node.callee] : [])),
  );
  const locals = new Set(localsOf(outer));
  const mentions = [...outer.params, outer.body].flatMap((part) => variablesIn(part));
  const declarators = new Set<t.Node>(
    nodes.flatMap((node) => (t.isVariableDeclarator(node) ? [node.id] : [])),
  );
  const isThereForCalls = (fn: Fn, name: string): boolean => {
    const defines = (node: t.Node): boolean => definitionIn(node)?.fn === fn;
    const body =
      nodes.filter((node) => t.isBlockStatement(node)).find((block) => block.body.some(defines))?.body ?? [];
    const after = new Set(body.slice(body.findIndex(defines)).flatMap((statement) => ownNodes(statement)));
    return (
      t.isDeclaration(fn) ||
      nodes.every((node) => !callees.has(node) || !t.isIdentifier(node, { name }) || after.has(node))
    );
  };
  const nameIfOnlyCalled = (fn: Fn): string | undefined => {
    if (ownNodes(fn.body).some((node) => t.isIdentifier(node, { name: "arguments" }))) return undefined;
    if (callees.has(fn)) return uniqueName("callback");
    const name = t.isFunctionDeclaration(fn)
      ? fn.id!.name
      : nodes.map(definitionIn).find((each) => each?.fn === fn)?.name;
    const others = mentions.filter(
      (node) => node.name === name && !callees.has(node) && !declarators.has(node),
    );
    return locals.has(name ?? "") && others.length === 1 && isThereForCalls(fn, name!) ? name : undefined;
  };
  const inners = nodes.filter(isFn).map((fn): Inner => ({
    fn,
    name: nameIfOnlyCalled(fn),
    uses: new Set(
      variablesIn(fn.body)
        .map(({ name }) => name)
        .filter((name) => locals.has(name)),
    ),
  }));
  for (const { uses } of inners)
    for (const used of uses)
      for (const further of inners.find(({ name }) => name === used)?.uses ?? []) uses.add(further);
  for (const { uses } of inners) for (const { name } of inners) uses.delete(name!);
  return inners;
}

/** Where the outer function lets an inner one keep its variables: as it makes it, or as it calls one that may make closures. */
function placesKeeping(outer: Fn, inner: Inner, inners: Inner[], names: Names): t.Node[] {
  if (!inner.name) return [inner.fn];
  const reached = new Set([inner]);
  for (const { fn } of reached)
    for (const { name } of variablesIn(fn.body))
      for (const other of inners) if (other.name === name) reached.add(other);
  if (![...reached].some(({ fn }) => makesClosures(fn, names))) return [];
  return ownNodes(outer.body).filter(
    (node) =>
      t.isCallExpression(node) &&
      (node.callee === inner.fn || t.isIdentifier(node.callee, { name: inner.name })),
  );
}

/** What the outer function may still do once it has come to this place. */
function nodesAfter(outer: Fn, place: t.Node): t.Node[] {
  const nodes = ownNodes(outer.body);
  const around = nodes.filter((node) => ownNodes(node).includes(place));
  return [
    ...nodes.slice(nodes.indexOf(place)),
    ...around.flatMap((node) => (t.isLoop(node) ? ownNodes(node) : [node])),
  ];
}

/** The later passes look for a function that is written in a call of the compiler's helpers, or of a built-in that calls it. */
function mustStay(outer: Fn, fn: Fn): boolean {
  const taker = ownNodes(outer.body).find(
    (node) => isCall(node) && node.arguments.includes(fn as t.Expression),
  );
  const callee = taker && (taker as t.CallExpression).callee;
  const name = t.isIdentifier(callee) ? callee.name : ((callee && propertyName(callee)) ?? "");
  return !t.isFunctionExpression(fn) || name[0] === "$" || CALLING_BUILT_INS.has(name);
}

/** Each has a field of its own, since the mends judge a field by all that goes under its name. */
function moveIntoBoxes(outer: Fn, boxes: Map<string, string>, newField: () => string): void {
  const fields = new Map([...boxes.values()].map((box) => [box, newField()]));
  const mentions = new Set<t.Node>(variablesIn(outer.body));
  rewrite(outer.body, (node, parent) => {
    const box = t.isIdentifier(node) && mentions.has(node) && boxes.get(node.name);
    if (!box || t.isVariableDeclarator(parent) || t.isFunctionDeclaration(parent)) return undefined;
    // A call must not get the box for its `this`.
    return t.isCallExpression(parent) && parent.callee === node
      ? expression`(0, ${box}.${fields.get(box)!})`
      : expression`${box}.${fields.get(box)!}`;
  });
  changeCode(outer, (code) => [
    ...[...boxes].flatMap(([name, box]) => statements`${box} = { ${fields.get(box)!}: ${name} };`),
    ...code,
  ]);
}
