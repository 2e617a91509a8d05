/** What lowered syntax calls. */
export const syntaxHelpers = `
function $inherits(Child, Parent) {
  Object.keys(Parent || {}).forEach(function (key) { if (key !== "prototype") USES.staticState ? $inheritStatic(Child, Parent, key) : Child[key] = Parent[key]; });
  Child.prototype = Object.create(Parent && Parent.prototype);
  Child.prototype.constructor = Child;
}

function $inheritStatic(Child, Parent, key) {
  var member = Object.getOwnPropertyDescriptor(Parent, key);
  if (!member.get && !member.set && typeof member.value !== "function") member = {
    configurable: true, enumerable: true,
    get: function () { return Parent[key]; },
    set: function (value) { delete this[key]; this[key] = value; }
  };
  Object.defineProperty(Child, key, member);
}

function $accessorOf(home, key) {
  for (var next; !Object.prototype.hasOwnProperty.call(home, key); home = next) if (typeof home !== "object" || !(next = home.__proto__) || [home].indexOf(next) === 0) return {};
  return Object.getOwnPropertyDescriptor(home, key);
}

function $superGet(home, key, self) { var getter = $accessorOf(home, key).get; return getter ? getter.call(self) : home[key]; }

function $superPlace(home, key, self) {
  return {
    get value() { return $superGet(home, key, self); },
    set value(value) {
      var setter = $accessorOf(home, key).set;
      if (setter) setter.call(self, value);
      else Object.defineProperty(self, key, { value: value, writable: true, enumerable: true, configurable: true });
    }
  };
}

function $getPrototypeOf(object) { return object.__proto__; }

function $createClass(Class, members, statics) {
  if (members) members.forEach(function (member) { $defineMember(Class.prototype, member, false); });
  if (statics) statics.forEach(function (member) { $defineMember(Class, member, true); });
}

function $defineMember(holder, member, isStatic) {
  if (USES.computedAccessors && !("value" in member)) member = Object.assign({}, Object.getOwnPropertyDescriptor(holder, member.key), member);
  member.configurable = true;
  member.enumerable = isStatic;
  Object.defineProperty(holder, member.key, member);
}

function $hideMembers(Class) { Class.prototype["\\xffh"] = Object.keys(Class.prototype).concat("\\xffh"); }

function $wrapNativeSuper(Native) {
  function Base(message) {
    if (!(this instanceof Base)) return new Base(message);
    this.message = message === undefined ? "" : String(message);
    this.stack = new Error().stack;
  }
  Base.prototype = Object.create(Native.prototype);
  Base.prototype.name = new Native().type || Native.prototype.name;
  Base.prototype.toString = function () { return this.message ? this.name + ": " + this.message : this.name; };
  return Base;
}

function $construct(Class, args) {
  var self = Object.create(Class.prototype), result;
  Class.prototype.constructor = Class;
  result = Class.apply(self, args);
  return $possibleConstructorReturn(self, result);
}

function $objectWithoutPropertiesLoose(source, taken) {
  for (var rest = {}, keys = USES.hiddenProperties ? $ownKeys(source) : Object.keys(source), i = 0; i < keys.length; i++) if (taken.indexOf(keys[i]) < 0) rest[keys[i]] = source[keys[i]];
  return rest;
}

function $objectDestructuringEmpty() {}

function $possibleConstructorReturn(self, result) { return result && typeof result === "object" || typeof result === "function" ? result : self; }

function $defineAccessor(kind, object, key, accessor) {
  var known = Object.getOwnPropertyDescriptor(object, key) || {}, descriptor = { configurable: true, enumerable: true, get: known.get, set: known.set };
  descriptor[kind] = accessor;
  return Object.defineProperty(object, key, descriptor);
}

function $toPropertyKey(key) { return String(key); }

function $taggedTemplateLiteralLoose(texts, raw) { texts.raw = raw || texts.slice(); return texts; }

function $toConsumableArray(list) { return Array.isArray(list) ? list.slice() : $toArray(list); }

function $toArray(list) {
  if (typeof list === "string") return list.split("");
  if (Array.isArray(list)) return list;
  if (USES.collections && list.$live) return list.$values ? $entriesOf(list) : $withoutHoles(list.$keys);
  return [].slice.call(list);
}

function $asArray(list) {
  if ($isBuiltIn(list) && list.length >= 0) return $toArray(list);
  for (var items = new Array(Math.max(0, $whole(list.length))), i = 0; i < items.length; i++) if (i in list) items[i] = list[i];
  return items;
}

function $writeBack(list, items) {
  if (Array.isArray(list)) return;
  for (var i = Math.max(items.length, $whole(list.length)); i-- > 0; ) if (i in items) list[i] = items[i]; else delete list[i];
  if (!$isBuiltIn(list)) list.length = items.length;
}

function $withIndices(list) { return typeof list === "string" ? list.split("") : list; }

function $indexed(list) { return $isBuiltIn(list) ? list : $asArray(list); }

function $equal(a, b) { return typeof a === "object" && typeof b === "object" ? $same(a, b) : $summand(a) == $summand(b); }

function $summand(value) { return value instanceof Date ? value.toString() : $primitive(value); }

function $same(a, b) {
  if (typeof a !== "object" || typeof b !== "object") return typeof a === typeof b && a === b;
  return USES.typedArrays && a && b && a.byteLength >= 0 ? E.getAddressOf(a) === E.getAddressOf(b) : [a].indexOf(b) === 0;
}

function $keysIn(object) {
  var keys = $ownKeys(object || {}), hidden = ["constructor"], next;
  while (USES.inheritance && object && typeof object === "object" && (next = object.__proto__) && [object].indexOf(next)) {
    object = next;
    if (Object.prototype.hasOwnProperty.call(object, "\\xffh")) hidden = hidden.concat(object["\\xffh"]);
    Object.keys(object).forEach(function (key) { if (hidden.indexOf(key) < 0 && keys.indexOf(key) < 0) keys.push(key); });
  }
  return keys;
}

function $isGone(object, key) { return typeof object !== "string" && !(key in object); }

function $runsOf(tasks) { return tasks.map(function (task) { return task.run.bind(task); }); }

function $lastJobWasKilled() { return $C; }

function $isBuiltIn(value) { return typeof value !== "object" || Array.isArray(value) || value.byteOffset >= 0; }

function $setLength(list, length) {
  if (!Array.isArray(list)) list.length = length;
  else if (length > list.length) list[length - 1] = undefined;
  else list.splice(length, list.length);
  return length;
}

function $isError(value) {
  return value instanceof Error || value instanceof TypeError || value instanceof SyntaxError || value instanceof ReferenceError;
}

var $errorNames = (Error.prototype.name = "Error", TypeError.prototype.name = "TypeError",
  SyntaxError.prototype.name = "SyntaxError", ReferenceError.prototype.name = "ReferenceError");

var $RangeError = $wrapNativeSuper(Error);
$RangeError.prototype.name = "RangeError";
`;

