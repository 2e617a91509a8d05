/* Writes `list.forEach(f)` and its kin as loops, with the callback's code in them where that is possible. */
import * as t from "@babel/types";
import { ITERATING_METHODS, ONLY_ON_ARRAYS } from "../../analysis/builtins";
import {
  allNodes,
  block,
  expression,
  flatBody,
  type Fn,
  functionsIn,
  ownNodes,
  propertyName,
  rewriteOwn,
  statements,
} from "../../syntax/tree";
import { declareLocal, isBuiltIn, localsOf, newLocal, uniqueName } from "../../syntax/variables";
import type { Names } from "../graph/names";

type Iteration = t.CallExpression & { callee: t.MemberExpression; arguments: t.Expression[] };

/** What the result starts as, and what each value of the callback does to it. */
interface Method {
  first: string;
  take(value: t.Expression, item: string, index: string, result: string): t.Statement[];
}

const METHODS: Record<string, Method> = {
  forEach: { first: "undefined", take: (value) => statements`${value};` },
  map: { first: "[]", take: (value, _, index, result) => statements`${result}[${index}] = ${value};` },
  filter: {
    first: "[]",
    take: (value, item, _, result) => statements`if (${value}) ${result}.push(${item});`,
  },
  reduce: { first: "undefined", take: (value, _, __, result) => statements`${result} = ${value};` },
  some: {
    first: "false",
    take: (value, _, __, result) => statements`if (${value}) { ${result} = true; break; }`,
  },
  every: {
    first: "true",
    take: (value, _, __, result) => statements`if (!${value}) { ${result} = false; break; }`,
  },
  find: {
    first: "undefined",
    take: (value, item, _, result) => statements`if (${value}) { ${result} = ${item}; break; }`,
  },
  findIndex: {
    first: "-1",
    take: (value, _, index, result) => statements`if (${value}) { ${result} = ${index}; break; }`,
  },
};

const methodOf = ({ callee }: Iteration): string => propertyName(callee)!;

function isIteration(node: t.Node | null | undefined, names: Names): node is Iteration {
  if (!t.isCallExpression(node) || !t.isMemberExpression(node.callee)) return false;
  const method = propertyName(node.callee) ?? "";
  const [callback] = node.arguments;
  return (
    ITERATING_METHODS.has(method) &&
    !names.defined.has(method) &&
    !names.hasCollections &&
    !isBuiltIn(node.callee.object) &&
    node.arguments.length <= (method === "reduce" ? 2 : 1) &&
    (t.isFunctionExpression(callback) || (t.isIdentifier(callback) && names.isFunction(callback.name)))
  );
}

/** Returns whether it has found any. One in the middle of an expression gets a function of its own, with the same cure to come. */
export function writeOutLoops(fn: Fn, names: Names): boolean {
  const nextStatement = (): t.Statement | undefined =>
    ownNodes(fn.body).find((node) => isIteration(holderOf(node)?.call, names)) as t.Statement | undefined;
  let hasFound = false;
  for (let found; (found = nextStatement()); hasFound = true) {
    const [statement, { call, use }] = [found, holderOf(found)!];
    const result = newLocal(fn, "result");
    const loop = block`${loopFor(fn, call as Iteration, result, names)} ${use(t.identifier(result))}`;
    for (const node of allNodes(loop))
      if (t.isLoop(node) || t.isMemberExpression(node)) node.loc ??= call!.loc;
    rewriteOwn(fn.body, (node) => (node === statement ? loop : undefined));
  }
  fn.body.body = fn.body.body.flatMap(flatBody);
  rewriteOwn(fn.body, (node, parent) => {
    if (!isIteration(node, names) || ONLY_ON_ARRAYS.test(propertyName(parent) ?? "")) return undefined;
    hasFound = true;
    const operands = [node.callee.object, ...node.arguments.splice(1)];
    const parameters = operands.map(() => uniqueName("operand"));
    node.callee.object = t.identifier(parameters[0]);
    node.arguments.push(...parameters.slice(1).map((name) => t.identifier(name)));
    const wrapper = t.functionExpression(
      null,
      parameters.map((name) => t.identifier(name)),
      t.blockStatement([t.variableDeclaration("var", []), t.returnStatement(node)]),
    );
    return t.callExpression(Object.assign(wrapper, { loc: node.loc }), operands);
  });
  return hasFound;
}

