/*
 * What kinds of value can an expression have? A mend costs time at each run, so it is left out where the kinds show that
 * it is needless. Values are followed through variables, direct calls and properties; those of one name are one place.
 */
import * as t from "@babel/types";
import {
  allNodes,
  type Call,
  type Fn,
  functionsIn,
  isCall,
  isFn,
  ownNodes,
  propertyName,
  targetOf,
} from "../syntax/tree";
import { isKept, isKeptVariable } from "../syntax/kept";
import { bodyOf, isBuiltIn, variablesIn } from "../syntax/variables";
import { TYPED_ARRAY } from "./builtins";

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
/** It comes from somewhere that is not followed, and may be of any kind. */
export const UNKNOWN = 1 << 12;

export const NUMERIC = NUMBER | INFINITE | BOOLEAN;
export const PRIMITIVE = NUMERIC | STRING | NULLISH;
export const ANY_ARRAY = ARRAY | OF_STRINGS;

const table = (rows: [number, string][]): Map<string, number> =>
  new Map(rows.flatMap(([kinds, names]) => names.split(/\s+/).map((name) => [name, kinds] as const)));

const GLOBAL_RESULTS = table([
  [NUMBER, "Number parseInt parseFloat getTime analogRead digitalRead"],
  [STRING, "String $text atob btoa encodeURIComponent decodeURIComponent getSerial"],
  [BOOLEAN, "Boolean isNaN isFinite"],
  [ARRAY, "Array $asArray $toArray $toConsumableArray"],
  [ARRAY | OF_STRINGS, "$keysIn"],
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

/** A variable's name, a property's name after a dot, or a function, which stands for its result. */
type Place = string | Fn;

export class Kinds {
  private readonly places = new Map<Place, number>();
  /** All that is assigned to each variable and property. A parameter, or `++`, counts as `undefined`. */
  private readonly values = new Map<string, (t.Node | undefined)[]>();
  private changed = true;

  constructor(program: t.Program) {
    const nodes = allNodes(program);
    for (const node of nodes) this.noteValues(node);
    const callees = new Set<t.Node>(nodes.flatMap((node) => (isCall(node) ? [node.callee] : [])));
    const declared = nodes.filter((node) => t.isFunctionDeclaration(node));
    const names = new Set<t.Node | null | undefined>(declared.map(({ id }) => id));
    const escaping = new Set(
      variablesIn(program).flatMap((use) => (callees.has(use) || names.has(use) ? [] : [use.name])),
    );
    const calledOnlyHere = new Set<Fn>(
      declared.filter(({ id }) => !escaping.has(nameOf(id)) && !isKept(nameOf(id))),
    );
    const owners = functionsIn(program);
    for (const fn of owners)
      if (!calledOnlyHere.has(fn)) for (const param of fn.params) this.add(nameOf(param), UNKNOWN);
    const flows = [program, ...owners.reverse()].map((owner) => [owner, ownNodes(bodyOf(owner))] as const);
    while (this.changed) {
      this.changed = false;
      for (const [owner, own] of flows) for (const node of own) this.follow(node, owner);
    }
  }

  /** Can it be nothing but one of these? */
  isOnly(node: t.Node | null | undefined, kinds: number): boolean {
    return (this.of(node) & ~kinds) === 0;
  }

  /** Does the program show that it can be one of these? */
  canBe(node: t.Node | null | undefined, kinds: number): boolean {
    return (this.of(node) & kinds) !== 0;
  }

  /** What a variable that is assigned once stands for. Any other node stands for itself. */
  soleValue(node: t.Node, depth = 0): t.Node {
    const values = t.isIdentifier(node) && !isOpen(node.name) ? this.values.get(node.name) : undefined;
    return values?.length === 1 && values[0] && depth < 9 ? this.soleValue(values[0], depth + 1) : node;
  }

  /** The functions that the program stores under the name that is called. */
  calleesOf({ callee }: Call): Fn[] {
    const place = t.isIdentifier(callee) ? callee.name : `.${propertyName(callee)}`;
    const stored = isFn(callee) ? [callee] : (this.values.get(place) ?? []);
    return stored.flatMap((value) => (value ? [this.soleValue(value)] : [])).filter(isFn);
  }

  resultOf(fn: Fn): number {
    return this.at(fn);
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
      case "FunctionExpression":
        return FUNCTION;
      case "Identifier":
        return this.ofName(node.name);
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
      case "ConditionalExpression":
        return this.of(node.consequent) | this.of(node.alternate);
      case "SequenceExpression":
        return this.of(node.expressions.at(-1));
      case "MemberExpression":
        return this.ofMember(node);
      case "NewExpression":
        return this.ofNew(node);
      case "CallExpression":
        return this.ofCall(node);
      default:
        return UNKNOWN;
    }
  }

  private ofName(name: string): number {
    if (name === "undefined") return NULLISH;
    if (name === "NaN") return NUMBER;
    if (name === "Infinity") return NUMBER | INFINITE;
    return this.at(name) | (this.values.has(name) && !isOpen(name) ? 0 : UNKNOWN);
  }

  private ofOperation(operator: string, left: t.Node, right: t.Node): number {
    if (operator !== "+") return COMPARISON.test(operator) ? BOOLEAN : NUMBER;
    const [first, second] = [this.of(left), this.of(right)];
    const mayAdd = (kinds: number): boolean => (kinds & ~STRING) !== 0;
    const sum = mayAdd(first) && mayAdd(second) ? NUMBER | ((first | second) & ~PRIMITIVE ? UNKNOWN : 0) : 0;
    return sum | ((first | second) & STRING);
  }

  private ofMember(node: t.MemberExpression): number {
    const name = propertyName(node);
    if (name === "length" || nameOf(node.object) === "Math") return NUMBER;
    if (nameOf(node.object) === "Number") return NUMBER | (/^(MAX_|POS|NEG)/.test(name ?? "") ? INFINITE : 0);
    if (name !== undefined) {
      // Unrelated objects share a name, so numbers there say that strings are no evidence.
      const stored = this.at(`.${name}`);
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
    return OBJECT | UNKNOWN | (this.values.has(".valueOf") || this.values.has(".toString") ? CONVERTIBLE : 0);
  }

  private ofCall(call: t.CallExpression): number {
    const { callee } = call;
    if (nameOf(callee) === "$slicedToArray") return this.of(call.arguments[0]);
    const results = this.calleesOf(call).reduce((kinds, fn) => kinds | this.at(fn), 0);
    if (!t.isMemberExpression(callee))
      return isFn(this.soleValue(callee))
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
    return (standard ?? UNKNOWN) | (this.values.has(`.${name}`) ? results | UNKNOWN : 0);
  }

  private noteValues(node: t.Node): void {
    const note = (place: string, value?: t.Node): void =>
      void (this.values.get(place)?.push(value) ?? this.values.set(place, [value]));
    const target = t.isObjectMember(node) ? node : targetOf(node);
    if (target)
      note(
        placeOf(target),
        t.isObjectProperty(node)
          ? node.value
          : t.isAssignmentExpression(node, { operator: "=" })
            ? node.right
            : undefined,
      );
    if (t.isFunctionDeclaration(node)) note(nameOf(node.id), node);
    if (isFn(node)) for (const param of node.params) note(nameOf(param));
  }

  private follow(node: t.Node, owner: Fn | t.Program): void {
    const target = targetOf(node);
    if (target) this.add(placeOf(target), this.of(node));
    else if (t.isObjectProperty(node)) this.add(placeOf(node), this.of(node.value));
    else if (t.isFunctionDeclaration(node)) this.add(nameOf(node.id), FUNCTION);
    else if (t.isCatchClause(node)) this.add(nameOf(node.param), UNKNOWN);
    else if (t.isReturnStatement(node) && isFn(owner)) this.add(owner, this.of(node.argument));
    if (!isCall(node)) return;
    for (const fn of this.calleesOf(node))
      fn.params.forEach((param, index) => this.add(nameOf(param), this.of(node.arguments[index])));
    const [callback] = node.arguments;
    const item = t.isFunctionExpression(callback)
      ? callback.params[propertyName(node.callee) === "reduce" ? 1 : 0]
      : undefined;
    if (item && t.isMemberExpression(node.callee) && this.canBe(node.callee.object, OF_STRINGS))
      this.add(nameOf(item), STRING);
  }

  private at(place: Place): number {
    return this.places.get(place) ?? 0;
  }

  private add(place: Place, kinds: number): void {
    const known = this.at(place);
    this.changed ||= (known | kinds) !== known;
    this.places.set(place, known | kinds);
  }
}

const nameOf = (node: t.Node | null | undefined): string => (t.isIdentifier(node) ? node.name : "");

const placeOf = (target: t.Node): string => nameOf(target) || `.${propertyName(target)}`;

/** The console, and code in strings, can reach a global that keeps its name. */
const isOpen = (name: string): boolean => !name.includes("$") || isKeptVariable(name);
