/** Finding names and fields. Scopes, objects and plain arrays are all linked lists, searched from the front. */
import { asIndex, basicClassOf, lengthOf, toFloat, toInt, typeName } from "./convert";
import { itemAt } from "./iteration";
import { isInteger, isSmallInteger } from "./numbers";
import type { Runtime } from "./runtime";
import type { Place, Scope } from "./scope";
import { textOf } from "./text";
import {
  Accessor,
  Callable,
  Cell,
  Fault,
  isObject,
  List,
  Pin,
  type Slot,
  Thing,
  Unknown,
  type Value,
} from "./values";
import { ARRAY_BUFFER, View } from "./views";

/** Undefined if there is no such variable. */
export function findVariable({ meter, globals }: Runtime, from: Scope, key: string): Place | undefined {
  let [scopes, names] = [0, 0];
  let place: Place | undefined;
  for (let scope = from; scope.parent && !place; scope = scope.parent) {
    const index = scope.names.indexOf(key);
    scopes++;
    names += index < 0 ? scope.names.length : index;
    if (index >= 0) place = { holder: undefined, key, fields: scope, index, found: scope.slots[index] };
  }
  meter.charge("scopeStep", scopes);
  meter.charge("nameStep", names);
  return place ?? globals.find(key);
}

/** Charges for `holder.key`. `step` is the price of passing one name. */
export function findField(runtime: Runtime, holder: Value, key: string, step = "nameStep"): Place {
  const { meter, globals } = runtime;
  if (holder === globals.object) {
    const global = globals.find(key);
    if (global) return global;
  }
  const place = locate(runtime, holder, key);
  if (!(holder instanceof Thing) || holder instanceof List) {
    const kind =
      holder instanceof View ? "ArrayBufferView" : holder instanceof List ? "Array" : textOrNumber(holder);
    if (holder instanceof List) meter.charge(step, holder.countBefore());
    if (kind === "String" && key === "length") meter.charge("passedChar", lengthOf(holder));
    if (!(holder instanceof Pin)) meter.charge(key === "length" ? `${kind} length` : `${kind} member`);
    else meter.charge("builtInField");
    globals.find(kind);
    globals.find("Object");
    return place;
  }
  for (let link: Value = holder; link instanceof Thing; link = link.proto) {
    const position = link === holder ? place.index : link.names.indexOf(key);
    meter.charge(step, position < 0 ? link.names.length : position);
    if (position >= 0) return (link === holder || meter.charge("inheritedField"), place);
    meter.charge("prototypeStep");
  }
  if (key === "prototype") return place;
  if (holder.builtIns?.has(key) || (holder.proto && place.found !== undefined)) meter.charge("builtInField");
  else {
    globals.find("Object");
    meter.charge(holder instanceof Callable ? "Function member" : "missingField");
  }
  return place;
}

function textOrNumber(value: Value): string {
  return basicClassOf(value) === "String" ? "String" : "Number";
}

/** Charges for `holder[index]`. */
export function findElement(runtime: Runtime, holder: Value, index: Value): Place {
  const { meter } = runtime;
  if (!isInteger(index)) meter.charge("textKey");
  const key = keyOf(runtime, index);
  if (typeof key === "string") return findField(runtime, holder, key, "textKeyStep");
  if (holder instanceof List) {
    if (key < 0) return findField(runtime, holder, String(key));
    meter.charge("elementStep", holder.countBefore(key));
    if (!(key in holder.items)) {
      meter.charge("newElement");
      findField(runtime, new List(), "");
    }
  } else if (holder instanceof View) meter.charge(holder.kind.isFloat ? "floatElement" : "typedElement");
  else if (basicClassOf(holder) === "String") {
    meter.charge("stringElement");
    meter.charge("passedChar", lengthOf(holder) + Math.max(0, Math.min(key, lengthOf(holder))));
  } else return findField(runtime, holder, String(key), "elementStep");
  return { holder, key, fields: undefined, index: -1, found: undefined };
}

export function keyOf(runtime: Runtime, index: Value): string | number {
  return isInteger(index) ? index | 0 : asIndex(textOf(runtime, index));
}

/** `holder.key`, for built-in functions. The search is not charged. */
export function fieldOf(runtime: Runtime, holder: Value, key: string): Value {
  return valueIn(runtime, locate(runtime, holder, key).found, holder);
}

export function exists({ holder, key, fields, found }: Place): boolean {
  if (typeof key === "string") return fields !== undefined || found !== undefined;
  return holder instanceof List ? key in holder.items : key >= 0 && key < lengthOf(holder);
}

export function read(runtime: Runtime, place: Place): Value {
  const { holder, key, fields, index } = place;
  const value =
    typeof key === "number"
      ? itemAt(holder, key)
      : valueIn(runtime, fields?.names[index] === key ? fields.slots[index] : place.found, holder);
  if (isSmallInteger(value)) runtime.meter.charge("smallRead");
  return value;
}

