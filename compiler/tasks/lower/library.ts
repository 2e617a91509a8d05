/* Sends calls of what Espruino lacks, or gets wrong, to the compiler's own library. */
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import { ITERATING_METHODS, MISSING_METHODS, STATICS, TYPED_ARRAY } from "../builtins";
import { lowerControlFlow } from "./control-flow";
import { ALIASES, LIBRARY } from "./polyfills";
import {
  allNodes,
  expression,
  functionsIn,
  propertyName,
  refuse,
  rewriteOwn,
  targetOf,
} from "../syntax/tree";
import { bodyOf, hoist, isNative, newLocal, type Owner, uniqueName, variablesIn } from "../syntax/variables";

/** Espruino multiplies out powers below this, and takes logarithms for the rest, which is inexact. */
const EXACT_POWERS = 10;

/** Parses code of the compiler's own into the form that the passes work on. */
export function parseOwnCode(source: string): t.Statement[] {
  const { program } = parse(source, { attachComment: false });
  t.traverseFast(program, (node) => void (node.loc = null));
  hoist(program);
  lowerControlFlow(program);
  return program.body;
}

/** `typedArrayMethods` are the methods that the app is known to call on typed arrays. */
export function useLibrary(program: t.Program, typedArrayMethods: Set<string>): void {
  linkLibrary(program);
  const defined = definedProperties(program);
  // What Babel makes of a subclass with an empty body has no place in the source, but it does call helpers.
  const isTheApps = (fn: t.Node): boolean => allNodes(fn).some((node) => node.loc || node.extra?.helper);
  for (const owner of [...functionsIn(program).filter(isTheApps), program]) {
    rewriteOwn(bodyOf(owner), (node, parent) => {
      if (t.isIdentifier(node) && ALIASES.has(node.name)) return expression`${ALIASES.get(node.name) ?? ""}`;
      if (t.isCallExpression(node) && t.isIdentifier(node.callee) && node.callee.extra?.helper)
        return helperCall(node, node.callee.name);
      if (t.isMemberExpression(node) && targetOf(parent) !== node) return staticMember(node, parent, defined);
      if (t.isBinaryExpression(node, { operator: "instanceof" }) && isNative(node.right, "Error"))
        return expression`$isError(${node.left})`;
      if (!t.isCallExpression(node) || !node.loc) return undefined;
      return (
        staticCall(node) ??
        (needsOwnMethod(node, defined, typedArrayMethods) ? methodCall(node, owner, defined) : undefined)
      );
    });
  }
  const nodes = allNodes(program);
  // Espruino's errors have a `type` in place of a `name`.
  if (
    nodes.some((node) => t.isCatchClause(node)) &&
    nodes.some((node) => t.isMemberExpression(node) && node.loc && propertyName(node) === "name")
  )
    program.body.unshift(...parseOwnCode(LIBRARY.get("$errorNames") ?? ""));
  linkLibrary(program);
}

/** Replaces `list.forEach(f)` and its kin by loops. Each has its own copy, so that nesting them is no recursion. */
export function useSuspendableLoops(program: t.Program, calls: Set<t.Node>): void {
  const defined = definedProperties(program);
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
      return ITERATING_METHODS.has(method) && !takesThis ? methodCall(node, owner, defined, copy) : undefined;
    });
  }
  program.body.unshift(...copies);
  linkLibrary(program);
}

/** Puts the entries that the program mentions, and those that they mention, before it. */
function linkLibrary(program: t.Program): void {
  const linked = new Set(
    program.body.flatMap((node) =>
      t.isDeclaration(node) ? Object.keys(t.getOuterBindingIdentifiers(node)) : [],
    ),
  );
  const needed = (code: t.Statement[]): t.Statement[] =>
    code
      .flatMap((statement) => variablesIn(statement))
      .flatMap(({ name }) => {
        const source = LIBRARY.get(name);
        if (!source || linked.has(name)) return [];
        linked.add(name);
        const entry = parseOwnCode(source);
        return [...needed(entry), ...entry];
      });
  program.body.unshift(...needed(program.body));
}

function definedProperties(program: t.Program): Set<string | undefined> {
  return new Set(
    allNodes(program).map((node) =>
      propertyName(t.isObjectMember(node) ? node : (targetOf(node) ?? program)),
    ),
  );
}

function staticMember(
  node: t.MemberExpression,
  parent: t.Node,
  defined: Set<string | undefined>,
): t.Expression | undefined {
  const name = propertyName(node);
  if (name === "BYTES_PER_ELEMENT") refuse(node, `Espruino has no ${name}`, "Write the number");
  if (!isNative(node.object) || !name) return undefined;
  const owner = node.object.name;
  const entry = `$${owner}_${name}`;
  if (entry === "$Math_pow" && t.isCallExpression(parent) && isExactPower(parent.arguments[1]))
    return undefined;
  if (LIBRARY.has(entry) || ALIASES.has(entry)) return expression`${ALIASES.get(entry) ?? entry}`;
  if (
    TYPED_ARRAY.test(owner) &&
    t.isCallExpression(parent) &&
    parent.callee === node &&
    (name === "from" || name === "of")
  )
    return undefined;
  const isMissing = TYPED_ARRAY.test(owner) ? name !== "prototype" : STATICS.get(owner)?.has(name) === false;
  if (isMissing && !defined.has(name))
    refuse(node, `Espruino has no ${owner}.${name}`, "Write a function or a constant of your own for it");
  return undefined;
}

