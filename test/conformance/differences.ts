/*
 * Which of the differences in docs/differences.md is behind a failed check? Each row names one by its words in bold there.
 * It applies where the failure, the test's path and the test's code all match what the row gives.
 */
interface Difference {
  name: string;
  failure?: RegExp;
  path?: RegExp;
  code?: RegExp;
  /** Only in a test that goes on past an exception that never came. */
  afterNoThrow?: RegExp;
}

export const DIFFERENCES: Difference[] = [
  { name: "No −0", failure: /^minus-zero/ },
  { name: "No −0", failure: /^(threw|value).*(Infinity|INFINITY|-0)/, code: /-0\b(?!\.\d)|-0\.0\b|\/ ?\(?-/ },
  { name: "No −0", failure: /^threw.*- ?0\b/ },
  { name: "Last digits", failure: /^last-digits/ },
  { name: "Floats as text", code: /\de[+-]?\d|\.0{5}|\d{21}/i, failure: /string|String|"\S*\d/ },
  { name: "Error types", failure: /^error-type/ },
  {
    name: "Error types",
    failure: /^(threw|value).*(Type|Range|Reference|Syntax)Error/,
    code: /instanceof \w+Error/,
  },
  { name: "Name and length", failure: /^function-/ },
  { name: "Name and length", failure: /^value "undefined undefined for string/, code: /\.name\b/ },
  {
    name: "Name and length",
    path: /length|params-trailing-comma/,
    code: /\.length\b/,
    failure: /^value "number \d for number \d/,
  },
  { name: "Name and length", code: /\barguments\b/, failure: /^threw "[^"]*\w\.length/ },
  { name: "Attributes", failure: /^attribute/ },
  { name: "Attributes", code: /\b(Math|Number)\.[A-Z]\w* = |\bdelete \w*\.?(prototype|length|[A-Z]\w*)\b/ },
  { name: "`delete`", path: /delete/, code: /\bdelete\b/, failure: /^(value|threw)/ },
  {
    name: "Attributes",
    code: /(writable|configurable|enumerable)["']?: *false|Object\.freeze|\.(writable|configurable|enumerable)\b/,
  },
  {
    name: "Boxed values",
    code: /new (Number|String|Boolean)\b|\bObject\([^)]|(Number|String|Boolean)\.prototype\.\w+\(/,
  },
  { name: "Boxed values", code: /\.(call|apply)\((true|false|\d|["'])/ },
  { name: "Early use", afterNoThrow: /ReferenceError/, code: /\b(let|const|class)\b|\(\w+ = \w+[,)]/ },
  { name: "Strict mode", code: /"use strict"|'use strict'/ },
  { name: "Misused classes", afterNoThrow: /TypeError/, code: /\bclass\b|\bnew\b/ },
  {
    name: "Wrong arguments",
    afterNoThrow: /TypeError|RangeError/,
    path: /^built-ins|dstr|destructuring|spread|for-of/,
  },
  { name: "Conversions", code: /\b(valueOf|toString)["']?\s*(:|=[^=]|\(\)\s*\{)|get (valueOf|toString)/ },
  { name: "Numeric keys", code: /defineProperty\([\w.]+, *["']?\d|prototype\[\d+\] *=|\b[gs]et \d/ },
  {
    name: "Numeric keys",
    path: /cpn-class|accessor-name/,
    failure: /^threw "Function \\"\d|^value "undefined undefined for/,
  },
  {
    name: "Built-in objects",
    code: /instanceof Function\.prototype|\bthis\.(NaN|Infinity|parseInt|Math|Object)\b|typeof\W+(o|JSON|Math)\b/,
  },
  {
    name: "Wrong arguments",
    path: /^built-ins/,
    code: /\bnew (isFinite|isNaN|parseInt|parseFloat|[\w.]+\.\w+)\(/,
  },
  { name: "Early use", path: /uninitialized/ },
  { name: "Built-in objects", code: /\.\w+ = (Array|String|RegExp|Number)\.prototype\.\w+;/ },
  {
    name: "`arguments`",
    path: /arguments|^built-ins/,
    code: /\barguments\b[^]*(Arguments\]|callee)|Arguments\]|\barguments\[\w+\] *=[^=]|of arguments\b/,
  },
  { name: "Two undefined operands", failure: /undefined \S+ undefined|void 0 \S+ void 0/ },
  { name: "Setters", failure: /should not be accessed/, code: /\bset \w+\(/ },
  { name: "Prototypes", code: /\.prototype *= *(\d|["'])|\.prototype\.hasOwnProperty\(["']constructor/ },
  {
    name: "Built-in objects",
    code: /\b(Object|Array|String|Number|Math|JSON|Map|Set)[.\w]*\.[a-z]\w+\.prototype\b|^eval = |= String\.prototype\.\w+;/m,
  },
  { name: "Patterns from variables", code: /= RegExp\(__re\b/ },
  { name: "Error types", path: /instanceof\//, code: /\be instanceof TypeError/, failure: /^threw/ },
  { name: "Error types", path: /call\/11\.2\.3-3/ },
  {
    name: "Built-in objects",
    code: /\bArray\.(from|of)\.call\(|\.prototype\.\w+\.hasOwnProperty|defineProperty\((Map|Set)\.prototype/,
  },
  { name: "Iterators", path: /Map|Set/, code: /\.next\(/ },
  { name: "Wrong arguments", path: /RegExp/, afterNoThrow: /SyntaxError/ },
  { name: "Attributes", path: /frozen/ },
  { name: "Error types", path: /reference-(null|undefined)/ },
  { name: "Code in strings", code: /\bFunction\(/ },
  { name: "Iterators", path: /iteration-mutable|\/(keys|values|entries|matchAll)\//, code: /\.next\(/ },
  { name: "Misused classes", path: /private/, code: /TypeError/ },
  {
    name: "Long arrays",
    code: /\b(429496729\d|214748364\d|900719925474099\d)\b|2 ?\*\* ?(32|53)|pow\(2, ?(32|53)\)|MAX_SAFE_INTEGER|length: *-?Infinity/,
    path: /Array/,
  },
  { name: "Prototypes", code: /\.prototype = (new Array|\[)|__proto__|Object\.create\(null\)/ },
  { name: "JSON.parse", path: /^built-ins\/JSON\/parse/, afterNoThrow: /SyntaxError/ },
  { name: "Patterns from variables", failure: /Espruino cannot match/ },
];

/** No difference excuses these. */
const OUR_FAULT = /^(compiler|built an|suspension|ran-on|crashed)/;

export function differencesBehind(failures: string[], { name, bareCode, flags }): string[] | undefined {
  const code = flags.includes("onlyStrict") ? `"use strict";${bareCode}` : bareCode;
  const missed = failures.filter((each) => each.startsWith("no-throw")).join();
  const applicable = DIFFERENCES.filter(
    (row) =>
      row.path?.test(name) !== false &&
      row.code?.test(code) !== false &&
      row.afterNoThrow?.test(missed) !== false,
  );
  const names = failures.map((failure) =>
    OUR_FAULT.test(failure)
      ? undefined
      : applicable.find((row) => row.failure?.test(failure) !== false)?.name,
  );
  return names.includes(undefined) ? undefined : [...new Set(names)];
}
