import type * as Tree from "acorn";
import { isTruthy } from "./convert";
import { translateFunction } from "./functions";
import { translateForEach, translateLoop } from "./loops";
import { areIdentical, valueOf } from "./operators";
import { write } from "./properties";
import { type Execute, type Exit, type Place, Scope } from "./scope";
import type { Translator } from "./translator";
import { Callable, Fault, type Value } from "./values";

export function translateStatement(translator: Translator, node: Tree.AnyNode): Execute {
  const { runtime } = translator;
  const run = statementOfType(translator, node);
  // No timer callback runs at a brace, so none ever runs in `while (1) {}`.
  const takesCallbacks = !translator.jit && node.type !== "BlockStatement";
  const site = translator.site(node.start);
  return (scope) => {
    if (runtime.meter.cycles >= runtime.dueCycles) runtime.host.catchUp(takesCallbacks, site);
    try {
      return run(scope);
    } catch (thrown) {
      throw thrown instanceof Error ? runtime.caught(thrown, site) : thrown;
    }
  };
}

/** Statements in a row. When one leaves early, the text up to `end` is still scanned. */
export function translateBody(translator: Translator, nodes: readonly Tree.AnyNode[], end: number): Execute {
  const { meter } = translator.runtime;
  const statements = nodes.map((node) => translator.statement(node));
  const rests = nodes.map((node) => translator.passing(translator.source.scan(node.end, end)));
  return (scope) => {
    for (let index = 0; index < statements.length; index++) {
      const exit = statements[index](scope);
      if (exit) return (meter.pay(rests[index]), exit);
    }
    return undefined;
  };
}

/** Gives `run` a scope of its own if one of `nodes` is a `let` or a `const`. */
export function scoped(nodes: readonly (Tree.AnyNode | null | undefined)[], run: Execute): Execute {
  const declares = nodes.some((node) => node?.type === "VariableDeclaration" && node.kind !== "var");
  return declares ? (scope) => run(new Scope(scope, scope.self)) : run;
}

/** Adds a variable to `scope`, or finds it there. With no scope, or the outermost one, it is a global. */
export function declare({ runtime }: Translator, scope: Scope | undefined, key: string): Place {
  if (!scope?.parent) return runtime.globals.declare(key);
  const known = scope.names.length;
  const index = scope.declare(key);
  runtime.meter.charge("nameStep", index);
  if (index === known) runtime.meter.charge("newVariable");
  return { holder: undefined, key, fields: scope, index, found: scope.slots[index] };
}

function statementOfType(translator: Translator, node: Tree.AnyNode): Execute {
  const { runtime, source } = translator;
  const { meter } = runtime;
  switch (node.type) {
    case "ExpressionStatement": {
      const value = translator.expression(node.expression);
      const semicolon = Number(source.text[node.end - 1] === ";");
      const bill = translator.bill(node, [node.expression], { statement: 1, semicolon });
      return (scope) => (meter.pay(bill), void value(scope));
    }
    case "BlockStatement": {
      const body = scoped(node.body, translateBody(translator, node.body, node.end - 1));
      const bill = translator.bill(node, node.body, { block: 1 });
      return (scope) => (meter.pay(bill), body(scope));
    }
    case "EmptyStatement":
    case "DebuggerStatement":
    case "BreakStatement":
    case "ContinueStatement": {
      const exit = ({ BreakStatement: "break", ContinueStatement: "continue" } as Record<string, Exit>)[
        node.type
      ];
      const bill = translator.bill(node, [], exit ? { jump: 1 } : { semicolon: 1 });
      return () => (meter.pay(bill), exit);
    }
    case "ReturnStatement":
    case "ThrowStatement": {
      const value = node.argument && translator.expression(node.argument);
      const throws = node.type === "ThrowStatement";
      const bill = translator.bill(node, [node.argument], throws ? { throw: 1 } : { return: 1 });
      return (scope) => {
        const result = value?.(scope);
        meter.pay(bill);
        if (throws) throw result;
        if (!scope.base) throw new Fault("RETURN statement, but not in a function.", "SyntaxError");
        scope.base.returned = result;
        return "return";
      };
    }
    case "FunctionDeclaration": {
      const define = translateFunction(translator, node);
      return (scope) => {
        const [place, made] = [
          declare(translator, scope.base, node.id?.name ?? ""),
          define(scope) as Callable,
        ];
        // Whoever holds the old function of that name gets the new code.
        if (place.found instanceof Callable) place.found.code = made.code;
        else write(runtime, place, made);
        return undefined;
      };
    }
    case "VariableDeclaration":
      return declaration(translator, node);
    case "IfStatement":
      return branch(translator, node);
    case "SwitchStatement":
      return choice(translator, node);
    case "TryStatement":
      return attempt(translator, node);
    case "ForStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return translateLoop(translator, node);
    case "ForInStatement":
    case "ForOfStatement":
      return translateForEach(translator, node);
    default:
      return translator.unsupported(node);
  }
}

