/** Espruino's JSON passes over getters, replacers and revivers, indents in its own way, and reads 0.3 a little off. */
export const json = `
function $JSON_stringify(value) { if (typeof value !== "undefined" && typeof value !== "function") return JSON.stringify(value); }

function $stringify(value, replacer, gap) {
  gap = typeof gap === "number" ? " ".repeat(Math.max(0, Math.min(10, gap))) : typeof gap === "string" ? gap.substr(0, 10) : "";
  if (Array.isArray(replacer)) replacer = replacer.filter(function (key) { return typeof key === "string" || typeof key === "number"; }).map(function (key) { return "" + key; });
  return $textOf({ "": value }, "", replacer, gap, gap && "\\n", []);
}

function $textOf(holder, key, replacer, gap, indent, outer) {
  var value = holder[key], parts = [], keys, isList, part, i;
  if (value && typeof value.toJSON === "function") value = value.toJSON("" + key);
  if (typeof replacer === "function") value = replacer.call(holder, "" + key, value);
  if (typeof value !== "object" || !value) return $JSON_stringify(value);
  if (outer.indexOf(value) >= 0) throw new TypeError("Converting circular structure to JSON");
  outer.push(value);
  isList = $isBuiltIn(value);
  keys = isList ? value : Array.isArray(replacer) ? replacer : USES.hiddenProperties ? $ownKeys(value) : Object.keys(value);
  for (i = 0; i < keys.length; i++) {
    part = $textOf(value, isList ? i : keys[i], replacer, gap, indent + gap, outer);
    if (isList) parts.push(part || "null");
    else if (part && keys.indexOf(keys[i]) === i) parts.push(JSON.stringify(keys[i]) + (gap ? ": " : ":") + part);
  }
  outer.pop();
  part = parts.length ? indent + gap + parts.join("," + indent + gap) + indent : "";
  return isList ? "[" + part + "]" : "{" + part + "}";
}

function $JSON_parse(text) {
  var root = [JSON.parse(text)], pending = /\\d[.eE]/.test(text) ? [root] : [], holder;
  function visit(key, value) {
    typeof (value = holder[key]) === "number" ? value % 1 && (holder[key] = $nearestDecimal(value)) : typeof value === "object" && value && pending.push(value);
  }
  while (holder = pending.pop()) Object.keys(holder).forEach(visit);
  return root[0];
}

function $parseAndRevive(text, reviver) { return typeof reviver === "function" ? $revive({ "": $JSON_parse(text) }, "", reviver) : $JSON_parse(text); }

function $revive(holder, key, reviver) {
  var value = holder[key], keys = value && typeof value === "object" ? Object.keys(value) : [], revived, i;
  for (i = 0; i < keys.length; i++) {
    revived = $revive(value, keys[i], reviver);
    if (typeof revived === "undefined") delete value[keys[i]];
    else value[keys[i]] = revived;
  }
  return reviver.call(holder, key, value);
}
`;