/** For a statement that works one expression out before anything else: that, and the statement with a value in its place. */
function holderOf(
  node: t.Node,
): { call?: t.Node | null; use(value: t.Expression): t.Statement[] } | undefined {
  if (t.isReturnStatement(node)) return { call: node.argument, use: (argument) => [{ ...node, argument }] };
  if (!t.isExpressionStatement(node)) return undefined;
  const action = node.expression;
  return t.isAssignmentExpression(action, { operator: "=" }) && t.isIdentifier(action.left)
    ? { call: action.right, use: (right) => [t.expressionStatement({ ...action, right })] }
    : { call: action, use: () => [] };
}

function loopFor(fn: Fn, call: Iteration, result: string, names: Names): t.Statement[] {
  const method = methodOf(call);
  const [callback, start] = call.arguments;
  const [list, length, index, item] = ["list", "length", "index", "item"].map((hint) => newLocal(fn, hint));
  const isEmpty = method === "reduce" && !start ? newLocal(fn, "isEmpty") : "";
  const given = [...(method === "reduce" ? [result] : []), item, index, list];
  const take = (value: t.Expression): t.Statement[] => METHODS[method].take(value, item, index, result);
  const when = (condition: unknown, code: string): string => (condition ? code : "");
  const passesHoles = !method.startsWith("find");
  const turn = canWriteOut(callback, names)
    ? writtenOut(fn, callback, given, take)
    : take(
        t.inherits(
          t.callExpression(
            callback,
            given.map((name) => t.identifier(name)),
          ),
          call,
        ),
      );
  // The second assignment of `item` tells the analysis that only a true undefined gets past.
  return statements`
    ${list} = ${call.callee.object}; ${result} = ${start ?? METHODS[method].first}; ${length} = ${list}.length;
    if (!$isList(${list})) throw new TypeError("Compiled code can use ${method} only on an array");
    ${when(isEmpty, `${isEmpty} = true;`)} ${index} = 0;
    for (; ${index} < ${length} ${when(passesHoles, `&& ${index} < ${list}.length`)}; ${index}++) {
      ${item} = ${list}[${index}];
      ${when(passesHoles, `if (${item} === undefined) { if (!$hasItem(${list}, ${index})) continue; ${item} = undefined; }`)}
      ${when(isEmpty, `if (${isEmpty}) { ${isEmpty} = false; ${result} = ${item}; continue; }`)}
      ${turn}
    }
    ${when(isEmpty, `if (${isEmpty}) throw new TypeError("Reduce of empty array with no initial value");`)}
    ${when(method === "map", `if (${result}.length < ${length}) $setLength(${result}, ${length});`)}
    ${when(method === "map" || method === "filter", `${result} = $likeList(${list}, ${result});`)}`;
}

/** Whether it holds a function that could outlast its call. */
export function makesClosures({ body }: Fn, names: Names): boolean {
  const callbacks = new Set<t.Node>(
    allNodes(body).flatMap((node) => (isIteration(node, names) ? [node.arguments[0]] : [])),
  );
  return functionsIn(body).some((each) => !callbacks.has(each));
}

/** Its variables become those of the function around it, so no closure may outlast its turn. */
function canWriteOut(callback: t.Expression, names: Names): callback is t.FunctionExpression {
  if (!t.isFunctionExpression(callback) || callback.body.directives.length > 0) return false;
  const own = ownNodes(callback.body);
  return (
    !makesClosures(callback, names) &&
    !own.some((node) => t.isThisExpression(node) || t.isIdentifier(node, { name: "arguments" })) &&
    !own.some((node) => t.isLoop(node) && ownNodes(node).some((each) => t.isReturnStatement(each)))
  );
}

function writtenOut(
  fn: Fn,
  callback: t.FunctionExpression,
  given: string[],
  take: (value: t.Expression) => t.Statement[],
): t.Statement[] {
  const starts = localsOf(callback).map(
    (name, at) => `${declareLocal(fn, name)} = ${(at < callback.params.length && given[at]) || "undefined"};`,
  );
  const value = newLocal(fn, "value");
  const body = t.blockStatement([
    ...callback.body.body.filter((node) => !t.isDeclaration(node)),
    t.returnStatement(),
  ]);
  rewriteOwn(body, (node) =>
    t.isReturnStatement(node)
      ? block`${value} = ${node.argument ?? "undefined"}; ${take(expression`${value}`)} continue;`
      : undefined,
  );
  return statements`${starts.join("")} ${body}`;
}
