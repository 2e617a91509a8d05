/**
 * Inlines calls in board code, where a call with two arguments costs as much as three assignments.
 * It relies on what board code is like: no recursion, no `this`, and names that are unique in the program.
 */
import * as t from "@babel/types";
import {
  asExpression,
  asStatements,
  contains,
  declaration,
  declaredIn,
  rewriteStatements,
  withoutReturns,
} from "./statements";

export interface Marks {
  /** `@rare`: stays a function of its own, so that its callers need not skip over it. */
  isRare(name: string): boolean;
  /** `@hot`: runs in every frame. It takes in all that it calls, and stays a function of its own. */
  isHot(name: string): boolean;
  /** `@ram`: is below every task on the stack. In flash, each `Error` would search the bundle for its line. */
  isInRam(name: string): boolean;
}

/** A function takes six variable blocks or more. To be rid of it, the bundle may grow by this many nodes. */
const GROWTH_NODES = 70;

type Callee = Omit<t.FunctionDeclaration, "params"> & { id: t.Identifier; params: t.Identifier[] };

export function inlineCalls(program: t.Program, marks: Marks): void {
  new Inliner(program, marks).run();
}

class Inliner {
  private readonly functions = new Map<string, Callee>();
  private readonly mentions = new Map<string, number>();
  private readonly moduleVariables: Set<string>;
  private copies = 0;

  constructor(
    private readonly program: t.Program,
    private readonly marks: Marks,
  ) {
    for (const statement of program.body) {
      if (t.isFunctionDeclaration(statement)) this.functions.set(statement.id!.name, statement as Callee);
    }
    this.moduleVariables = new Set(
      program.body.flatMap((statement) => Object.keys(t.getOuterBindingIdentifiers(statement))),
    );
    forEachVariable(program, (node) => this.mentions.set(node.name, (this.mentions.get(node.name) ?? 0) + 1));
  }

  run(): void {
    const bodies: [t.BlockStatement, boolean][] = [];
    t.traverseFast(this.program, (node) => {
      if (t.isFunctionDeclaration(node) || t.isFunctionExpression(node))
        bodies.push([node.body, this.marks.isHot(node.id?.name ?? "")]);
    });
    // Nested functions first, so that they are finished before they are copied.
    for (const [body, hot] of bodies.reverse())
      body.body = rewriteStatements(body.body, (statement) => this.expand(statement, hot));
  }

  private expand(statement: t.Statement, hot: boolean): t.Statement[] {
    return asStatements(statement).flatMap((single) => {
      const expanded = this.inlineLeadingCall(single, hot);
      if (expanded) return expanded.flatMap((each) => this.expand(each, hot));
      const names = this.inlineExpressions(single, hot);
      return names ? [...names.map((name) => declaration([name])), ...this.expand(single, hot)] : [single];
    });
  }

  private calleeOf(node: t.Node, hot: boolean): Callee | undefined {
    const callee =
      t.isCallExpression(node) && t.isIdentifier(node.callee) && this.functions.get(node.callee.name);
    if (!callee || this.marks.isRare(callee.id.name) || this.marks.isHot(callee.id.name)) return undefined;
    if (contains(callee, (inner) => t.isTryStatement(inner) || t.isIdentifier(inner, { name: "arguments" })))
      return undefined;
    // A closure has to keep the values that the parameters had at the call.
    if (callee.params.length > 0 && contains(callee.body, t.isFunction)) return undefined;
    const extraCopies = this.mentions.get(callee.id.name)! - 2;
    return hot || extraCopies * countNodes(callee.body) <= GROWTH_NODES ? callee : undefined;
  }

  /** A call that its statement makes before anything else can become statements in front of it. */
  private inlineLeadingCall(statement: t.Statement, hot: boolean): t.Statement[] | undefined {
    const call = leadingCalls(statement).find((each) => this.calleeOf(each, hot));
    const callee = call && this.calleeOf(call, hot);
    if (!callee) return undefined;
    const body = this.instantiate(callee, call);
    if (t.isExpressionStatement(statement) && statement.expression === call)
      return withoutReturns(body, t.expressionStatement);
    const last = body.at(-1);
    if (t.isReturnStatement(last) && !body.slice(0, -1).some((each) => contains(each, t.isReturnStatement))) {
      become(call, last.argument!);
      return [...body.slice(0, -1), statement];
    }
    const result = t.identifier(`result$${++this.copies}`);
    const inlined = withoutReturns(body, (value) =>
      t.expressionStatement(t.assignmentExpression("=", t.cloneNode(result), value)),
    );
    if (!inlined) return undefined;
    become(call, result);
    return [declaration([result.name]), ...inlined, statement];
  }

