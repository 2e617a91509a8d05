/*
 * Which functions can each call reach? Functions are followed through variables, parameters, results and
 * properties; properties of one name count as one place. What cannot be followed may be any stored function.
 */
import * as t from "@babel/types";
import { CALLING_NATIVES, NATIVE_METHODS } from "../builtins";
import { type Call, type Fn, isCall, isFn, propertyName } from "../syntax/tree";
import { isNative, type Owner } from "../syntax/variables";

export interface CallSite {
  call: Call;
  /** The app's functions that it may call directly. */
  targets: Fn[];
  /** The app's functions that a native, or `uninterruptible`, may call for it. */
  callbacks: Fn[];
  mayBeNative: boolean;
}

export const ANY = "any stored function";
type Value = Fn | typeof ANY;

const STORED = "stored";
/** Stored under a computed key, and so perhaps under any name. */
const KEYED = "keyed";

export const isUninterruptible = (call: Call): boolean =>
  t.isIdentifier(call.callee, { name: "$uninterruptible" });

/** A place is a variable's name, a property's name after a dot, or a function, which stands for its result. */
type Place = string | Fn;

function placeOnNative({ name: owner }: t.Identifier, name: string): Place {
  return owner === "global" || owner === "globalThis" ? name : `${owner}.${name}`;
}

export class Flow {
  changed = false;
  private readonly places = new Map<Place, Set<Value>>();
  /** Functions whose arguments do not line up with their parameters. */
  private readonly loose = new Set<Fn>();

  at(place: Place): Value[] {
    return [...(this.places.get(place) ?? [])];
  }

  functions(values: Value[]): Fn[] {
    return [...new Set(values.includes(ANY) ? [...values, ...this.at(STORED)] : values)].filter(
      (value) => value !== ANY,
    );
  }

  loosen(fn: Fn): void {
    this.changed ||= !this.loose.has(fn);
    this.loose.add(fn);
    for (const param of fn.params) this.add((param as t.Identifier).name, [ANY]);
  }

  valuesOf(node: t.Node | null | undefined): Value[] {
    switch (node?.type) {
      case "FunctionExpression":
        return [node];
      case "Identifier":
        return this.at(node.name);
      case "ThisExpression":
        return [ANY];
      case "MemberExpression":
        return this.member(node);
      case "AssignmentExpression":
        return this.valuesOf(node.right);
      case "SequenceExpression":
        return this.valuesOf(node.expressions.at(-1));
      case "LogicalExpression":
        return [...this.valuesOf(node.left), ...this.valuesOf(node.right)];
      case "ConditionalExpression":
        return [...this.valuesOf(node.consequent), ...this.valuesOf(node.alternate)];
      case "CallExpression":
      case "NewExpression": {
        if (t.isMemberExpression(node.callee) && propertyName(node.callee) === "bind")
          return this.valuesOf(node.callee.object);
        const { targets, callbacks, mayBeNative } = this.site(node);
        const results = [...targets, ...callbacks].flatMap((fn) => this.at(fn));
        return mayBeNative && !isNative(node.callee) ? [...results, ANY] : results;
      }
      default:
        return [];
    }
  }

  site(call: Call): CallSite {
    const { callee } = call;
    const method = propertyName(callee);
    const receiver = t.isMemberExpression(callee) ? callee.object : undefined;
    const values = this.valuesOf(callee);
    const isForwarded = method === "call" || method === "apply";
    if (isForwarded) values.push(...this.valuesOf(receiver), ...this.forwardedTwice(call));
    const targets = this.functions(values);
    const mayBeNative =
      !call.extra?.neverNative && (targets.length === 0 || NATIVE_METHODS.has(method ?? ""));
    const native =
      (isForwarded && receiver ? propertyName(receiver) : method) ?? (isNative(callee) ? callee.name : "");
    const callsBack = isUninterruptible(call) || (mayBeNative && CALLING_NATIVES.has(native));
    const handed =
      isForwarded || native === "mapInPlace" || native === "createCallback"
        ? call.arguments.slice(-1)
        : [call.arguments[native.startsWith("replace") ? 1 : 0]];
    const callbacks = callsBack ? this.functions(handed.flatMap((argument) => this.valuesOf(argument))) : [];
    return { call, targets, callbacks, mayBeNative };
  }

