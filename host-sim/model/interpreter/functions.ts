/** Defining functions and calling them. */
import type { AnyNode, CallExpression, Function as FunctionNode, NewExpression } from "acorn";
import { full } from "acorn-walk";
import { translatePlace } from "./places";
import { findVariable, read } from "./properties";
import type { CallSite } from "./runtime";
import { type Evaluate, Scope } from "./scope";
import { translateBody } from "./statements";
import { Translator } from "./translator";
import { Callable, type Code, type Value } from "./values";
import { jitRefusalAt } from "../../../hal/boards/jit";

export function translateFunction(outer: Translator, node: FunctionNode & AnyNode): Evaluate {
  const { runtime, source } = outer;
  const pattern = node.params.find(({ type }) => type !== "Identifier");
  if (pattern || node.async || node.generator) return outer.unsupported(pattern ?? node);
  const parameters = node.params.map((parameter) => source.text.slice(parameter.start, parameter.end));
  const ownName = node.type === "FunctionExpression" ? node.id?.name : undefined;
  const isArrow = node.type === "ArrowFunctionExpression";
  const text = source.text.slice(node.body.start, node.body.end);
  const bill = outer.passing(source.scan(node.start, node.end), {
    define: 1,
    defineParameter: parameters.length,
    "jit compiledChar": isJit(node.body) ? node.end - node.start : 0,
  });
  const refusal = jitRefusalIn(node.body);
  let body: Evaluate | undefined;
  const code: Code = {
    parameters,
    body: node.body.type === "BlockStatement" ? text : `{return ${text}}`,
    run(callee, self, args) {
      const home = callee.scope ?? runtime.topScope;
      const depth = depthOf(home);
      const [names, slots] = [parameters.slice(), args.slice()];
      // An argument with no parameter is a variable with no name.
      while (names.length < slots.length) names.push("");
      while (slots.length < names.length) slots.push(undefined);
      const own = isArrow ? home.self : self === undefined ? runtime.globals.object : self;
      const scope = new Scope(home, own, names, slots, names.length);
      runtime.meter.charge("parameter", names.length);
      if (ownName) {
        runtime.meter.charge("ownName");
        if (!names.includes(ownName)) scope.put(ownName, callee);
      }
      if (depth > 0) runtime.meter.charge("closureCall");
      if (depth > 1) runtime.meter.charge("copiedScope", depth);
      return (body ??= functionBody(outer, node))(scope);
    },
  };
  return (home) => {
    const depth = depthOf(home);
    runtime.meter.pay(bill);
    if (refusal) runtime.host.print(`JIT SyntaxError: Got ${refusal} expected EOF`);
    if (depth > 1) runtime.meter.charge("copiedScope", depth);
    return new Callable(code, home);
  };
}

function depthOf(scope: Scope): number {
  return scope.parent ? 1 + depthOf(scope.parent) : 0;
}

/** The board takes these off a function when it defines it. */
function isMark(node: AnyNode | undefined, marks = ["jit", "ram"]): boolean {
  return node?.type === "ExpressionStatement" && marks.includes(node.directive ?? "");
}

/** For a "jit" function that the firmware would interpret after all, the token at which its compiler gives up. */
function jitRefusalIn(body: FunctionNode["body"]): string | undefined {
  const refused: AnyNode[] = [];
  if (asksForJit(body)) full(body, (node) => jitRefusalAt(node) && refused.push(node));
  return refused.sort((a, b) => a.start - b.start).map(jitRefusalAt)[0];
}

const asksForJit = (body: FunctionNode["body"]): boolean =>
  body.type === "BlockStatement" && isMark(body.body[0], ["jit"]);

const isJit = (body: FunctionNode["body"]): boolean => asksForJit(body) && !jitRefusalIn(body);

function functionBody({ runtime, source }: Translator, { body }: FunctionNode): Evaluate {
  const statements = body.type === "BlockStatement" ? body.body.filter((each) => !isMark(each)) : [];
  const [first] = statements;
  const jit = isJit(body);
  const translator = new Translator(runtime, source, jit);
  // A function that starts with `return` is kept as a bare expression, and takes no timer callback.
  const result = body.type !== "BlockStatement" ? body : first?.type === "ReturnStatement" && first.argument;
  if (result && !jit) {
    const value = translator.expression(result);
    return (scope) => (runtime.meter.charge("expressionCall"), value(scope));
  }
  const run = translateBody(translator, statements, body.end - 1);
  const { outer, own } = jit ? namesIn(body) : { outer: [], own: 0 };
  return (scope) => {
    runtime.meter.charge(jit ? "jit entry" : "call");
    // Machine code looks up each name that it uses once, on entry.
    runtime.meter.charge("jit outerName", outer.length);
    runtime.meter.charge("jit ownName", own);
    for (const name of outer) findVariable(runtime, scope, name);
    scope.declare("return");
    run(scope);
    return scope.returned;
  };
}

function namesIn(body: AnyNode): { outer: string[]; own: number } {
  const [used, declared] = [new Set<string>(), new Set<string>()];
  full(body, (node) => {
    if (node.type === "Identifier") used.add(node.name);
    if (node.type === "VariableDeclarator" && node.id.type === "Identifier") declared.add(node.id.name);
  });
  return { outer: [...used].filter((name) => !declared.has(name)), own: declared.size };
}

export function translateCall(translator: Translator, node: CallExpression | NewExpression): Evaluate {
  const { runtime } = translator;
  const { callee } = node;
  const construct = node.type === "NewExpression";
  const args = node.arguments.map((argument) => translator.expression(argument));
  const bill = translator.bill(node, [callee, ...node.arguments], { argument: args.length });
  const site: CallSite = {
    ...translator.site(node.end - 1),
    callee: nameOf(callee),
    argument: node.arguments[0] && nameOf(node.arguments[0]),
    stackBytes: translator.stackBytes,
    context: translator.context,
  };
  const finish = (scope: Scope, target: Value, self: Value): Value => {
    // The board looks at the function before it reads the arguments.
    const values = target instanceof Callable ? args.map((argument) => argument(scope)) : [];
    runtime.meter.pay(bill);
    if (site.callee === "eval") site.scope = scope;
    return runtime.callAt(site, target, self, values, construct);
  };
  if (callee.type !== "MemberExpression") {
    const target = translator.expression(callee);
    return (scope) => finish(scope, target(scope), undefined);
  }
  const locate = translatePlace(translator, callee);
  return (scope) => {
    const place = locate(scope);
    return finish(scope, read(runtime, place), place.holder);
  };
}

function nameOf(callee: AnyNode): string | undefined {
  if (callee.type === "MemberExpression" && !callee.computed) return nameOf(callee.property);
  return callee.type === "Identifier" ? callee.name : undefined;
}
