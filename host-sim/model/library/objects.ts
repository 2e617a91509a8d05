import { asIndex, basicClassOf, isTruthy, lengthOf, toFloat, typeName } from "../interpreter/convert";
import { indexesOf, itemAt, itemsOf } from "../interpreter/iteration";
import { isInteger, numberText } from "../interpreter/numbers";
import { fieldOf, keyOf, valueIn } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import { convertToText, textOf } from "../interpreter/text";
import {
  Accessor,
  Callable,
  Fault,
  isHidden,
  isNumeric,
  isObject,
  List,
  objectOf,
  type Slot,
  Thing,
  type Value,
} from "../interpreter/values";
import { installClass, installGlobals, type BuiltInCode } from "./install";

const ERROR_CLASSES = ["Error", "TypeError", "SyntaxError", "ReferenceError", "InternalError"];

export function installObjects(runtime: Runtime): void {
  const { meter, classes, globals } = runtime;
  const valueAt = (holder: Value, name: string): Value => {
    const key = asIndex(name);
    return typeof key === "number" && !isObject(holder)
      ? itemAt(holder, key)
      : fieldOf(runtime, holder, name);
  };
  const chargeSearch = ({ names }: Thing, name: string): void =>
    meter.charge("textKeyStep", names.includes(name) ? names.indexOf(name) : names.length);
  const hasOwn = (holder: Value, index: Value): boolean => {
    const key = keyOf(runtime, index);
    if (!(holder instanceof Thing)) return false;
    if (holder instanceof List && typeof key === "number") return key in holder.items;
    chargeSearch(holder, String(key));
    return holder.names.includes(String(key)) || Boolean(holder.builtIns?.has(String(key)));
  };
  const allNames = (holder: Value): string[] => {
    const maker = holder instanceof Thing ? holder.own("constructor") : undefined;
    const builtIns =
      maker instanceof Callable ? maker.methods : holder instanceof Thing ? holder.builtIns : undefined;
    const length = holder instanceof List || typeof holder === "string" ? ["length"] : [];
    return [...new Set([...keysOf(holder), ...[...(builtIns?.keys() ?? [])].sort(), ...length])];
  };
  const describe = (holder: Value, index: Value): Value => {
    if (!hasOwn(holder, index) || !(holder instanceof Thing)) return undefined;
    const name = textOf(runtime, index);
    const slot = holder.own(name);
    return objectOf({
      writable: !holder.constants?.has(name),
      enumerable: !isHidden(name),
      configurable: holder.names.includes(name) || !holder.builtIns?.has(name),
      ...(slot instanceof Accessor
        ? { get: slot.getter, set: slot.setter }
        : { value: valueAt(holder, name) }),
    });
  };
  const define = (holder: Value, index: Value, description: Value): Value => {
    if (!(holder instanceof Thing))
      throw new Fault(`First argument must be Object, Function or Array, got ${typeName(holder)}`);
    if (!isObject(description))
      throw new Fault(`Property description must be Object, got ${typeName(description)}`);
    const [getter, setter, value] = ["get", "set", "value"].map((name) => description.field(name));
    const key = keyOf(runtime, index);
    const slot: Slot = getter === undefined && setter === undefined ? value : new Accessor(getter, setter);
    if (holder instanceof List && typeof key === "number") {
      if (slot instanceof Accessor) runtime.host.notModelled("a getter or a setter at an array's index");
      holder.items[key] = value;
    } else if (key === "__proto__") holder.inheritFrom(value);
    else {
      const isNew = !holder.names.includes(String(key));
      holder.put(String(key), slot);
      if (isNew && !isTruthy(description.field("writable") ?? true))
        (holder.constants ??= new Set()).add(String(key));
    }
    return holder;
  };

  installGlobals(runtime, { global: globals.object, globalThis: globals.object });
  installClass(runtime, "Object", {
    construct: (value) => (basicClassOf(value) ? value : new Thing()),
    statics: {
      keys: (holder) => new List(keysOf(holder)),
      values: (holder) => new List(keysOf(holder).map((name) => valueAt(holder, name))),
      entries: (holder) => new List(keysOf(holder).map((name) => new List([name, valueAt(holder, name)]))),
      getOwnPropertyNames: (holder) => new List(allNames(holder)),
      getOwnPropertyDescriptor: describe,
      getOwnPropertyDescriptors(holder) {
        if (!(holder instanceof Thing))
          throw new Fault(`First argument must be Object, got ${typeName(holder)}`, "TypeError");
        const names = allNames(holder);
        return new Thing(
          names,
          names.map((name) => describe(holder, name)),
        );
      },
      defineProperty: define,
      defineProperties(holder, descriptions) {
        if (!isObject(holder)) throw new Fault(`First argument must be Object, got ${typeName(holder)}`);
        if (!isObject(descriptions))
          throw new Fault(`Second argument must be Object, got ${typeName(descriptions)}`);
        for (const name of descriptions.names) define(holder, name, descriptions.field(name));
        return holder;
      },
      fromEntries(entries) {
        if (!(entries instanceof List)) return undefined;
        const object = new Thing();
        for (const entry of itemsOf(entries)) {
          if (entry instanceof List && typeof entry.items[0] === "string")
            object.put(entry.items[0], entry.items[1]);
        }
        return object;
      },
      create(proto, descriptions) {
        if (!isObject(proto) && proto !== null)
          throw new Fault(`Object prototype may only be an Object or null: ${typeName(proto)}`, "TypeError");
        if (isObject(descriptions)) throw new Fault("propertiesObject is not supported yet");
        return Object.assign(new Thing(), { proto: proto ?? undefined });
      },
      getPrototypeOf: (holder) => (basicClassOf(holder) ? fieldOf(runtime, holder, "__proto__") : undefined),
      setPrototypeOf(holder, proto) {
        if (!(holder instanceof Thing) || holder instanceof List)
          throw new Fault("Can't extend undefined", "TypeError");
        holder.inheritFrom(proto);
        return holder;
      },
      assign(...objects) {
        const [target, ...sources] = objects
          .filter((each) => each !== undefined && each !== null)
          .map((each) => {
            if (!isObject(each)) throw new Fault(`Expecting Object, got ${typeName(each)}`, "TypeError");
            return each;
          });
        for (const source of sources) {
          for (const name of source.names.filter((each) => !isHidden(each))) {
            meter.charge("assignedField");
            chargeSearch(target, name);
            target.put(name, valueIn(runtime, source.own(name), source));
          }
        }
        return target;
      },
    },
    methods: {
      get length() {
        const holder = this as Value;
        if (holder instanceof Callable) return holder.code.parameters.length;
        return isObject(holder) || isNumeric(holder) ? undefined : lengthOf(holder);
      },
      clone() {
        return copyOf(this);
      },
    },
  });
  // As a list, since TypeScript would hold these names to the types of its own `Object`.
  const conversions: [string, BuiltInCode][] = [
    [
      "valueOf",
      function () {
        return this;
      },
    ],
    [
      "hasOwnProperty",
      function (index) {
        return hasOwn(this, index);
      },
    ],
    [
      "toString",
      function (radix) {
        const hasRadix = isNumeric(this) && isInteger(radix) && radix >= 2 && radix <= 36;
        return hasRadix ? numberText(toFloat(this), radix) : convertToText(runtime, this);
      },
    ],
  ];
  installClass(runtime, "Object", { methods: Object.fromEntries(conversions) });
  installClass(runtime, "Boolean", { construct: isTruthy });
  classes.methodsOf("Array").set("toString", classes.methodsOf("Object").get("toString"));
  for (const name of ["Array", "String"])
    classes.methodsOf(name).set("length", classes.methodsOf("Object").get("length"));
}

/** Unlike a loop, this lists `constructor`. */
function keysOf(holder: Value): string[] {
  const indexes = isObject(holder) || holder instanceof Callable ? [] : [...indexesOf(holder)].map(String);
  return [...indexes, ...(holder instanceof Thing ? holder.names.filter((name) => name[0] !== "\xff") : [])];
}

function copyOf(value: Value): Value {
  if (!(value instanceof Thing)) return value;
  const copy =
    value instanceof List
      ? new List(value.items.slice())
      : value instanceof Callable
        ? new Callable(value.code, value.scope)
        : new Thing();
  value.names.forEach((name, index) => copy.put(name, value.slots[index]));
  return Object.assign(copy, { proto: value.proto });
}

/** No class of error inherits from another. */
export function installErrors(runtime: Runtime): void {
  for (const type of ERROR_CLASSES) {
    installClass(runtime, type, {
      construct: (message) => runtime.error(type, message === undefined ? message : textOf(runtime, message)),
      methods: {
        toString() {
          const [name = "Error", message] = ["type", "message"].map((key) => (this as Thing).field(key));
          return textOf(runtime, name) + (message === undefined ? "" : `: ${textOf(runtime, message)}`);
        },
      },
    });
  }
}
