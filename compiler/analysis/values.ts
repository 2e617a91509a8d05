/*
 * Guesses which constants and built-ins each expression may be. It reads the source before it is lowered, since the
 * build's checks speak of what the author wrote. All properties of one name are taken for the same.
 */
import traverse, { type NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { propertyName } from "../syntax/tree";
import { branchesOf } from "./origins";
import { Solver, type Step } from "./solver";

/** Something of the firmware's, by the way to it: `B3`, `SPI1.setup`, `require("fs").readFile`, `new SPI()`. */
export class BuiltIn {
  constructor(readonly path: string) {}
}

/** A number that `Math.min` or `E.clip` holds to a limit. */
export class AtMost {
  constructor(readonly limit: number) {}
}

export const UNKNOWN = Symbol("unknown");
/** An object that the script made with `new`, or reaches as `this`. */
export const INSTANCE = Symbol("instance");

export type Constant = number | string | boolean | undefined;
export type Value =
  Constant | BuiltIn | AtMost | symbol | t.Function | t.Class | t.ObjectExpression | t.ArrayExpression;

/** Past these, a loop or a recursion is making new values without end. */
const MOST_CONSTANTS = 100;
const MOST_OPERANDS = 12;
const LONGEST_PATH = 3;
/** The built-ins whose results are worth following: modules, ports, screens and other objects. */
const TRACED_CALLS =
  /^(require|Array|\w+\.find|Graphics\.create\w+|process\.memory|I2C\d\.readFrom|E\.toUint8Array|JSON\.parse)$/;

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "|": (a, b) => a | b,
};

export const isConstant = (value: Value): value is Constant =>
  typeof value !== "object" && typeof value !== "symbol";
export const isNode = (value: Value): value is Extract<Value, t.Node> =>
  typeof value === "object" && "type" in value;

const isTable = (value: Value): value is t.ObjectExpression | t.ArrayExpression =>
  isNode(value) && (t.isObjectExpression(value) || t.isArrayExpression(value));

/** A place is a variable's declaring identifier, a function for its results, a table for its elements, or a property or its name. */
export class Values extends Solver<t.Node | string, Value> {
  private readonly declarations = new Map<t.Node, t.Identifier>();
  private readonly builtIns = new Map<string, BuiltIn>();
  private readonly limits = new Map<number, AtMost>();

  constructor(tree: t.File) {
    super();
    const steps: Step[] = [];
    traverse.cache.clear();
    traverse(tree, {
      enter: (path) => {
        const binding = path.isIdentifier() && path.scope.getBinding(path.node.name);
        if (binding) this.declarations.set(path.node, binding.identifier);
        const step = this.stepFor(path);
        if (step) steps.push(step);
      },
    });
    this.solve(steps);
  }

  /** Empty for what nothing is seen to set, such as a callback's parameter. */
  of(node: t.Node | null | undefined): Value[] {
    if (!node) return [undefined];
    if (t.isNumericLiteral(node) || t.isStringLiteral(node) || t.isBooleanLiteral(node)) return [node.value];
    if (t.isFunction(node) || t.isClass(node) || t.isObjectExpression(node) || t.isArrayExpression(node))
      return [node];
    switch (node.type) {
      case "NullLiteral":
        return [undefined];
      case "Identifier":
        return this.ofVariable(node);
      case "ThisExpression":
        return [INSTANCE];
      case "MemberExpression":
      case "OptionalMemberExpression":
        return this.field(this.of(node.object), propertyName({ ...node, type: "MemberExpression" }));
      case "CallExpression":
      case "OptionalCallExpression":
      case "NewExpression":
        return this.ofCall(node);
      case "LogicalExpression":
        return this.ofChoice(node);
      case "UnaryExpression":
        return node.operator === "void" ? [undefined] : [UNKNOWN];
      case "BinaryExpression":
        return this.ofArithmetic(node);
      default:
        return branchesOf(node)?.flatMap((branch) => this.of(branch)) ?? [UNKNOWN];
    }
  }

  /** A property of any of `objects`. Without a name, an element. */
  field(objects: Value[], name: string | undefined): Value[] {
    const isVague = (object: Value): boolean =>
      !isConstant(object) && !(object instanceof BuiltIn) && !isTable(object);
    const found = objects.flatMap((object): Value[] => {
      if (object instanceof BuiltIn) return [name ? this.builtIn(`${object.path}.${name}`) : UNKNOWN];
      if (isConstant(object)) return typeof object === "string" ? [UNKNOWN] : [];
      if (!name) return isTable(object) ? this.at(object) : [UNKNOWN];
      if (isNode(object) && t.isArrayExpression(object)) return [UNKNOWN];
      if (isNode(object) && t.isObjectExpression(object)) return this.ofLiteral(object, name);
      return object === UNKNOWN ? [UNKNOWN] : [];
    });
    if (!name) return [...new Set(found)];
    return [
      ...new Set([...found, ...this.at(name), ...(objects.some(isVague) ? this.at(`literal ${name}`) : [])]),
    ];
  }

