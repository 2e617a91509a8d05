/* Sends calls of the methods that Espruino lacks, or gets wrong, to the compiler's library. */
import * as t from "@babel/types";
import { ITERATING_METHODS, MISSING_METHODS, ONLY_ON_ARRAYS } from "../../analysis/builtins";
import {
  ANY_ARRAY,
  CONVERTIBLE,
  FUNCTION,
  INFINITE,
  NULLISH,
  NUMBER,
  NUMERIC,
  OBJECT,
  STRING,
  TYPED,
  UNKNOWN,
} from "../../analysis/kinds";
import { refusal } from "../../syntax/refusal";
import { allNodes, expression, propertyName, targetOf } from "../../syntax/tree";
import { isBuiltIn, newLocal, type Owner } from "../../syntax/variables";
import type { Mend, Setting } from "./mend";
import { LIBRARY } from "./polyfills";
import { mark, marksOf } from "../../syntax/marks";

type MethodCall = t.CallExpression & { callee: t.MemberExpression; arguments: t.Expression[] };

const entryOf = (name: string): string =>
  `$_${name.replace("trimLeft", "trimStart").replace("trimRight", "trimEnd")}`;
/** They read `Infinity` as 0. */
const TAKES_POSITIONS = /^(slice|substr|substring|splice|subarray|fill|indexOf|includes)$/;

export function definedProperties(program: t.Program): Set<string | undefined> {
  return new Set(
    allNodes(program).flatMap((node) => [
      propertyName(t.isObjectMember(node) ? node : (targetOf(node) ?? program)),
      describedName(node),
    ]),
  );
}

/** In `Object.defineProperty(o, "name", …)`, and in the `{ key: "name", value }` of a library that Babel has compiled. */
function describedName(node: t.Node): string | undefined {
  const isDefinition = t.isCallExpression(node) && propertyName(node.callee) === "defineProperty";
  const key = isDefinition
    ? node.arguments[1]
    : t.isObjectProperty(node) && propertyName(node) === "key" && node.value;
  return key && t.isStringLiteral(key) ? key.value : undefined;
}

export const mendMethod: Mend = (node, setting) => {
  if (!t.isCallExpression(node) || !t.isMemberExpression(node.callee)) return undefined;
  const call = node as MethodCall;
  const { object, property } = call.callee;
  const name = propertyName(call.callee) ?? "";
  if (name === "apply") return longCall(call, setting);
  // Babel's own calls have no place, and need no mend.
  if (!property.loc || (isBuiltIn(object) && object.name !== "arguments")) return undefined;

  const isTheAppsToo = setting.defined.has(name);
  if (!isTheAppsToo) mendArguments(call, name, setting);
  if (needsOwnMethod(call, name, setting))
    return libraryCall(call, entryOf(name), isTheAppsToo, setting.owner);
  if (MISSING_METHODS.has(name) && !isTheAppsToo && !LIBRARY.has(entryOf(name)))
    return refusal(call, name, `Espruino has no ${name}()`, "Write a function of your own for it");
  if (
    name === "match" &&
    !isTheAppsToo &&
    (setting.proved.soleValue(call.arguments[0]) as t.RegExpLiteral).flags
  )
    return expression`$orNull(${call})`;
  if (
    name === "toString" &&
    call.arguments.length === 0 &&
    setting.guessed.canBe(object, NUMBER) &&
    setting.proved.isOnly(object, NUMBER | UNKNOWN)
  )
    return expression`$floatText(${object})`;
  if (name === "filter" && mayBeTyped(call, setting)) {
    const list = newLocal(setting.owner, "list");
    call.callee.object = t.identifier(list);
    return expression`$sameKind(${list} = ${object}, ${call})`;
  }
  if (/^getUTC(Date|Day|FullYear|Hours|Milliseconds|Minutes|Month|Seconds)$/.test(name) && !isTheAppsToo)
    return expression`$inUTC(${object}).${name.replace("UTC", "")}()`;
  return undefined;
};

function mendArguments({ arguments: args }: MethodCall, name: string, { proved, guessed }: Setting): void {
  args.forEach((argument, index) => {
    const isPosition =
      TAKES_POSITIONS.test(name) && (name === "splice" ? index < 2 : index > 0 || name.startsWith("s"));
    if (isPosition && guessed.canBe(argument, INFINITE)) args[index] = expression`$position(${argument})`;
    // It ignores a radix that is held as a float, as all that Math gives is.
    if (name === "toString" && !t.isLiteral(argument) && proved.isOnly(argument, NUMERIC))
      args[index] = expression`${argument} | 0`;
    // Espruino's `concat` stops at an argument that is undefined.
    if (name === "concat" && guessed.canBe(argument, NULLISH | UNKNOWN) && !guessed.canBe(argument, STRING))
      args[index] = expression`$asItem(${argument})`;
  });
  // Espruino takes only a plain object for a callback's `this`, and some of its methods none.
  const takesThis =
    (ITERATING_METHODS.has(name) && name !== "reduce") || /^(findLast(Index)?|flatMap)$/.test(name);
  const isTaken = !/^(find|flat)/.test(name) && proved.isOnly(args[1], OBJECT | CONVERTIBLE);
  if (takesThis && args.length === 2 && !isTaken && guessed.canBe(args[0], FUNCTION))
    args.splice(0, 2, expression`${args[0]}.bind(${args[1]})`);
}

function mayBeTyped({ callee }: MethodCall, { guessed, features, parent }: Setting): boolean {
  return (
    features.has("typedArrays") &&
    guessed.canBe(callee.object, TYPED | UNKNOWN) &&
    !ONLY_ON_ARRAYS.test(propertyName(parent) ?? "")
  );
}

