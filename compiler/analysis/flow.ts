/*
 * Which functions can each call reach? Functions and objects are followed through variables, parameters, results and
 * properties; properties of one name count as one place. What cannot be followed may be any stored function.
 */
import * as t from "@babel/types";
import { CALLING_BUILT_INS, BUILT_IN_METHODS, STANDARD_METHODS } from "./builtins";
import {
  isForwarded,
  isUninterruptible,
  LISTENERS,
  TIMERS,
  VIRTUAL_PIN_METHODS,
  isGlobalObject,
} from "./builtin-calls";
import type { Described } from "./descriptors";
import type { Analysis } from ".";
import { branchesOf } from "./origins";
import { Solver } from "./solver";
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
import { THROW_REFUSAL } from "../syntax/refusal";
import { bodyOf, isBuiltIn, type Owner } from "../syntax/variables";
import { marksOf } from "../syntax/marks";
import { ARRAY } from "./kinds";

export interface CallSite {
  call: Call;
  /** The app's functions that it may call directly. */
  targets: Fn[];
  /** The app's functions that a built-in, or `uninterruptible`, may call for it. */
  callbacks: Fn[];
  mayBeBuiltIn: boolean;
}

const ANY = "anything that is stored";
const CALLING_BUILT_IN = "a built-in such as forEach, taken from its object";
/** An object stands for all that one place in the source makes. */
type Holder = Fn | t.ObjectExpression | t.ArrayExpression | Call;
type Value = Holder | typeof ANY | typeof CALLING_BUILT_IN;

/** A variable's name, a property's name after a dot, a function for its result, or a holder's computed keys. */
type Place = string | Fn | symbol;
const STORED = "stored";
/** The functions that are stored under a computed key, and so perhaps under any name. */
const KEYED = "keyed";
/** The functions whose arguments do not line up with their parameters. */
const LOOSE = "loose";
/** It holds anything once an object that may turn up anywhere has been given anything under any name. */
const STRAY = "stray";
/** It holds anything once a getter has been picked from a table, as esbuild's exports are. */
const PICKED_GETTER = "picked getter";
/** A place that many values flow into holds "anything" instead. Otherwise a large library takes minutes. */
const MOST_VALUES = 16;

/** Built-ins whose result may be something that the app gave them. */
const HANDS_BACK = /^(Object|Array|Promise|JSON|global|globalThis)$/;

const isFunction = (value: Value): value is Fn => typeof value !== "string" && isFn(value);
const isArray = (value: Value): boolean =>
  typeof value !== "string" &&
  (t.isArrayExpression(value) || (t.isNewExpression(value) && isBuiltIn(value.callee, "Array")));
const mayBeDictionary = (value: Value): boolean => !isArray(value);

export class Flow extends Solver<Place, Value> {
  /** The functions that the firmware is given to call later. */
  readonly handlers = new Set<Fn>();
  private readonly keyedPlaces = new Map<Value, symbol>();
  /** Less those that the app replaces. */
  private readonly arrayMethods = new Set(Object.getOwnPropertyNames(Array.prototype));
  private readonly keys = new Map<string, boolean>();
  private readonly texts = new Set<string>();
  private readonly sites = new Map<Call, CallSite>();

  constructor(
    program: t.Program,
    private readonly known: Analysis,
    private readonly described: Described[],
  ) {
    super();
    for (const node of allNodes(program)) {
      if (t.isStringLiteral(node)) this.texts.add(node.value);
      const target = targetOf(node);
      const owner = t.isMemberExpression(target) && known.guessed.soleValue(target.object);
      if (owner && (known.guessed.canBe(owner, ARRAY) || t.matchesPattern(owner, "Array.prototype")))
        this.arrayMethods.delete(propertyName(target) ?? "");
    }
    for (const name of ["constructor", ...this.texts]) this.arrayMethods.delete(name);
    const steps = [
      ...[program, ...functionsIn(program)].flatMap((owner) =>
        ownNodes(bodyOf(owner)).map((node) => () => this.follow(node, owner)),
      ),
      ...described.map((property) => () => this.followDescribed(property)),
      () => {
        if ([ANY, ...this.at(STORED)].some((each) => this.keyedIn(each as Value).includes(ANY)))
          this.add(STRAY, [ANY]);
      },
    ];
    // A site is kept for one step only, since the solver has to see each step read its places.
    this.solve(steps.map((step) => () => (step(), this.sites.clear())));
  }

  /** The functions that an expression may give. */
  functionsOf(node: t.Node | null | undefined): Fn[] {
    return this.functions(this.valuesOf(node));
  }

  /** The same, without the guess that what cannot be followed may be any. */
  knownFunctionsOf(node: t.Node): Fn[] {
    return this.valuesOf(node).filter(isFunction);
  }

