/*
 * What kinds of value can an expression have? A mend costs time at each run, so it is left out where the kinds show that
 * it is needless. Values are followed through variables, direct calls and properties; those of one name are one place.
 */
import * as t from "@babel/types";
import { isKept } from "../syntax/kept";
import { allNodes, type Call, type Fn, isCall, isFn, propertyName } from "../syntax/tree";
import { isBuiltIn, variablesIn } from "../syntax/variables";
import { table, TYPED_ARRAY } from "./builtins";
import { branchesOf, isOpen, type Origins, type Place } from "./origins";
import { Solver } from "./solver";

export const NUMBER = 1 << 0;
/** Beside NUMBER, where the source says `Infinity`. */
export const INFINITE = 1 << 1;
export const STRING = 1 << 2;
export const BOOLEAN = 1 << 3;
export const NULLISH = 1 << 4;
export const ARRAY = 1 << 5;
/** Beside ARRAY, for what `split` and a regular expression give. */
export const OF_STRINGS = 1 << 6;
export const TYPED = 1 << 7;
export const FUNCTION = 1 << 8;
export const OBJECT = 1 << 9;
/** Beside OBJECT, where it may have a `valueOf` or a `toString` of the app's. */
export const CONVERTIBLE = 1 << 10;
export const DATE = 1 << 11;
/** It is, or is made from, a variable that the console may assign. */
export const FROM_CONSOLE = 1 << 12;
/** It comes from somewhere that is not followed, and may be of any kind. */
export const UNKNOWN = (1 << 13) | FROM_CONSOLE;

export const NUMERIC = NUMBER | INFINITE | BOOLEAN;
export const PRIMITIVE = NUMERIC | STRING | NULLISH;
export const ANY_ARRAY = ARRAY | OF_STRINGS;

const GLOBAL_RESULTS = table([
  [NUMBER, "Number parseInt parseFloat getTime analogRead digitalRead"],
  [STRING, "String $text atob btoa encodeURIComponent decodeURIComponent getSerial"],
  [BOOLEAN, "Boolean isNaN isFinite"],
  [ARRAY, "Array $asArray $toArray $toConsumableArray"],
  [ARRAY | OF_STRINGS, "$keysIn $ownKeys"],
  [OBJECT, "RegExp $regex $RegExp"],
]);
const METHOD_RESULTS = table([
  [NUMBER, "indexOf lastIndexOf findIndex charCodeAt push getTime now getTemperature"],
  [
    STRING,
    "toString toFixed join trim charAt substr substring replace replaceAll toLowerCase toUpperCase padStart",
  ],
  [STRING, "padEnd repeat trimStart trimEnd fromCharCode toISOString stringify"],
  [ARRAY | OF_STRINGS, "split"],
  [ARRAY | OF_STRINGS | NULLISH, "match exec"],
  [TYPED, "subarray readFrom toUint8Array"],
]);
const KEEPS_KIND = ["slice", "concat", "filter", "reverse", "sort", "fill"];
const COMPARISON = /^([<>]=?|[=!]==?|in|instanceof)$/;

export class Kinds extends Solver<Place, number> {
  constructor(
    program: t.Program,
    private readonly origins: Origins,
  ) {
    super();
    const nodes = allNodes(program);
    const calls = nodes.filter(isCall);
    const named = new Set(
      nodes.map((node) => (isCall(node) ? node.callee : t.isFunctionDeclaration(node) && node.id)),
    );
    const escaping = new Set(variablesIn(program).flatMap((use) => (named.has(use) ? [] : [use.name])));
    for (const fn of nodes.filter(isFn)) {
      const name = t.isFunctionDeclaration(fn) && nameOf(fn.id);
      if (!name || escaping.has(name) || isKept(name))
        for (const param of fn.params) this.add(nameOf(param), [UNKNOWN]);
    }
    this.solve([
      ...[...origins.writes].map(
        ([place, values]) =>
          () =>
            this.add(
              place,
              values.map((value) => this.of(value)),
            ),
      ),
      ...calls.map((call) => () => this.pass(call)),
    ]);
  }

  resultOf(fn: Fn): number {
    return union(this.at(fn));
  }

  of(node: t.Node | null | undefined): number {
    switch (node?.type) {
      case undefined:
      case "NullLiteral":
        return NULLISH;
      case "NumericLiteral":
      case "UpdateExpression":
        return NUMBER;
      case "StringLiteral":
        return STRING;
      case "BooleanLiteral":
        return BOOLEAN;
      case "ArrayExpression":
        return node.elements.length && node.elements.every((item) => t.isStringLiteral(item))
          ? ANY_ARRAY
          : ARRAY;
      case "RegExpLiteral":
        return OBJECT;
      case "ObjectExpression":
        return node.properties.some((member) => /^(valueOf|toString)$/.test(propertyName(member) ?? ""))
          ? OBJECT | CONVERTIBLE
          : OBJECT;
      case "FunctionDeclaration":
      case "FunctionExpression":
        return FUNCTION;
      case "Identifier":
        return this.ofVariable(node);
      case "UnaryExpression":
        return (
          { typeof: STRING, void: NULLISH, "!": BOOLEAN, delete: BOOLEAN }[node.operator as string] ??
          NUMBER | (this.of(node.argument) & INFINITE)
        );
      case "BinaryExpression":
        return this.ofOperation(node.operator, node.left, node.right);
      case "AssignmentExpression":
        return node.operator === "="
          ? this.of(node.right)
          : this.ofOperation(node.operator.slice(0, -1), node.left, node.right);
      case "LogicalExpression":
        return (this.of(node.left) & ~(node.operator === "||" ? NULLISH : 0)) | this.of(node.right);
      case "MemberExpression":
        return this.ofMember(node);
      case "NewExpression":
        return this.ofNew(node);
      case "CallExpression":
        return this.ofCall(node);
      default:
        return union(branchesOf(node as t.Node)?.map((branch) => this.of(branch)) ?? [UNKNOWN]);
    }
  }