function needsOwnMethod(call: MethodCall, name: string, setting: Setting): boolean {
  const { proved } = setting;
  const [first, second] = call.arguments.map((argument) => proved.soleValue(argument)) as (
    t.Node | undefined
  )[];
  const regex = first && marksOf(first).regex;
  switch (name) {
    case "sort":
      // Espruino's sort is not stable, which shows unless equal elements are alike.
      return first !== undefined && !comparesNumbers(first);
    case "slice":
      return mayBeTyped(call, setting);
    case "split":
      return (
        second !== undefined ||
        (first !== undefined &&
          !(regex ? !regex.groups && !regex.canBeEmpty : t.isStringLiteral(first) && first.value.length < 2))
      );
    case "match":
      return !regex;
    case "search":
      // OneWire has one too, which takes a number or nothing.
      return first !== undefined && !proved.isOnly(first, NUMERIC);
    case "replace":
    case "replaceAll": {
      const isPlainText =
        t.isStringLiteral(second) &&
        !second.value
          .replace(/\$([1-9])(?!\d)/g, (code, group) => (group <= (regex?.groups ?? 0) ? "" : code))
          .includes("$");
      return regex
        ? !isPlainText && !t.isFunction(second)
        : !(isPlainText && t.isStringLiteral(first) && first.value);
    }
    case "padStart":
    case "padEnd":
      // With an empty filler, Espruino's never end.
      return second !== undefined && !(t.isStringLiteral(second) && second.value);
    case "indexOf":
      return t.isUnaryExpression(second, { operator: "-" }) && !proved.isOnly(call.callee.object, STRING);
    case "lastIndexOf":
      return second !== undefined || !proved.isOnly(call.callee.object, STRING);
    case "toFixed":
      return true;
  }
  if (ITERATING_METHODS.has(name))
    return call.arguments.length <= (name === "reduce" ? 2 : 1) && changesOwnList(call);
  return MISSING_METHODS.has(name) && LIBRARY.has(entryOf(name));
}

/** Espruino's loops follow the items where the standard's follow the indices, and go on into added ones. */
function changesOwnList({ callee, arguments: [callback] }: MethodCall): boolean {
  if (!t.isFunctionExpression(callback)) return false;
  const isTheList = (node: t.Node): boolean =>
    [callee.object, callback.params[2]].some((list) => list && t.isNodesEquivalent(list, node));
  return allNodes(callback).some(
    (node) =>
      t.isMemberExpression(node) &&
      /^(push|pop|shift|unshift|splice)$/.test(propertyName(node) ?? "") &&
      isTheList(node.object),
  );
}

/** `(a, b) => a - b`, either way round. */
function comparesNumbers(compare: t.Node): boolean {
  const first = t.isFunctionExpression(compare)
    ? compare.body.body.find((node) => !t.isDeclaration(node))
    : undefined;
  const result = t.isReturnStatement(first) ? first.argument : undefined;
  return (
    t.isBinaryExpression(result, { operator: "-" }) &&
    t.isIdentifier(result.left) &&
    t.isIdentifier(result.right)
  );
}

/** `Math.max(...list)` and its kin, over more items than a call can take. */
function longCall(call: MethodCall, { proved, guessed, defined }: Setting): t.Expression | undefined {
  const method = call.callee.object;
  const [self, list] = call.arguments;
  // Espruino's `apply` takes undefined for no arguments, but not null.
  if (t.isNullLiteral(list)) call.arguments.splice(1);
  else if (guessed.canBe(list, OBJECT) && proved.isOnly(list, OBJECT))
    call.arguments[1] = expression`$asArray(${list})`;
  if (list && t.isIdentifier(method, { name: "$Math_hypot" }))
    return expression`$apply_extreme(${method}, ${list})`;
  if (!t.isMemberExpression(method) || !list || proved.isOnly(list, NULLISH) || t.isArrayExpression(list))
    return undefined;
  const name = propertyName(method) ?? "";
  if (isBuiltIn(method.object, "Math") && /^(max|min)$/.test(name))
    return expression`$apply_extreme(${method}, ${list})`;
  if (isBuiltIn(method.object, "String") && name === "fromCharCode")
    return expression`$apply_fromCharCode(${method}, ${list})`;
  if (!/^(push|unshift|splice|concat)$/.test(name) || (defined.has(name) && !proved.isOnly(self, ANY_ARRAY)))
    return undefined;
  // Babel writes `(a = f()).push.apply(a, list)`.
  return expression`$apply_${name}(${t.isAssignmentExpression(method.object) ? t.sequenceExpression([method.object, self]) : self}, ${list})`;
}

/** Calls `entry` with the receiver first. If the app has a method of that name too, the receiver decides. */
export function libraryCall(
  call: t.CallExpression,
  entry: string,
  isTheAppsToo: boolean,
  owner: Owner,
): t.Expression {
  const callee = call.callee as t.MemberExpression;
  const ours = (args: t.CallExpression["arguments"]): t.Expression =>
    t.inherits(t.callExpression(t.identifier(entry), args), call);
  if (!isTheAppsToo) return ours([callee.object as t.Expression, ...call.arguments]);

  const operands = [callee.object, ...call.arguments];
  const names = operands.map(() => newLocal(owner, "operand"));
  const theirs = mark(expression`${names[0]}.${propertyName(callee) ?? ""}(${names.slice(1).join()})`, {
    isNeverBuiltIn: true,
  });
  return t.sequenceExpression([
    ...operands.map((operand, index) => expression`${names[index]} = ${operand}`),
    expression`$isBuiltIn(${names[0]}) ? ${ours(names.map((each) => t.identifier(each)))} : ${theirs}`,
  ]);
}
