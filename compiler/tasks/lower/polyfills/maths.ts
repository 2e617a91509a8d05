/**
 * `$Math_name` stands for `Math.name`. A Pico's own sin and atan are short series, good only for small arguments, so
 * these bring the argument into that range. Its sqrt and pow go through exp and log, which are good but not exact.
 */
export const maths = `
function $Math_sqrt(x) { var root = Math.sqrt(x); return (root + x / root) / 2 || root; }

function $Math_cbrt(x) {
  var root = Math.exp(Math.log(Math.abs(x)) / 3);
  if (x < 0) root = -root;
  return root + (x / root / root - root) / 3 || root;
}

function $Math_pow(base, exponent) {
  var left = Math.abs(exponent), power = 1;
  if (left > 1074 || left % 0.25 || !isFinite(base)) return Math.pow(left === Infinity || base === -Infinity && left % 1 ? Math.abs(base) : base, exponent);
  if (left % 0.5) power = $Math_sqrt($Math_sqrt(base));
  if (left % 1 >= 0.5) power *= $Math_sqrt(base);
  if (left !== left) return NaN;
  if (exponent < 0 && left > 22) { base = 1 / base; power = 1 / power; exponent = 1; }
  for (left |= 0; left; left >>= 1) { if (left & 1) power *= base; base *= base; }
  return exponent < 0 ? 1 / power : power;
}

var $piHigh = 3.1415926534682512, $piLow = 1.2154201013012384e-10;

function $Math_sin(x) {
  var turns = Math.round(x / Math.PI), sine = Math.sin(Math.abs(x = x - turns * $piHigh - turns * $piLow) / 3);
  return (turns & 1 ^ x < 0 ? -sine : sine) * (3 - 4 * sine * sine);
}

function $Math_cos(x) {
  var turns = Math.floor(x / Math.PI) + 0.5, sine = Math.sin(Math.abs(x = x - turns * $piHigh - turns * $piLow) / 3);
  return (turns + 0.5 & 1 ^ x < 0 ? -sine : sine) * (3 - 4 * sine * sine);
}

function $Math_tan(x) { return $Math_sin(x) / $Math_cos(x); }

function $Math_atan(x) {
  var size = Math.abs(x);
  return size < 0.42 || size > 2.4 ? Math.atan(x) : (x < 0 ? -1 : 1) * (Math.PI / 4 + Math.atan((size - 1) / (size + 1)));
}

function $Math_atan2(y, x) {
  var angle = $Math_atan(y / x || (y && Math.abs(y) === Math.abs(x) ? y < 0 === x < 0 ? 1 : -1 : isNaN(x - y) ? NaN : 0));
  return x < 0 ? angle + (y < 0 ? -Math.PI : Math.PI) : angle;
}

function $Math_asin(x) { return $Math_atan(x / $Math_sqrt((1 - x) * (1 - -x))); }

function $Math_acos(x) { return 2 * $Math_atan($Math_sqrt((1 - x) / (1 - -x))); }

function $Math_expm1(x) { return Math.abs(x) < 1e-4 ? x * (1 + x / 2 + x * x / 6) : Math.exp(x) - 1; }

function $Math_log1p(x) { return Math.abs(x) < 1e-4 ? x * (1 - x / 2 + x * x / 3) : Math.log(1 - -x); }

function $Math_sinh(x) { return ($Math_expm1(x) - $Math_expm1(-x)) / 2; }

function $Math_cosh(x) { return (Math.exp(x) + Math.exp(-x)) / 2; }

function $Math_tanh(x) { return x > 20 ? 1 : (x = $Math_expm1(2 * x)) / (x + 2); }

function $Math_asinh(x) {
  var size = Math.abs(x);
  return (x < 0 ? -1 : 1) * (size > 1e8 ? Math.log(size) + Math.LN2 : $Math_log1p(size + x * x / (1 + $Math_sqrt(1 + x * x))));
}

function $Math_acosh(x) { return x < 1 ? NaN : x > 1e8 ? Math.log(x) + Math.LN2 : $Math_log1p((x -= 1) + $Math_sqrt(x * (x + 2))); }

function $Math_atanh(x) { return ($Math_log1p(x) - $Math_log1p(-x)) / 2; }

function $wholeIfClose(log) { var whole = Math.floor(log + 0.5); return Math.abs(log / whole - 1) < 4e-16 ? whole : log; }

function $Math_log2(x) { return $wholeIfClose(Math.log(x) / Math.LN2); }

function $Math_log10(x) { return $wholeIfClose(Math.log(x) / Math.LN10); }

function $Math_hypot() {
  for (var sizes = arguments.length ? [].map.call(arguments, Math.abs) : [0], scale = Math.max.apply(null, sizes), sum = 0, i = 0; i < sizes.length; i++) {
    if (sizes[i] === Infinity) return Infinity;
    if (!i) scale = scale > 1e150 || scale && scale < 1e-150 ? scale : 1;
    sum += (sizes[i] /= scale) * sizes[i];
  }
  return scale * $Math_sqrt(sum);
}

function $Math_round(x) { var whole = Math.floor(x); return x - whole < 0.5 ? whole : whole + 1; }

function $Math_sign(x) { return x > 0 ? 1 : x < 0 ? -1 : x * 0; }

function $Math_trunc(x) { return x < 0 ? Math.ceil(x) : Math.floor(x); }

function $Math_imul(a, b) { b |= 0; return ((a >>> 16) * b << 16) + (a & 65535) * b | 0; }

function $Math_fround(x) { return new Float32Array([x])[0]; }

function $Math_clz32(x) { return x >>> 0 ? 32 - (x >>> 0).toString(2).length : 32; }
`;