  private ofVariable(node: t.Identifier): number {
    const { name } = node;
    if (name === "undefined") return NULLISH;
    if (name === "NaN") return NUMBER;
    if (name === "Infinity") return NUMBER | INFINITE;
    const isSet = this.origins.writes.has(name) || this.origins.parameter(node);
    return union(this.at(name)) | (!isSet ? UNKNOWN : isOpen(name) ? FROM_CONSOLE : 0);
  }

  private ofOperation(operator: string, left: t.Node, right: t.Node): number {
    if (operator !== "+") return COMPARISON.test(operator) ? BOOLEAN : NUMBER;
    const [first, second] = [this.of(left), this.of(right)];
    const both = first | second;
    const mayAdd = (kinds: number): boolean => (kinds & ~STRING) !== 0;
    const sum =
      mayAdd(first) && mayAdd(second)
        ? NUMBER | (both & FROM_CONSOLE) | (both & ~(PRIMITIVE | FROM_CONSOLE) ? UNKNOWN : 0)
        : 0;
    return sum | (both & STRING);
  }

  private ofMember(node: t.MemberExpression): number {
    const name = propertyName(node);
    if (name === "length" || nameOf(node.object) === "Math") return NUMBER;
    if (nameOf(node.object) === "Number") return NUMBER | (/^(MAX_|POS|NEG)/.test(name ?? "") ? INFINITE : 0);
    if (name !== undefined) {
      // Unrelated objects share a name, so numbers there say that strings are no evidence.
      const stored = union(this.at(`.${name}`));
      return UNKNOWN | (stored & NUMBER ? stored & ~STRING : stored);
    }
    const list = this.of(node.object) & ~NULLISH;
    const items = (list & TYPED ? NUMBER : 0) | (list & (STRING | OF_STRINGS) ? STRING : 0);
    return items | (list & ~(TYPED | STRING) ? UNKNOWN : 0);
  }

  private ofNew(node: t.NewExpression): number {
    const name = isBuiltIn(node.callee) ? node.callee.name : "";
    if (TYPED_ARRAY.test(name) || name === "ArrayBuffer") return TYPED;
    if (name === "Date") return DATE;
    if (name) return GLOBAL_RESULTS.get(name) ?? UNKNOWN;
    return (
      OBJECT |
      UNKNOWN |
      ([".valueOf", ".toString"].some((name) => this.origins.writes.has(name)) ? CONVERTIBLE : 0)
    );
  }

  private ofCall(call: t.CallExpression): number {
    const { callee } = call;
    if (nameOf(callee) === "$slicedToArray") return this.of(call.arguments[0]);
    const results = union(this.origins.calleesOf(call).map((fn) => this.resultOf(fn)));
    if (!t.isMemberExpression(callee))
      return isFn(this.origins.soleValue(callee))
        ? results
        : results | (GLOBAL_RESULTS.get(nameOf(callee)) ?? UNKNOWN);
    const name = propertyName(callee) ?? "";
    const owner = nameOf(callee.object);
    if (owner === "Math") return NUMBER;
    if (TYPED_ARRAY.test(owner)) return TYPED;
    if (owner === "Array" && name !== "isArray") return ARRAY;
    if (owner === "Object" && name === "keys") return ANY_ARRAY;
    const receiver = this.of(callee.object) & ~NULLISH;
    const standard = KEEPS_KIND.includes(name)
      ? receiver
      : name === "map"
        ? receiver & ~OF_STRINGS
        : METHOD_RESULTS.get(name);
    return (standard ?? UNKNOWN) | (this.origins.writes.has(`.${name}`) ? results | UNKNOWN : 0);
  }

  private pass(call: Call): void {
    const { callee, arguments: given } = call;
    for (const fn of this.origins.calleesOf(call))
      fn.params.forEach((param, index) => this.add(nameOf(param), [this.of(given[index])]));
    const item =
      t.isFunctionExpression(given[0]) && given[0].params[propertyName(callee) === "reduce" ? 1 : 0];
    if (item && t.isMemberExpression(callee) && this.of(callee.object) & OF_STRINGS)
      this.add(nameOf(item), [STRING]);
  }

  protected widen(values: number[], known: ReadonlySet<number>): number[] {
    return [union([...values, ...known])];
  }
}

const union = (masks: number[]): number => masks.reduce((all, kinds) => all | kinds, 0);

const nameOf = (node: t.Node | null | undefined): string => (t.isIdentifier(node) ? node.name : "");