  /** The script's functions that a call may reach. */
  targetsOf({ callee }: t.CallExpression | t.OptionalCallExpression | t.NewExpression): t.Function[] {
    return this.of(callee)
      .filter(isNode)
      .flatMap((value) => {
        if (!t.isClass(value)) return t.isFunction(value) ? [value] : [];
        return value.body.body.filter((member): member is t.ClassMethod =>
          t.isClassMethod(member, { kind: "constructor" }),
        );
      });
  }

  private stepFor(path: NodePath): Step | undefined {
    const { node } = path;
    switch (node.type) {
      case "VariableDeclarator":
        if (t.isForXStatement(path.parentPath?.parent)) return undefined;
        return node.init ? () => this.assign(node.id, this.of(node.init)) : undefined;
      case "ForOfStatement":
      case "ForInStatement": {
        const target = t.isVariableDeclaration(node.left) ? node.left.declarations[0].id : node.left;
        return () =>
          this.assign(
            target,
            t.isForOfStatement(node) ? this.field(this.of(node.right), undefined) : [UNKNOWN],
          );
      }
      case "AssignmentExpression":
        return () => this.assign(node.left, this.of(node));
      case "UpdateExpression":
        return () => this.assign(node.argument, [UNKNOWN]);
      case "FunctionDeclaration":
      case "ClassDeclaration":
        return () =>
          this.add(path.parentPath?.scope.getBinding(node.id?.name ?? "")?.identifier ?? node, [node]);
      case "ObjectProperty":
      case "ObjectMethod":
        if (!t.isObjectExpression(path.parent)) return undefined;
        return () => {
          const values = t.isObjectMethod(node) ? [node] : this.of(node.value);
          this.add(`literal ${propertyName(node)}`, values);
          this.add(path.parent, values);
          if (t.isObjectProperty(node)) this.add(node, values);
        };
      case "ArrayExpression":
        return () => node.elements.forEach((element) => this.add(node, this.of(element)));
      case "ClassMethod":
      case "ClassProperty": {
        const name = t.isIdentifier(node.key) ? node.key.name : "";
        return () =>
          this.add(`literal ${name}`, t.isClassMethod(node) ? [node] : node.value ? this.of(node.value) : []);
      }
      case "ReturnStatement": {
        const fn = path.getFunctionParent()?.node ?? node;
        return () => this.add(fn, this.of(node.argument));
      }
      case "ArrowFunctionExpression":
        return t.isExpression(node.body) ? () => this.add(node, this.of(node.body)) : undefined;
      case "CallExpression":
      case "OptionalCallExpression":
      case "NewExpression":
        return () => this.pass(node);
      default:
        return undefined;
    }
  }

  private pass(call: t.CallExpression | t.OptionalCallExpression | t.NewExpression): void {
    const spreadAt = call.arguments.findIndex((argument) => t.isSpreadElement(argument));
    const given = (index: number): Value[] =>
      spreadAt >= 0 && index >= spreadAt ? [UNKNOWN] : this.of(call.arguments[index]);
    for (const { params } of this.targetsOf(call))
      params.forEach((param, index) => this.assign(param, given(index)));
    if (this.of(call.callee).every(isNode)) return;
    // What is handed to the firmware may be called with anything. A list hands its callback its elements.
    const receiver = t.isMemberExpression(call.callee) ? this.of(call.callee.object).filter(isNode) : [];
    if (/^(push|unshift|splice|fill)$/.test(propertyName(call.callee) ?? ""))
      for (const table of receiver.filter(isTable))
        for (const argument of call.arguments) this.add(table, this.of(argument));
    for (const value of [
      ...receiver,
      ...call.arguments.flatMap((argument) => this.of(argument).filter(isNode)),
    ]) {
      if (!t.isFunction(value)) continue;
      for (const param of value.params) this.assign(param, [UNKNOWN, ...this.field(receiver, undefined)]);
    }
  }

  private assign(target: t.Node, values: Value[]): void {
    if (t.isIdentifier(target)) {
      this.add(this.declarations.get(target) ?? `global ${target.name}`, values);
    } else if (t.isMemberExpression(target)) {
      const name = propertyName(target);
      for (const table of this.of(target.object).filter(isTable)) this.add(table, values);
      if (name) this.add(t.isIdentifier(target.object, { name: "global" }) ? `global ${name}` : name, values);
    } else if (t.isAssignmentPattern(target)) {
      const mayBeMissing = values.includes(undefined) || values.includes(UNKNOWN);
      this.assign(target.left, [
        ...values.filter((value) => value !== undefined),
        ...(mayBeMissing ? this.of(target.right) : []),
      ]);
    } else if (t.isObjectPattern(target)) {
      for (const member of target.properties)
        this.assign(
          t.isRestElement(member) ? member : member.value,
          this.field(values, propertyName(member)),
        );
    } else if (t.isArrayPattern(target)) {
      for (const element of target.elements) if (element) this.assign(element, this.field(values, undefined));
    } else if (t.isRestElement(target)) {
      this.assign(target.argument, [UNKNOWN]);
    }
  }

