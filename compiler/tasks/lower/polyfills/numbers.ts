/**
 * Between numbers and text. Espruino takes a leading zero for octal, stops at trailing space, adds up a fraction digit
 * by digit, and does not carry when it rounds.
 */
export const numbers = `
function $nearestDecimal(value) {
  if (!(value % 1)) return value;
  var scale = +("1e" + Math.min(22, Math.floor(14 - Math.log(Math.abs(value)) / Math.LN10))), near = Math.round(value * scale) / scale;
  return Math.abs(near / value - 1) < 2e-15 ? near : value;
}

function $parseFloat(text) {
  if (typeof text === "number") return text;
  text = String(text).trim();
  if (!/^[+-]*\\.*\\d/.test(text)) return /^\\+*Infinity/.test(text) ? Infinity : text.startsWith("-Infinity") ? -Infinity : NaN;
  if (/^[+-]*00*[1-9]/.test(text)) text = text.replace(/00*/, "");
  return /^[+-]*0[bBoOxX]/.test(text) ? 0 : $nearestDecimal(parseFloat(text.substr(0, 60)));
}

function $parseInt(text, radix) {
  var value = parseInt(text, radix = radix | 0);
  if (radix < 0 || radix === 1 || radix > 36) return NaN;
  return value !== 0 || radix && radix !== 16 ? value : /^\\s*[+-]*0[xX]/.test(text) ? parseInt(text.replace(/0[xX]/, ""), 16) : 0;
}

function $Number(value) {
  if (typeof value !== "string") {
    var number = Array.isArray(value) ? NaN : +value;
    if (number === number || typeof value !== "object") return number;
    value = "" + value;
  }
  value = value.trim();
  if (/^[1-9]\\d*$/.test(value) && value.length < 16 || /^0[bBoOxX]\\w/.test(value) || !value) return Number(value);
  return /[eE+-]$/.test(value) || isNaN(value.replace("0", "9").replace("+I", "I").substr(0, 60)) ? NaN : $parseFloat(value);
}

function $numeric(value) { return typeof value === "string" || typeof value === "object" && value ? $Number(value) : value; }

function $whole(value) {
  if (typeof value === "number" && value === value >> 0) return value;
  var number = +value;
  return Math.max(-1e9, Math.min(1e9, number === number ? number : +("" + value))) >> 0;
}

function $_toFixed(value, digits) {
  var size = Math.abs(value), whole = Math.floor(size), shown = Math.min(digits |= 0, 15), scale = +("1e" + shown), part = (size - whole) * scale, rounded = Math.floor(part + 0.5);
  if (!(size < 1e21)) return "" + value;
  if (rounded - part === 0.5 && $roundedUp(size - whole, scale, part)) rounded--;
  if (rounded === scale) { whole++; rounded = 0; }
  return (value < 0 ? "-" : "") + whole + (digits ? "." + ("" + (scale + rounded)).substr(1).padEnd(digits, "0") : "");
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
