/**
 * Between numbers and text. Espruino takes a leading zero for octal, stops at trailing space, adds up a fraction digit
 * by digit, and does not carry when it rounds. It reads all of a function at each call, so the common cases have short ones.
 */
export const numbers = `
function $nearestDecimal(value) { return value * value < 100000000000000 && $nearAt(value, 10000000) || $nearestLong(value); }

function $nearAt(value, scale) { return Math.abs((scale = Math.round(value * scale) / scale) / value - 1) * 500000000000000 < 1 && scale; }

function $nearestLong(value) { return value % 1 && $nearAt(value, +("1e" + Math.min(22, Math.floor(14 - Math.log(Math.abs(value)) / Math.LN10)))) || value; }

function $parseFloat(text, value) {
  return typeof text !== "string" ? $readFloat(text) : (value = parseFloat(text)) % 1 ? $nearestDecimal(value) : value && text[0] > "0" ? value : $readFloat(text);
}

function $readFloat(text) {
  if (typeof text === "number") return text;
  text = String(text).trim();
  if (!/^[+-]*\\.*\\d/.test(text)) return /^\\+*Infinity/.test(text) ? Infinity : text.startsWith("-Infinity") ? -Infinity : NaN;
  return /^[+-]*0[bBoOxX]/.test(text) ? 0 : $nearestDecimal(parseFloat(text.replace(/^([+-]*)00*([1-9])/, "$1$2").substr(0, 60)));
}

function $parseInt(text, radix) { return (radix |= 0) >>> 0 < 37 && parseInt(text, radix) || $readZero(text, radix); }

function $readZero(text, radix) {
  if (radix < 0 || radix === 1 || radix > 36) return NaN;
  return (!radix || radix === 16) && /^\\s*[+-]*0[xX]/.test(text) ? parseInt(String(text).replace(/0[xX]/, ""), 16) : parseInt(text, radix);
}

function $Number(value) { return typeof value === "string" ? $numberIn(value.trim()) : typeof value === "object" && value ? $numberOf(value) : +value; }

function $numberOf(object) { return typeof (object = $primitive(object)) === "string" ? $numberIn(object.trim()) : +object; }

function $primitive(value) {
  if (typeof value !== "object" || !value) return value;
  var plain = typeof value.valueOf === "function" ? value.valueOf() : value;
  return typeof plain === "object" && plain ? value.toString() : plain;
}

function $numeric(value) { return typeof value === "string" || typeof value === "object" && value ? $Number(value) : value; }

function $numberIn(text, value) {
  return text.length < 60 && (value = +text) % 1 && text[text.length - 1] < ":" ? $nearestDecimal(value) : "" + value === text ? value : $readNumber(text);
}

function $readNumber(text) {
  if (/^0[bBoOxX]\\w/.test(text) || !text) return Number(text);
  return /[eE+-]$/.test(text) || isNaN(text.replace("0", "9").replace("+I", "I").substr(0, 60)) ? NaN : $readFloat(text);
}

function $whole(value) {
  if (typeof value === "number" && value === value >> 0) return value;
  var number = +value;
  return Math.max(-1e9, Math.min(1e9, number === number ? number : +("" + value))) >> 0;
}

function $_toFixed(value, digits) {
  var scale = Math.pow(10, digits |= 0), scaled = Math.abs(value * scale), rounded = Math.round(scaled);
  return rounded - scaled < 0.5 && scaled < 1000000000 && digits < 7 ? ((value < 0 ? -0.2 - rounded : rounded + 0.2) / scale).toFixed(digits) : $exactlyFixed(value, digits);
}

function $exactlyFixed(value, digits) {
  var size = Math.abs(value), whole = Math.floor(size), shown = Math.min(digits, 15), scale = +("1e" + shown), part = (size - whole) * scale, rounded = Math.floor(part + 0.5);
  if (!(size < 1e21)) return "" + value;
  if (rounded - part === 0.5 && $roundedUp(size - whole, scale, part)) rounded--;
  if (rounded === scale) { whole++; rounded = 0; }
  return (value < 0 ? "-" : "") + whole + (digits ? "." + ("" + (scale + rounded)).substr(1).padEnd(digits, "0") : "");
}

function $floatText(value) {
  var text = value.toString(), size, part;
  if (!(value % 1) || /[.e]/.test(text)) return text;
  part = Math.round((size = Math.abs(value)) % 1 * 1e11);
  return part % 1e11 ? (value < 0 ? "-" : "") + Math.floor(size) + "." + ("" + (1e11 + part)).substr(1).replace(/00*$/, "") : text;
}

function $upperHalf(value) { var spread = value * 134217729; return spread - (spread - value); }

function $roundedUp(a, b, product) {
  var highA = $upperHalf(a), highB = $upperHalf(b);
  return highA * highB - product + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB) < 0;
}

function $Number_isFinite(x) { return typeof x === "number" && isFinite(x); }

function $Number_isNaN(x) { return typeof x === "number" && isNaN(x); }

function $Number_isInteger(x) { return $Number_isFinite(x) && Math.floor(x) === x; }

function $Number_isSafeInteger(x) { return $Number_isInteger(x) && Math.abs(x) < 9007199254740992; }
`;