  private ofVariable(node: t.Identifier): Value[] {
    const declaration = this.declarations.get(node);
    if (declaration) return this.at(declaration);
    return node.name === "undefined"
      ? [undefined]
      : [this.builtIn(node.name), ...this.at(`global ${node.name}`)];
  }

  private ofLiteral({ properties }: t.ObjectExpression, name: string): Value[] {
    const member = properties.findLast((each) => propertyName(each) === name);
    const unnamed = properties.some((each) => propertyName(each) === undefined)
      ? [UNKNOWN, ...this.at(`literal ${name}`)]
      : [];
    // By way of a cell, since a literal may hold itself.
    if (t.isObjectProperty(member)) return [...unnamed, ...this.at(member)];
    return [...unnamed, t.isObjectMethod(member) ? member : undefined];
  }

  private ofCall(call: t.CallExpression | t.OptionalCallExpression | t.NewExpression): Value[] {
    const isNew = t.isNewExpression(call);
    return this.of(call.callee).flatMap((callee): Value[] => {
      if (isNode(callee)) return isNew ? [INSTANCE] : this.at(callee);
      if (!(callee instanceof BuiltIn)) return callee === UNKNOWN ? [UNKNOWN] : [];
      const [first] = call.arguments;
      if (callee.path === "$defineApp") return this.of(first);
      const bounds =
        callee.path === "Math.min" ? call.arguments : callee.path === "E.clip" ? call.arguments.slice(2) : [];
      const limits = bounds.flatMap((bound) => this.soleNumber(bound));
      if (limits.length > 0) return [this.atMost(Math.min(...limits))];
      if (!isNew && !TRACED_CALLS.test(callee.path)) return [UNKNOWN];
      const module = callee.path === "require" && t.isStringLiteral(first) ? JSON.stringify(first.value) : "";
      return [this.builtIn(`${isNew ? "new " : ""}${callee.path}(${module})`)];
    });
  }

  private ofChoice({ operator, left, right }: t.LogicalExpression): Value[] {
    const found = this.of(left);
    const values = found.length === 0 && this.hasSettled ? [UNKNOWN] : found;
    const isSettled = (value: Value): boolean =>
      operator === "&&" ? !value : operator === "||" ? !!value : value !== undefined;
    const isOpen = (value: Value): boolean => value === UNKNOWN || value instanceof BuiltIn;
    const kept = values.filter((value) => isSettled(value) || value === UNKNOWN);
    const goesOn = values.some((value) => isOpen(value) || !isSettled(value));
    return goesOn ? [...kept, ...this.of(right)] : kept;
  }

  private ofArithmetic({ operator, left, right }: t.BinaryExpression): Value[] {
    const [firsts, seconds] = [this.of(left), this.of(right)];
    // A sum that feeds itself ends here.
    if (firsts.length * seconds.length > MOST_OPERANDS) return [UNKNOWN];
    const results = firsts.flatMap((a) =>
      seconds.map((b) =>
        typeof a === "number" && typeof b === "number" ? (ARITHMETIC[operator]?.(a, b) ?? UNKNOWN) : UNKNOWN,
      ),
    );
    return [...new Set(results)];
  }

  private builtIn(path: string): BuiltIn | symbol {
    // Else `list = list.next` would go on for ever.
    if (path.split(".").length > LONGEST_PATH) return UNKNOWN;
    const builtIn = this.builtIns.get(path) ?? new BuiltIn(path.replace(/^global(This)?\./, ""));
    this.builtIns.set(path, builtIn);
    return builtIn;
  }

  private soleNumber(node: t.Node): number[] {
    const [value, ...others] = this.of(node);
    return typeof value === "number" && others.length === 0 ? [value] : [];
  }

  private atMost(limit: number): AtMost {
    const value = this.limits.get(limit) ?? new AtMost(limit);
    this.limits.set(limit, value);
    return value;
  }

  protected widen(values: Value[], known: ReadonlySet<Value>): Value[] {
    if (values.length === 0) return this.hasSettled ? [UNKNOWN] : [];
    const isEndless = (value: Value): boolean =>
      isConstant(value) || (value instanceof BuiltIn && /\.|\(\)/.test(value.path));
    return [...new Set(values)]
      .filter((value) => !known.has(value))
      .map((value, added) => (isEndless(value) && known.size + added >= MOST_CONSTANTS ? UNKNOWN : value));
  }
}