  /** The functions that are known to be stored under a property's name. */
  methodsNamed(name: string): Fn[] {
    return this.at(`.${name}`).filter(isFunction);
  }

  site(call: Call): CallSite {
    const known = this.sites.get(call);
    if (known) return known;
    const values = this.valuesOf(call.callee);
    if (isForwarded(call)) values.push(...this.valuesOf(receiverOf(call)), ...this.forwardedTwice(call));
    const targets = this.functions(values);
    const hasBuiltInName = BUILT_IN_METHODS.has(propertyName(call.callee) ?? "");
    const isUnknown = targets.length === 0 && (this.hasSettled || isBuiltIn(call.callee));
    const mayBeBuiltIn = !marksOf(call).isNeverBuiltIn && (hasBuiltInName || isUnknown);
    const site = { call, targets, callbacks: this.callbacksOf(call, mayBeBuiltIn, values), mayBeBuiltIn };
    this.sites.set(call, site);
    return site;
  }

  private callbacksOf(call: Call, mayBeBuiltIn: boolean, callees: Value[]): Fn[] {
    const { name } = this.known.guessed.builtInOf(call);
    const [first, second] = call.arguments;
    const pinMethod = isBuiltIn(call.callee) && VIRTUAL_PIN_METHODS.get(name);
    if (pinMethod)
      return this.valuesOf(first).some((pin) => pin !== ANY && mayBeDictionary(pin))
        ? this.methodsNamed(pinMethod)
        : [];
    if (isUninterruptible(call)) return this.functionsOf(first);
    if (!CALLING_BUILT_INS.has(name) || isForwarded(call))
      return callees.includes(CALLING_BUILT_IN)
        ? this.functions(
            call.arguments.slice(isForwarded(call) ? 1 : 0).flatMap((each) => this.valuesWithin(each)),
          )
        : [];
    if (!mayBeBuiltIn || name === "createCallback") return [];
    return this.functionsOf(
      name === "mapInPlace" ? call.arguments[2] : name.startsWith("replace") ? second : first,
    );
  }

  private keyedIn(holder: Value): Value[] {
    return this.at(this.keyedPlaceOf(holder));
  }

  private keyedPlaceOf(holder: Value): symbol {
    if (!this.keyedPlaces.has(holder)) this.keyedPlaces.set(holder, Symbol());
    return this.keyedPlaces.get(holder) as symbol;
  }

  private functions(values: Value[]): Fn[] {
    return [...new Set(values.includes(ANY) ? [...values, ...this.at(STORED)] : values)].filter(isFunction);
  }

  private loosen(fn: Fn): void {
    this.add(LOOSE, [fn]);
    for (const param of fn.params) this.add((param as t.Identifier).name, [ANY]);
  }

  private valuesWithin(node: t.Node): Value[] {
    return (t.isArrayExpression(node) ? node.elements : [node]).flatMap((each) => this.valuesOf(each));
  }

  private valuesOf(node: t.Node | null | undefined): Value[] {
    switch (node?.type) {
      case undefined:
        return [];
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ObjectMethod":
      case "ObjectExpression":
      case "ArrayExpression":
        return [node];
      case "Identifier":
        return this.at(node.name);
      case "ThisExpression":
        return [ANY];
      case "MemberExpression":
        return this.member(node);
      case "CallExpression":
      case "NewExpression":
        return this.result(node);
      default:
        return branchesOf(node as t.Node)?.flatMap((branch) => this.valuesOf(branch)) ?? [];
    }
  }

  private result(call: Call): Value[] {
    if (t.isIdentifier(call.callee, { name: THROW_REFUSAL })) return [];
    if (propertyName(call.callee) === "bind") return this.valuesOf(receiverOf(call));
    const { targets, callbacks, mayBeBuiltIn } = this.site(call);
    const results = [...new Set([...targets, ...callbacks].flatMap((fn) => this.at(fn)))];
    const { owner, name } = this.known.guessed.builtInOf(call);
    if (owner === "Object" && name === "create") return [call];
    if (t.isNewExpression(call)) return !mayBeBuiltIn || HANDS_BACK.test(name) ? [...results, call] : results;
    const builtIn = isBuiltIn(call.callee) ? name : isBuiltIn(receiverOf(call)) ? owner : undefined;
    return mayBeBuiltIn && (builtIn === undefined || HANDS_BACK.test(builtIn)) ? [...results, ANY] : results;
  }

