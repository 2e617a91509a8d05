/** `$Owner_name` stands for `Owner.name`. */
export const statics = `
function $Math_round(x) { return Math.floor(x + 0.5); }

function $Math_pow(base, exponent) {
  if (base % 1 !== 0 || exponent % 1 !== 0 || exponent < 0 || exponent > 1024) return Math.pow(base, exponent);
  for (var power = 1; exponent; exponent >>= 1) { if (exponent & 1) power *= base; base *= base; }
  return power;
}

function $Math_trunc(x) { return x < 0 ? Math.ceil(x) : Math.floor(x); }

function $Math_imul(a, b) { b |= 0; return ((a >>> 16) * b << 16) + (a & 65535) * b | 0; }

function $Math_fround(x) { return new Float32Array([x])[0]; }

function $logarithm(x, base) {
  var log = Math.log(x) / Math.log(base), whole = Math.floor(log + 0.5);
  return Math.abs(log - whole) < 1e-12 ? whole : log;
}

function $Math_log2(x) { return $logarithm(x, 2); }

function $Math_log10(x) { return $logarithm(x, 10); }

function $Math_clz32(x) { return x >>> 0 ? 32 - (x >>> 0).toString(2).length : 32; }

function $Math_hypot() {
  for (var sum = 0, i = 0; i < arguments.length; i++) sum += arguments[i] * arguments[i];
  return Math.sqrt(sum);
}

function $Math_tanh(x) { return 1 - 2 / (Math.exp(2 * x) + 1); }

function $Number_isFinite(x) { return typeof x === "number" && isFinite(x); }

function $Number_isNaN(x) { return typeof x === "number" && isNaN(x); }

function $Number_isInteger(x) { return $Number_isFinite(x) && Math.floor(x) === x; }

function $Number_isSafeInteger(x) { return $Number_isInteger(x) && Math.abs(x) < 9007199254740992; }

function $Array_from(source, convert) {
  var list = typeof source === "object" && !source.$list ? source : $toArray(source), result = [], i;
  for (i = 0; i < list.length; i++) result.push(convert ? convert(list[i], i) : list[i]);
  return result;
}

function $Array_of() { return [].slice.call(arguments); }

function $Object_freeze(object) { return object; }

function $Object_hasOwn(object, key) { return Object.prototype.hasOwnProperty.call(object, key); }

function $Object_fromEntries(entries) {
  var object = {}, i;
  entries = $toArray(entries);
  for (i = 0; i < entries.length; i++) object[entries[i][0]] = entries[i][1];
  return object;
}
`;