export function write(runtime: Runtime, place: Place, value: Value): void {
  const { holder, key, fields, index, found } = place;
  const isTyped = holder instanceof View && typeof key === "number";
  runtime.meter.charge(isTyped ? "typedWrite" : isSmallInteger(value) ? "smallWrite" : "blockWrite");
  if (typeof key === "number") {
    if (holder instanceof List) holder.items[key] = value;
    else if (holder instanceof View) writeItem(holder, key, value);
    else throw new Fault("Unable to assign value to non-reference String");
  } else if (fields?.constants?.has(key) || (holder instanceof List && key === "length")) {
    throw new Fault("Assignment to a constant", "TypeError");
  } else if (found instanceof Accessor && !isBuiltIn(found)) {
    if (found.setter instanceof Callable) runtime.callBack(found.setter, holder, [value]);
  } else if (fields?.names[index] === key) fields.slots[index] = value;
  else if (holder instanceof Thing) {
    if (key === "__proto__") holder.inheritFrom(value);
    else holder.put(key, value);
  } else if (!fields && basicClassOf(holder) !== "String") {
    throw new Fault(
      `Field or method "${key}" does not already exist, and can't create it on ${typeName(holder)}`,
    );
  }
}

export function writeItem(view: View, index: number, value: Value): void {
  view.set(index, view.kind.isFloat ? toFloat(value) : toInt(value));
}

/** Says whether there was something of the holder's own to delete. */
export function remove({ holder, key }: Place): boolean {
  if (typeof key === "string") return holder instanceof Thing && holder.remove(key);
  return holder instanceof List && key in holder.items && delete holder.items[key];
}

export function valueIn(runtime: Runtime, slot: Slot, holder: Value): Value {
  if (typeof slot !== "object") return slot;
  if (slot instanceof Cell) return slot.read();
  if (!(slot instanceof Accessor)) return slot;
  const { getter } = slot;
  if (!(getter instanceof Callable)) return undefined;
  return isBuiltIn(slot) ? getter.code.run(getter, holder, []) : runtime.callBack(getter, holder, []);
}

/** A property of the firmware's, such as `length`. An assignment hides it. */
export class BuiltInProperty extends Accessor {}

function isBuiltIn(accessor: Accessor): boolean {
  return accessor instanceof BuiltInProperty;
}

/** It becomes a field when it is first asked for. */
function prototypeOf(maker: Callable): Slot {
  if (!maker.names.includes("prototype"))
    maker.put("prototype", maker.builtIns?.get("prototype") ?? new Thing());
  return maker.own("prototype");
}

function locate(runtime: Runtime, holder: Value, key: string): Place {
  if (holder instanceof Thing) {
    if (key === "prototype" && holder instanceof Callable) prototypeOf(holder);
    const index = holder.names.indexOf(key);
    if (index >= 0) return { holder, key, fields: holder, index, found: holder.slots[index] };
  }
  return { holder, key, fields: undefined, index: -1, found: inherited(runtime, holder, key) };
}

/** What a program has put into a prototype comes first, and then what is built in. */
function inherited({ classes }: Runtime, holder: Value, key: string): Slot {
  const basic = basicClassOf(holder) ?? "Object";
  if (key === "__proto__")
    return (holder instanceof Thing ? holder.proto : undefined) ?? prototypeOf(classes.named(basic).maker);
  if (key === "prototype") return undefined;
  // A prototype is searched for text, which never equals a name that is a number.
  if (typeof asIndex(key) === "number") return holder instanceof Unknown ? new Unknown() : undefined;
  for (let link = isObject(holder) && holder.proto; link instanceof Thing; link = link.proto) {
    const index = link.names.indexOf(key);
    if (index >= 0) return link.slots[index];
  }
  const isView = holder instanceof View && holder.kind !== ARRAY_BUFFER;
  const family = isView ? "ArrayBufferView" : basic === "Pin" ? "Number" : basic;
  const [own, shared, all] = [classes.named(basic), classes.named(family), classes.named("Object")];
  // Only an object's first prototype is asked for built-in methods.
  const maker =
    isObject(holder) && holder.proto instanceof Thing ? holder.proto.own("constructor") : undefined;
  return (
    own.prototype.own(key) ??
    shared.prototype.own(key) ??
    all.prototype.own(key) ??
    (holder instanceof Thing ? holder.builtIns?.get(key) : undefined) ??
    (maker instanceof Callable ? maker.methods?.get(key) : undefined) ??
    own.methods.get(key) ??
    shared.methods.get(key) ??
    all.methods.get(key) ??
    (holder instanceof Unknown ? new Unknown() : undefined)
  );
}
