/** `$Owner_name` stands for `Owner.name`. */
export const statics = `
function $Array_from(source, convert, self) {
  var list = USES.collections && source.$live ? $toArray(source) : source, result = [], i;
  for (i = 0; i < $whole(list.length); i++) result.push(convert ? convert.call(self, list[i], i) : list[i]);
  return result;
}

function $Array_of() { return [].slice.call(arguments); }

function $Object_freeze(object) { return object; }

function $Object_is(a, b) { return $same(a, b) || a !== a && b !== b; }

function $Object_hasOwn(object, key) { return Object.prototype.hasOwnProperty.call(object, key); }

function $Object_fromEntries(entries) {
  var object = {}, i;
  entries = $toArray(entries);
  for (i = 0; i < entries.length; i++) object[entries[i][0]] = entries[i][1];
  return object;
}

function $ownKeys(object) {
  var keys = Object.keys(object);
  if (USES.hiddenProperties && Object.prototype.hasOwnProperty.call(object, "\\xffh")) keys = keys.filter(function (key) { return object["\\xffh"].indexOf(key) < 0; });
  return typeof object === "function" ? keys.filter(function (key) { return key !== "prototype"; }) : keys;
}

function $Object_values(object) { return $Object_entries(object).map(function (entry) { return entry[1]; }); }

function $Object_entries(object) {
  var entries = [];
  $ownKeys(object).forEach(function (key) { if (!$isGone(object, key)) entries.push([key, object[key]]); });
  return entries;
}

function $Object_assign(target) {
  for (var sources = arguments, i = 1, keys, j; i < sources.length; i++)
    for (keys = $ownKeys(sources[i] || {}), j = 0; j < keys.length; j++) target[keys[j]] = sources[i][keys[j]];
  return target;
}

function $Object_defineProperty(object, key, descriptor) {
  var has = Object.prototype.hasOwnProperty, hidden = has.call(object, "\\xffh") ? object["\\xffh"] : ["\\xffh"];
  if (descriptor.enumerable === undefined ? !has.call(object, key) : !descriptor.enumerable) object["\\xffh"] = hidden.concat("" + key);
  else if (descriptor.enumerable && hidden.length > 1) object["\\xffh"] = hidden.filter(function (each) { return each !== "" + key; });
  return Object.defineProperty(object, key, descriptor);
}

function $Object_defineProperties(object, members) {
  Object.keys(members || {}).forEach(function (key) { USES.hiddenProperties ? $Object_defineProperty(object, key, members[key]) : Object.defineProperty(object, key, members[key]); });
  return object;
}

function $Object_create(parent, members) { return $Object_defineProperties(Object.create(parent), members); }

function $classOf(value) {
  var name = typeof value;
  if (name === "object") name = !value ? "Null" : Array.isArray(value) ? "Array" : value instanceof Date ? "Date" : value instanceof RegExp ? "RegExp" : $isError(value) ? "Error"
    : USES.collections && value.$live ? value.$values ? "Map" : "Set" : USES.typedArrays && value.byteLength >= 0 ? $typedClassOf(value) : name;
  return "[object " + name[0].toUpperCase() + name.substr(1) + "]";
}

function $typedClassOf(value) {
  return "Uint8Array Int8Array Uint8ClampedArray Uint16Array Int16Array Uint32Array Int32Array Float32Array Float64Array ArrayBuffer DataView".split(" ")
    .find(function (name) { return value instanceof globalThis[name]; }) || "Object";
}

function $Object_toString() { return $classOf(this); }

function $Date_parse(text) { return Date.parse(text) || (/1969|1970/.test(text) ? 0 : NaN); }

function $timeOf(value) { return typeof value === "string" ? $Date_parse(value) : +value; }

function $inUTC(date) { return new Date(date.getTime() + date.getTimezoneOffset() * 60000); }

function $Date_UTC(year, month, day, hours, minutes, seconds, ms) {
  if (!isFinite(year - [].reduce.call(arguments, function (sum, part) { return sum - (part === undefined ? 0 : part); }, 0))) return NaN;
  year = $whole(year) + (year > -1 && year < 100 ? 1900 : 0) + Math.floor((month = $whole(month) - 2) / 12);
  month = (month % 12 + 12) % 12;
  day = year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400) + Math.floor((month * 153 + 2) / 5) + (day === undefined ? 1 : $whole(day)) - 719469;
  return ((day * 24 + $whole(hours)) * 60 + $whole(minutes)) * 60000 + $whole(seconds) * 1000 + $Math_trunc(ms || 0);
}
`;