  /** Anywhere else, a function without loops becomes an expression. Returns the variables that this needs. */
  private inlineExpressions(statement: t.Statement, hot: boolean): string[] | undefined {
    let names: string[] | undefined;
    t.traverseFast(statement, (node) => {
      if (t.isFunction(node) || (t.isStatement(node) && node !== statement)) return t.traverseFast.skip;
      const callee = this.calleeOf(node, hot);
      const body = callee && this.instantiate(callee, node as t.CallExpression);
      const expression = body && asExpression(body);
      if (!expression) return undefined;
      (names ??= []).push(...declaredIn(t.blockStatement(body)));
      become(node, expression);
      return undefined;
    });
    return names;
  }

  /** A copy of the callee's body with fresh names, which starts by setting the parameters that need a variable. */
  private instantiate(callee: Callee, call: t.CallExpression): t.Statement[] {
    const body = t.cloneNode(callee.body);
    const suffix = `$${++this.copies}`;
    const locals = new Set(callee.params.map((param) => param.name));
    t.traverseFast(body, (node) => {
      if (t.isVariableDeclarator(node) && t.isIdentifier(node.id)) locals.add(node.id.name);
      if (t.isFunction(node)) node.params.forEach((param) => locals.add((param as t.Identifier).name));
    });
    const written = this.writtenBy(
      t.blockStatement([
        callee.body,
        ...call.arguments.map((each) => t.expressionStatement(each as t.Expression)),
      ]),
    );
    const substitutes = new Map<string, t.Expression>();
    const bindings: t.Statement[] = [];
    callee.params.forEach(({ name }, index) => {
      const argument = (call.arguments[index] as t.Expression | undefined) ?? t.identifier("undefined");
      const steady = t.isIdentifier(argument) ? !written.has(argument.name) : isConstant(argument);
      if (steady && !written.has(name)) substitutes.set(name, argument);
      else
        bindings.push(
          t.variableDeclaration("var", [t.variableDeclarator(t.identifier(name + suffix), argument)]),
        );
    });
    const mentions: t.Identifier[] = [];
    forEachVariable(body, (node) => mentions.push(node));
    for (const node of mentions) {
      if (substitutes.has(node.name)) become(node, t.cloneNode(substitutes.get(node.name)!));
      else if (locals.has(node.name)) node.name += suffix;
    }
    return [...bindings, ...body.body];
  }

  /** The variables that `node` may assign: itself, or through any function that it mentions. */
  private writtenBy(node: t.Node, visited = new Set<string>(), written = new Set<string>()): Set<string> {
    t.traverseFast(node, (each) => {
      const target = t.isAssignmentExpression(each)
        ? each.left
        : t.isUpdateExpression(each)
          ? each.argument
          : undefined;
      if (t.isIdentifier(target) && (visited.size === 0 || this.moduleVariables.has(target.name)))
        written.add(target.name);
    });
    forEachVariable(node, ({ name }) => {
      if (this.functions.has(name) && !visited.has(name))
        this.writtenBy(this.functions.get(name)!.body, visited.add(name), written);
    });
    return written;
  }
}

/** The calls that a statement makes before it has read any variable, innermost first. */
function leadingCalls(node: t.Node | null | undefined): t.CallExpression[] {
  if (t.isExpressionStatement(node)) return leadingCalls(node.expression);
  if (t.isVariableDeclaration(node)) return leadingCalls(node.declarations[0].init);
  if (t.isReturnStatement(node) || t.isUnaryExpression(node)) return leadingCalls(node.argument);
  if (t.isIfStatement(node) || t.isConditionalExpression(node)) return leadingCalls(node.test);
  if (t.isAssignmentExpression(node, { operator: "=" }) && t.isIdentifier(node.left))
    return leadingCalls(node.right);
  if (t.isBinaryExpression(node)) return leadingCalls(isConstant(node.left) ? node.right : node.left);
  if (t.isLogicalExpression(node)) return leadingCalls(node.left);
  return t.isCallExpression(node) && t.isIdentifier(node.callee)
    ? [...leadingCalls(node.arguments[0]), node]
    : [];
}

function isConstant(node: t.Node): boolean {
  return t.isUnaryExpression(node) ? isConstant(node.argument) : t.isLiteral(node);
}

/** Every identifier that names a variable, and not a property. */
export function forEachVariable(root: t.Node, visit: (node: t.Identifier) => void): void {
  const properties = new Set<t.Node>();
  t.traverseFast(root, (node) => {
    if (t.isMemberExpression(node) && !node.computed) properties.add(node.property);
    if (t.isObjectProperty(node)) properties.add(node.key);
    if (t.isIdentifier(node) && !properties.has(node)) visit(node);
  });
}

function countNodes(root: t.Node): number {
  let count = 0;
  t.traverseFast(root, () => void count++);
  return count;
}

/** Replaces a node where it stands. */
function become(node: t.Node, replacement: t.Node): void {
  const fields = { ...replacement };
  for (const key of Object.keys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, fields);
}