/** Espruino's `apply` takes 256 arguments at most. These stand for it where a longer list makes sense. */
export const longCalls = `
function $partsOf(list) {
  for (var parts = [], i = 0; i < list.length; i += 200) parts.push(list.subarray ? list.subarray(i, Math.min(i + 200, list.length)) : list.slice(i, i + 200));
  return parts;
}

function $apply_extreme(pick, list) {
  return pick.apply(null, list.length > 200 ? $partsOf(list).map(function (part) { return pick.apply(null, part); }) : list);
}

function $apply_fromCharCode(convert, list) {
  return list.length > 200 ? $partsOf(list).map(function (part) { return convert.apply(null, part); }).join("") : convert.apply(null, list);
}

function $apply_push(list, items) {
  if (items.length <= 200) return list.push.apply(list, items);
  for (var parts = $partsOf(items); parts.length; ) list.push.apply(list, parts.shift());
  return list.length;
}

function $apply_unshift(list, items) {
  if (items.length <= 200) return list.unshift.apply(list, items);
  for (var parts = $partsOf(items); parts.length; ) list.unshift.apply(list, parts.pop());
  return list.length;
}

function $apply_splice(list, given) {
  if (given.length <= 200) return list.splice.apply(list, given);
  for (var start = $indexIn(list, given[0]), removed = list.splice(start, given[1]), parts = $partsOf(given.slice(2)); parts.length; ) list.splice.apply(list, [start, 0].concat(parts.pop()));
  return removed;
}

function $apply_concat(list, items) {
  for (var parts = $partsOf(items), result = list.slice(); parts.length; ) result = result.concat.apply(result, typeof list === "string" ? parts.shift() : parts.shift().map($asItem));
  return result;
}
`;
