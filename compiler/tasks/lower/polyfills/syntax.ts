/** What lowered syntax calls. */
export const syntaxHelpers = `
function $inherits(Child, Parent) {
  Object.keys(Parent).forEach(function (key) { if (key !== "prototype") Child[key] = Parent[key]; });
  Child.prototype = Object.create(Parent.prototype);
  Child.prototype.constructor = Child;
}

function $createClass(Class, members, statics) {
  if (members) members.forEach(function (member) { Object.defineProperty(Class.prototype, member.key, member); });
  if (statics) statics.forEach(function (member) { Object.defineProperty(Class, member.key, member); });
}

function $wrapNativeSuper(Native) {
  function Base(message) { this.message = message === undefined ? "" : message; this.stack = new Error().stack; }
  Base.prototype = Object.create(Native.prototype);
  Base.prototype.name = "Error";
  Base.prototype.toString = function () { return this.name + ": " + this.message; };
  return Base;
}

function $construct(Class, args) {
  return args.length < 4 ? new Class(args[0], args[1], args[2]) : new Class(args[0], args[1], args[2], args[3], args[4], args[5], args[6], args[7]);
}

function $objectWithoutPropertiesLoose(source, taken) {
  var rest = Object.assign({}, source);
  for (var i = 0; i < taken.length; i++) delete rest[taken[i]];
  return rest;
}

function $objectDestructuringEmpty() {}

function $possibleConstructorReturn(self, result) { return result || self; }

function $defineAccessor(kind, object, key, accessor) {
  var descriptor = { configurable: true, enumerable: true };
  descriptor[kind] = accessor;
  return Object.defineProperty(object, key, descriptor);
}

function $toPropertyKey(key) { return "" + key; }

function $taggedTemplateLiteralLoose(texts, raw) { texts.raw = raw || texts.slice(); return texts; }

function $arrayLikeToArray(list) { return list.slice(); }

function $toArray(list) {
  if (typeof list === "string") return list.split("");
  if (Array.isArray(list)) return list;
  return list.$list ? list.$list() : [].slice.call(list);
}

function $keysIn(object) {
  var keys = Object.keys(object || {}), inherited, i;
  while (object && typeof object === "object" && (object = object.__proto__) && !object.hasOwnProperty("constructor")) {
    inherited = Object.keys(object);
    for (i = 0; i < inherited.length; i++) if (keys.indexOf(inherited[i]) < 0) keys.push(inherited[i]);
  }
  return keys;
}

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