/** A helper that hands back its argument would mix up, in the call graph, all that passes through it. */
function helperCall(call: t.CallExpression, helper: string): t.Node | undefined {
  const [first, second] = call.arguments;
  if (helper === "$assertThisInitialized" || helper === "$setFunctionName") return first;
  if (helper === "$createClass") return second ? expression`${call}, ${t.cloneNode(first)}` : first;
  if (!LIBRARY.has(helper))
    refuse(call, `this needs ${helper.slice(1)}, which Espruino cannot do`, "Write it in plainer steps");
  return undefined;
}

function isExactPower(exponent: t.Node | undefined): boolean {
  return t.isNumericLiteral(exponent) && (exponent.value < EXACT_POWERS || !Number.isInteger(exponent.value));
}

function staticCall(call: t.CallExpression): t.Expression | undefined {
  const { callee } = call;
  const [first, second] = call.arguments;
  if (t.isIdentifier(callee, { name: "$lastJobWasKilled" })) return expression`$C`;
  if (t.isIdentifier(callee, { name: "$Math_round" }) && first) return expression`Math.floor(${first} + 0.5)`;
  if (!t.isMemberExpression(callee) || !isNative(callee.object)) return undefined;
  const name = propertyName(callee);
  if (
    callee.object.name === "JSON" &&
    second &&
    !t.isNullLiteral(second) &&
    !t.isUnaryExpression(second) &&
    !isNative(second)
  )
    refuse(
      call,
      `Espruino ignores the second argument of JSON.${name}`,
      "Convert the value in a step of its own",
    );
  if (!TYPED_ARRAY.test(callee.object.name)) return undefined;
  return expression`new ${callee.object}(${t.callExpression(t.identifier(`$Array_${name}`), call.arguments)})`;
}

function needsOwnMethod(
  call: t.CallExpression,
  defined: Set<string | undefined>,
  typedArrayMethods: Set<string>,
): boolean {
  const name = propertyName(call.callee) ?? "";
  if (
    !t.isMemberExpression(call.callee) ||
    (isNative(call.callee.object) && call.callee.object.name !== "arguments")
  )
    return false;
  const [first, second] = call.arguments;
  switch (name) {
    case "sort":
      // Espruino's sort is not stable, which shows unless equal elements are alike.
      return first !== undefined && !comparesNumbers(first);
    case "slice":
    case "filter":
      // On a typed array, Espruino's give a plain array.
      return typedArrayMethods.has(name);
    case "split":
      return second !== undefined;
    case "search":
      if (t.isRegExpLiteral(first))
        refuse(call, "Espruino has no search()", "Use the index of the expression's exec()");
      return false;
    case "lastIndexOf":
      return true;
    case "replace":
    case "replaceAll":
      if (
        t.isStringLiteral(first) &&
        (t.isFunction(second) || (t.isStringLiteral(second) && /\$[&$`']/.test(second.value)))
      )
        refuse(
          call,
          `Espruino's ${name} takes the replacement of a string literally`,
          "Search with a regular expression",
        );
      return false;
  }
  if (!MISSING_METHODS.has(name)) return false;
  if (LIBRARY.has(`$_${name}`)) return true;
  if (!defined.has(name)) refuse(call, `Espruino has no ${name}()`, "Write a function of your own for it");
  return false;
}

/** `(a, b) => a - b`, either way round. */
function comparesNumbers(compare: t.Node): boolean {
  const first = t.isFunctionExpression(compare)
    ? compare.body.body.find((node) => !t.isDeclaration(node))
    : undefined;
  const result = t.isReturnStatement(first) ? first.argument : undefined;
  return (
    t.isBinaryExpression(result, { operator: "-" }) &&
    t.isIdentifier(result.left) &&
    t.isIdentifier(result.right)
  );
}

function methodCall(
  call: t.CallExpression,
  owner: Owner,
  defined: Set<string | undefined>,
  instance = (entry: string): string => entry,
): t.Expression {
  const callee = call.callee as t.MemberExpression;
  const name = propertyName(callee);
  const ours = (args: t.CallExpression["arguments"]): t.Expression =>
    t.inherits(t.callExpression(t.identifier(instance(`$_${name}`)), args), call);
  if (!defined.has(name)) return ours([callee.object as t.Expression, ...call.arguments]);

  // The app has a method of that name too, so the receiver decides.
  const operands = [callee.object, ...call.arguments];
  const names = operands.map(() => newLocal(owner, "operand"));
  const theirs = Object.assign(expression`${names[0]}.${name ?? ""}(${names.slice(1).join()})`, {
    extra: { neverNative: true },
  });
  return t.sequenceExpression([
    ...operands.map((operand, index) => expression`${names[index]} = ${operand}`),
    expression`$isBuiltIn(${names[0]}) ? ${ours(names.map((each) => t.identifier(each)))} : ${theirs}`,
  ]);
}