  follow(node: t.Node, owner: Owner): void {
    if (t.isFunctionDeclaration(node) && node.id) this.add(node.id.name, [node]);
    else if (t.isAssignmentExpression(node)) this.store(node.left, this.valuesOf(node.right));
    else if (t.isObjectProperty(node)) this.store(node, this.valuesOf(node.value));
    else if (t.isObjectMethod(node)) this.storeAccessor(node);
    else if (t.isReturnStatement(node) && isFn(owner)) this.add(owner, this.valuesOf(node.argument));
    else if (t.isThrowStatement(node)) this.add(STORED, this.valuesOf(node.argument));
    else if (t.isCatchClause(node) && t.isIdentifier(node.param)) this.add(node.param.name, [ANY]);
    else if (t.isArrayExpression(node))
      for (const item of node.elements) this.add(STORED, this.valuesOf(item));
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
    const { targets, callbacks, mayBeNative } = this.site(call);
    const method = propertyName(call.callee);
    const receiver = t.isMemberExpression(call.callee) ? this.valuesOf(call.callee.object) : [];
    const args = call.arguments.map((argument) => this.valuesOf(argument));
    if (t.isNewExpression(call)) this.add(".constructor", targets);
    if (method === "apply" || (method === "bind" && args.length > 1))
      this.functions(receiver).forEach((fn) => this.loosen(fn));
    else if (method !== "call" && method !== "bind") this.add(STORED, receiver);
    for (const fn of targets) {
      if (this.loose.has(fn)) this.add(STORED, args.flat());
      const passed = method === "call" ? args.slice(1) : args;
      fn.params.forEach((param, index) => this.add((param as t.Identifier).name, passed[index] ?? []));
    }
    for (const fn of callbacks) {
      this.loosen(fn);
      this.add(STORED, this.at(fn));
    }
    // A native may keep what it is given, as push does, or call it later with anything.
    const kept = mayBeNative
      ? args.flat().filter((value) => value === ANY || !callbacks.includes(value))
      : [];
    if (!isNative(call.callee) || call.callee.name === "Array") this.add(STORED, kept);
  }

  private member(node: t.MemberExpression): Value[] {
    const name = propertyName(node);
    if (name === undefined) return [ANY];
    const named = this.at(`.${name}`);
    if (isNative(node.object)) return this.at(placeOnNative(node.object, name));
    if (NATIVE_METHODS.has(name)) return named;
    // A name that is never stored to may still have come from a descriptor or a computed key.
    return this.places.has(`.${name}`)
      ? [...named, ...this.at(KEYED)]
      : [...this.at(KEYED), ...this.at(".value"), ...this.getterResults()];
  }

  private getterResults(): Value[] {
    return this.at(".get").flatMap((getter) => (getter === ANY ? [] : this.at(getter)));
  }

  private storeAccessor(accessor: t.ObjectMethod): void {
    this.loosen(accessor);
    this.store(accessor, this.at(accessor));
  }

  private store(target: t.Node, values: Value[]): void {
    if (t.isIdentifier(target)) return this.add(target.name, values);
    const name = propertyName(target);
    this.add(STORED, values);
    // Copying a[i] to b[j] is common, and would otherwise make every method call reach every function.
    if (name === undefined)
      this.add(
        KEYED,
        values.filter((value) => value !== ANY),
      );
    else this.add(`.${name}`, values);
    if (name && t.isMemberExpression(target) && isNative(target.object))
      this.add(placeOnNative(target.object, name), values);
  }

  private add(place: Place, values: Value[]): void {
    if (values.length === 0) return;
    const known = this.places.get(place) ?? new Set();
    const before = known.size;
    for (const value of values) known.add(value);
    this.places.set(place, known);
    this.changed ||= known.size > before;
  }
}
