/** Putting built-in functions where a program finds them. */
import { toInt, typeName } from "../interpreter/convert";
import { itemsOf } from "../interpreter/iteration";
import { BuiltInCost } from "../interpreter/built-in-cost";
import { BuiltInProperty } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import {
  Callable,
  Fault,
  isNumeric,
  isObject,
  List,
  MOST_ITEMS,
  OutOfMemory,
  plain,
  type Slot,
  type Value,
} from "../interpreter/values";
import { View } from "../interpreter/views";

export type BuiltInCode = (this: Value, ...args: Value[]) => Value | void;

/** A getter makes a property whose value is worked out at each use. */
export type Members = Record<string, BuiltInCode | Value> & ThisType<Value>;

export interface ClassMembers {
  /** With `new` or without. */
  construct?: BuiltInCode;
  statics?: Members;
  methods?: Members;
}

/** A built-in function. It costs what the table says for `name`. */
export function builtIn(name: string, run: BuiltInCode): Callable {
  return new Callable({
    run: (_, self, args) => run.apply(self, args) as Value,
    parameters: [],
    cost: new BuiltInCost(name),
  });
}

export function install(target: Map<string, Slot>, owner: string, members: Members): void {
  for (const [key, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(members))) {
    const name = owner ? `${owner}.${key}` : key;
    if (get) target.set(key, new BuiltInProperty(builtIn(name, get)));
    else target.set(key, typeof value === "function" ? builtIn(name, value) : value);
  }
}

export function installGlobals(runtime: Runtime, members: Members): void {
  install(runtime.globals.builtIns, "", members);
}

/** Adds to a class or a library. A program can name it only if its board's firmware has it. */
export function installClass(runtime: Runtime, name: string, members: ClassMembers): void {
  const { maker, statics, methods } = runtime.classes.named(name);
  if (members.construct) maker.code = builtIn(name, members.construct).code;
  install(statics, name, members.statics ?? {});
  install(methods, name, members.methods ?? {});
}

/** What the instances of a class keep from the program. It is made at an instance's first use. */
export function privateState<State>(make: (instance: Value) => State): (instance: Value) => State {
  const states = new WeakMap<object, State>();
  return (instance) => {
    const key = instance as object;
    if (!states.has(key)) states.set(key, make(instance));
    return states.get(key)!;
  };
}

/** Espruino takes data as a number, a string, an array, `{ data, count }`, `{ callback }` or any nesting of these. */
export function bytesOf(runtime: Runtime, ...data: Value[]): Buffer {
  const bytes: number[] = [];
  const add = (part: Value): void => {
    part = plain(part);
    if (bytes.length > MOST_ITEMS) throw new OutOfMemory();
    if (isNumeric(part)) bytes.push(toInt(part));
    else if (typeof part === "string") for (const char of part) bytes.push(char.charCodeAt(0));
    else if (part instanceof List || part instanceof View) itemsOf(part).forEach(add);
    else if (!isObject(part))
      throw new Fault(`Expecting Number or iterable, got ${typeName(part)}`, "TypeError");
    else if (part.field("callback")) add(runtime.callBack(part.field("callback"), undefined, []) ?? "");
    else if (isNumeric(part.field("count")) && part.field("data") !== undefined) {
      for (let left = Math.min(toInt(part.field("count")), 2 * MOST_ITEMS); left > 0; left--)
        add(part.field("data"));
    } else {
      throw new Fault(
        "If specifying an object, it must be of the form {data : ..., count : N} or {callback : fn}",
        "TypeError",
      );
    }
  };
  data.forEach(add);
  return Buffer.from(bytes);
}

export function byteString(runtime: Runtime, ...data: Value[]): string {
  return bytesOf(runtime, ...data).toString("latin1");
}