  private member(node: t.MemberExpression): Value[] {
    const name = propertyName(node);
    if (name === undefined) {
      const mayNameBuiltIn =
        !this.known.guessed.isNumber(node.property) &&
        [...CALLING_BUILT_INS].some((each) => this.texts.has(each));
      return mayNameBuiltIn ? [ANY, CALLING_BUILT_IN] : [ANY];
    }
    if (isBuiltIn(node.object)) return this.at(placeOnBuiltIn(node.object, name));
    if (name === "prototype" || name === "__proto__") return [ANY];
    const receivers = this.valuesOf(node.object);
    // On an array, `push` is the built-in, whatever else in the app has a method of that name.
    if (this.arrayMethods.has(name) && this.areArrays(receivers))
      return CALLING_BUILT_INS.has(name) ? [CALLING_BUILT_IN] : [];
    const mayBeKey = !STANDARD_METHODS.has(name) || this.mayBeKey(node, name);
    const keyed = receivers.flatMap((each) => (!mayBeKey || each === ANY ? [] : this.keyedIn(each)));
    const values = [...new Set([...this.at(`.${name}`), ...keyed])];
    if (this.at(PICKED_GETTER).length)
      values.push(...this.methodsNamed(name).flatMap((fn) => (fn.params.length ? [] : this.at(fn))));
    if (CALLING_BUILT_INS.has(name)) values.push(CALLING_BUILT_IN);
    const isOfBuiltIns = BUILT_IN_METHODS.has(name) || STANDARD_METHODS.has(name);
    if (!mayBeKey || (isOfBuiltIns && !receivers.some(mayBeDictionary))) return values;
    values.push(...this.at(KEYED));
    if (!receivers.some(mayBeDictionary)) return values;
    // A name may have been given by a computed key, or by means that are not followed at all.
    const isSpelledOut = this.texts.has(name);
    const isUnexplained =
      !isOfBuiltIns &&
      !this.described.some((each) => each.name === name) &&
      this.known.proved.assignedTo(node).length === 0;
    const mayBeAnything = this.at(STRAY).length
      ? isUnexplained || (isOfBuiltIns && isSpelledOut)
      : isUnexplained && isSpelledOut;
    return mayBeAnything ? [...values, ANY] : values;
  }

  /** Could the app come by this name, to store something under it? It may join it from parts, or split it from a list. */
  private mayBeKey(member: t.Node, name: string): boolean {
    const isSource = (text: string): boolean =>
      text.includes(name) || (text.length > 2 && name.includes(text));
    if (!this.keys.has(name))
      this.keys.set(name, this.known.proved.assignedTo(member).length > 0 || [...this.texts].some(isSource));
    return this.keys.get(name)!;
  }

  private areArrays(values: Value[]): boolean {
    return values.length > 0 ? values.every(isArray) : !this.hasSettled;
  }

  private follow(node: t.Node, owner: Owner): void {
    if (t.isFunctionDeclaration(node) && node.id) this.add(node.id.name, [node]);
    else if (t.isAssignmentExpression(node, { operator: "=" })) this.store(node.left, node.right);
    else if (t.isObjectProperty(node)) this.storeNamed(node, this.valuesOf(node.value));
    else if (t.isReturnStatement(node) && isFn(owner)) this.add(owner, this.valuesOf(node.argument));
    else if (t.isThrowStatement(node)) this.add(STORED, this.valuesOf(node.argument));
    else if (t.isCatchClause(node) && t.isIdentifier(node.param)) this.add(node.param.name, [ANY]);
    else if (t.isArrayExpression(node)) this.add(STORED, this.valuesWithin(node));
    else if (isBuiltIn(node, "arguments") && isFn(owner)) this.loosen(owner);
    else if (isCall(node)) this.followCall(node);
  }

  /** `f.call.apply(f, …)`, as a spread in `super(…)` is lowered. */
  private forwardedTwice({ callee, arguments: [first] }: Call): Value[] {
    const inner = t.isMemberExpression(callee) ? propertyName(callee.object) : undefined;
    if (inner !== "call" && inner !== "apply") return [];
    const values = this.valuesOf(first);
    for (const fn of this.functions(values)) this.loosen(fn);
    return values;
  }

  private followCall(call: Call): void {
    const { targets, callbacks, mayBeBuiltIn } = this.site(call);
    const method = propertyName(call.callee);
    const receiver = this.valuesOf(receiverOf(call));
    const args = call.arguments.map((argument) => this.valuesOf(argument));
    if (t.isNewExpression(call)) this.add(".constructor", targets);
    if (t.isNewExpression(call) && targets.length) this.add(STORED, [call]);
    if (method === "apply" || (method === "bind" && args.length > 1))
      this.functions(receiver).forEach((fn) => this.loosen(fn));
    else if (method !== "call" && method !== "bind") this.add(STORED, receiver);
    if (isForwarded(call) || method === "bind") this.add(STORED, args[0] ?? []);
    if (targets.length && this.at(LOOSE).some((fn) => targets.includes(fn as Fn)))
      this.add(STORED, args.flat());
    const passed = method === "call" ? args.slice(1) : args;
    for (const fn of targets)
      fn.params.forEach((param, index) => this.add((param as t.Identifier).name, passed[index] ?? []));
    for (const fn of callbacks) this.handOver(fn);
    // What turns up from anywhere may be a built-in too, such as a promise's `resolve`.
    if (this.valuesOf(call.callee).includes(ANY)) this.add(STORED, args.flat());
    if (mayBeBuiltIn && !isUninterruptible(call)) this.followBuiltIn(call, args, callbacks);
  }