function declaration(translator: Translator, node: Tree.VariableDeclaration): Execute {
  const { runtime } = translator;
  const pattern = node.declarations.find(({ id }) => id.type !== "Identifier");
  if (pattern) return translator.unsupported(pattern.id);
  const variables = node.declarations.map(({ id, init }) => ({
    name: (id as Tree.Identifier).name,
    value: init && translator.expression(init),
  }));
  const values = node.declarations.map(({ init }) => init);
  const work = { statement: 1, declare: values.length, initialise: values.filter(Boolean).length };
  const bill = translator.bill(node, values, work);
  return (scope) => {
    runtime.meter.pay(bill);
    for (const { name, value } of variables) {
      const place = declare(translator, node.kind === "var" ? scope.base : scope, name);
      if (value) write(runtime, place, value(scope));
      if (node.kind === "const") (place.fields!.constants ??= new Set()).add(name);
    }
    return undefined;
  };
}

function branch(translator: Translator, node: Tree.IfStatement): Execute {
  const { meter } = translator.runtime;
  const test = translator.expression(node.test);
  const consequent = translator.statement(node.consequent);
  const alternate = node.alternate && translator.statement(node.alternate);
  const bill = translator.bill(node, [node.test, node.consequent, node.alternate], { if: 1 });
  const [skipConsequent, skipAlternate] = [
    translator.skipping(node.consequent),
    translator.skipping(node.alternate),
  ];
  return (scope) => {
    meter.pay(bill);
    if (!isTruthy(test(scope))) return (meter.pay(skipConsequent), alternate?.(scope));
    const exit = consequent(scope);
    meter.pay(skipAlternate);
    return exit;
  };
}

/** The board tries every case, even after a `break`, and parses every statement that it does not run. */
function choice(translator: Translator, node: Tree.SwitchStatement): Execute {
  const { runtime } = translator;
  const { meter } = runtime;
  const subject = translator.expression(node.discriminant);
  const cases = node.cases.map(({ test, consequent }) => ({
    test: test && translator.expression(test),
    body: consequent.map((each) => ({ run: translator.statement(each), skip: translator.skipping(each) })),
  }));
  const parts = [node.discriminant, ...node.cases.flatMap(({ test, consequent }) => [test, ...consequent])];
  const bill = translator.bill(node, parts, { switch: 1, case: cases.length });
  return (scope) => {
    const value = valueOf(runtime, subject(scope));
    let matched = false;
    let exit: Exit;
    meter.pay(bill);
    for (const { test, body } of cases) {
      if (!test || areIdentical(runtime, value, valueOf(runtime, test(scope)))) matched = true;
      for (const { run, skip } of body) {
        if (matched && !exit) exit = run(scope);
        else meter.pay(skip);
      }
    }
    return exit === "break" ? undefined : exit;
  };
}

function attempt(translator: Translator, node: Tree.TryStatement): Execute {
  const { runtime } = translator;
  const block = translator.statement(node.block);
  const handler = node.handler && translator.statement(node.handler.body);
  const finalizer = node.finalizer && translator.statement(node.finalizer);
  const names = node.handler?.param?.type === "Identifier" ? [node.handler.param.name] : [];
  const bill = translator.bill(node, [node.block, node.handler?.body, node.finalizer], { try: 1 });
  const skipHandler = translator.skipping(node.handler?.body);
  const guarded: Execute = (scope) => {
    try {
      const exit = block(scope);
      runtime.meter.pay(skipHandler);
      if (handler) runtime.takeLeftException();
      return exit;
    } catch (thrown) {
      if (!handler) throw thrown;
      const error = runtime.caught(thrown);
      runtime.meter.charge("catch");
      runtime.takeLeftException();
      return handler(new Scope(scope, scope.self, [...names], [error]));
    }
  };
  // Whatever `finally` does, the board then goes on as it was going before. An exception there only replaces another.
  const finish = (scope: Scope, pending?: Value): Value => {
    try {
      finalizer?.(scope);
      return pending;
    } catch (thrown) {
      return runtime.caught(thrown);
    }
  };
  return (scope) => {
    runtime.meter.pay(bill);
    let exit: Exit;
    try {
      exit = guarded(scope);
    } catch (thrown) {
      throw finish(scope, runtime.caught(thrown));
    }
    finish(scope);
    return exit;
  };
}