  /** A built-in may keep what it is given, as `push` does, or call it later with anything. */
  private followBuiltIn(call: Call, args: Value[][], callbacks: Fn[]): void {
    const { owner, name } = this.known.guessed.builtInOf(call);
    const isTimer = TIMERS.has(name) && !isForwarded(call);
    const kept = args
      .slice(isTimer ? 1 : 0)
      .flat()
      .filter((value) => !callbacks.includes(value as Fn));
    if (!isBuiltIn(call.callee) || isTimer || HANDS_BACK.test(name)) this.add(STORED, kept);
    if (name === "replaceWith") this.add(KEYED, kept.filter(isFunction));
    const listens = isTimer || LISTENERS.has(name);
    if (!listens && (STANDARD_METHODS.has(name) || HANDS_BACK.test(owner) || this.site(call).targets.length))
      return;
    const given = isTimer ? (args[0] ?? []) : args.slice(name === "on" ? 1 : 0).flat();
    for (const fn of listens ? this.functions(given) : given.filter(isFunction)) {
      if (!callbacks.includes(fn)) this.handlers.add(fn);
      if (!isTimer || args.length > 2) this.handOver(fn);
    }
  }

  private handOver(fn: Fn): void {
    this.loosen(fn);
    this.add(STORED, this.at(fn));
  }

  private followDescribed({ name, kind, value }: Described): void {
    const accessors = kind === "value" ? [] : this.knownFunctionsOf(value);
    const values = kind === "value" ? this.valuesOf(value) : accessors.flatMap((fn) => this.at(fn));
    for (const fn of accessors) this.loosen(fn);
    if (kind === "get" && this.valuesOf(value).includes(ANY)) this.add(PICKED_GETTER, [ANY]);
    this.add(STORED, values);
    if (name === undefined) this.storeKeyed(t.thisExpression(), values);
    else this.add(`.${name}`, values);
  }

  private store(target: t.Node, value: t.Node): void {
    const values = this.valuesOf(value);
    if (t.isIdentifier(target)) return this.add(target.name, values);
    if (!t.isMemberExpression(target) || propertyName(target) !== undefined)
      return this.storeNamed(target, values);
    this.add(STORED, values);
    // An index is no name, and `a[key] = b[key]` gives nothing a new one.
    const isCopy = t.isMemberExpression(value) && t.isNodesEquivalent(value.property, target.property);
    if (!isCopy && !this.known.guessed.isNumber(target.property)) this.storeKeyed(target.object, values);
  }

  private storeKeyed(object: t.Node, values: Value[]): void {
    const holders = this.valuesOf(object);
    for (const holder of holders.length ? holders : [ANY as Value]) {
      // Whatever is moved about in an array with an unknown index would else be taken for all its methods.
      const named = mayBeDictionary(holder) && holders.length ? values : values.filter(isFunction);
      this.add(this.keyedPlaceOf(holder), named);
    }
    if (!holders.length || holders.some(mayBeDictionary)) this.add(KEYED, values.filter(isFunction));
    if (isGlobalObject(object))
      for (const name of this.texts) if (!name.includes("$")) this.add(name, values.filter(isFunction));
  }

  private storeNamed(target: t.Node, values: Value[]): void {
    const name = propertyName(target);
    this.add(STORED, values);
    this.add(`.${name}`, values);
    if (name && t.isMemberExpression(target) && isBuiltIn(target.object))
      this.add(placeOnBuiltIn(target.object, name), values);
  }

  protected widen(values: Value[], known: ReadonlySet<Value>, place: Place): Value[] {
    const fresh = values.filter((value) => !known.has(value));
    const hasRoom = place === STORED || place === KEYED || known.size + fresh.length <= MOST_VALUES;
    if (hasRoom || values.length < 2 || fresh.length === 0) return fresh;
    this.add(STORED, fresh);
    return [ANY];
  }
}

const receiverOf = ({ callee }: Call): t.Node | undefined =>
  t.isMemberExpression(callee) ? callee.object : undefined;

function placeOnBuiltIn(owner: t.Identifier, name: string): Place {
  return isGlobalObject(owner) ? name : `${owner.name}.${name}`;
}
