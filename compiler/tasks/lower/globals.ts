/* Sends the global functions and static members that Espruino lacks, or gets wrong, to the compiler's library. */
import * as t from "@babel/types";
import { STATICS, TYPED_ARRAY } from "../../analysis/builtins";
import {
  ANY_ARRAY,
  CONVERTIBLE,
  DATE,
  FUNCTION,
  NULLISH,
  NUMERIC,
  OBJECT,
  PRIMITIVE,
  STRING,
  TYPED,
  UNKNOWN,
} from "../../analysis/kinds";
import { absence, refusal } from "../../syntax/refusal";
import { expression, isCall, propertyName, targetOf } from "../../syntax/tree";
import { isBuiltIn } from "../../syntax/variables";
import { HOME } from "./classes";
import type { Features } from "./features";
import type { Mend, Setting } from "./mend";
import { ALIASES, LIBRARY } from "./polyfills";
import { marksOf } from "../../syntax/marks";

/** Espruino multiplies out whole powers below this. */
const EXACT_POWERS = 10;
/** These statics are right as built in for most arguments, so the call decides. */
const JUDGED_BY_CALL = /^\$(Object_(assign|values|entries|create|defineProperties)|JSON_stringify|Math_pow)$/;

/** Espruino's own functions over an object's properties get these wrong. */
const hasSpecialProperties = (features: Features): boolean =>
  features.has("ownAccessors") || features.has("hiddenProperties");

const callOf = (name: string, args: t.CallExpression["arguments"], original: t.Node): t.Expression =>
  t.inherits(t.callExpression(expression`${name}`, args), original);

/** Babel's helpers. One that hands back its argument would mix up, in the call graph, all that passes through it. */
export const mendHelper: Mend = (node, { proved, guessed, features, parent }) => {
  if (t.isMemberExpression(node) && propertyName(node) === HOME) return node.object;
  if (!t.isCallExpression(node) || !t.isIdentifier(node.callee)) return undefined;
  const { name } = node.callee;
  const [first, second] = node.arguments;
  if (name === "$text")
    return guessed.canBe(first, DATE | CONVERTIBLE | UNKNOWN) ? expression`String(${first})` : first;
  if (!marksOf(node.callee).isHelper) return undefined;
  switch (name) {
    case "$assertThisInitialized":
    case "$arrayLikeToArray":
    case "$setFunctionName":
      return first;
    case "$createClass": {
      const hides = features.has("forIn") ? expression`$hideMembers(${t.cloneNode(first)})` : undefined;
      const steps = [second && node, hides].filter((step) => step !== undefined);
      // A class with no body is given as a function, and has nothing to hide.
      return steps.length && t.isIdentifier(first)
        ? t.sequenceExpression([...steps, t.cloneNode(first)])
        : first;
    }
    case "$objectDestructuringEmpty":
      // For `{ ...rest } = f()`, Babel writes the call twice.
      return t.isSequenceExpression(parent) && t.isNodesEquivalent(first, parent.expressions[1])
        ? t.numericLiteral(0)
        : undefined;
    case "$get":
      return t.isStringLiteral(second, { value: HOME }) ? first : callOf("$superGet", node.arguments, node);
    case "$extends":
      if (node.arguments.some(holdsAccessor)) return spreadBesideAccessors(node.arguments as t.Expression[]);
      return callOf(
        needsOwnAssign(node, { guessed, features }) ? "$Object_assign" : "Object.assign",
        node.arguments,
        node,
      );
    case "$slicedToArray":
      return features.has("collections") && !proved.isOnly(first, ANY_ARRAY | TYPED)
        ? callOf("$toArray", [first], node)
        : first;
    case "$toArray":
      return proved.isOnly(first, ANY_ARRAY) ? first : undefined;
    case "$toConsumableArray":
      // `apply` takes any list, and keeps none.
      if (!t.isCallExpression(parent) || propertyName(parent.callee) !== "apply") return undefined;
      return proved.isOnly(first, ANY_ARRAY | TYPED) ||
        !(features.has("collections") || guessed.canBe(first, STRING))
        ? first
        : callOf("$toArray", [first], node);
    default:
      if (!LIBRARY.has(name))
        return refusal(
          node,
          name.slice(1),
          `this needs ${name.slice(1)}, which Espruino cannot do`,
          "Write it in plainer steps",
        );
      return undefined;
  }
};

/** Of the objects that Babel makes of the members between the spreads, which have no place. */
const holdsAccessor = (part: t.Node): boolean =>
  t.isObjectExpression(part) && !part.loc && part.properties.some((member) => t.isObjectMethod(member));

/** In `{ ...other, get x() {} }`, x has to stay a getter. */
function spreadBesideAccessors(parts: t.Expression[]): t.Expression {
  return parts.reduce((whole, part) =>
    holdsAccessor(part)
      ? expression`$Object_defineProperties(${whole}, Object.getOwnPropertyDescriptors(${part}))`
      : expression`$Object_assign(${whole}, ${part})`,
  );
}

export const mendGlobal: Mend = (node, setting) => {
  const { parent } = setting;
  if (targetOf(parent) === node) return undefined;
  if (t.isMemberExpression(node)) return staticMember(node, setting);
  if (isCall(node))
    return t.isNewExpression(node)
      ? construction(node, setting)
      : (globalCall(node, setting) ?? staticCall(node, setting));
  // As a callback, such as in `parts.map(Number)`.
  const isHandedOn = isCall(parent)
    ? parent.callee !== node
    : t.isAssignmentExpression(parent) || (t.isObjectProperty(parent) && parent.value === node);
  if (!isBuiltIn(node) || !isHandedOn) return undefined;
  const isConstructorToo =
    node.name === "Number" &&
    !(isCall(parent) && /^(map|flatMap|from)$/.test(propertyName(parent.callee) ?? ""));
  return /^(Number|parseFloat|parseInt)$/.test(node.name) && !isConstructorToo
    ? expression`$${node.name}`
    : undefined;
};

function staticMember(
  node: t.MemberExpression,
  { parent, defined, features }: Setting,
): t.Expression | undefined {
  const name = propertyName(node);
  if (name === "BYTES_PER_ELEMENT") return absence(node, name, "Write the number");
  if (!isBuiltIn(node.object) || !name) return undefined;
  const owner = node.object.name;
  const entry = `$${owner}_${name}`;
  const isCalled = t.isCallExpression(parent) && parent.callee === node;
  if (features.has("hiddenProperties") && node.loc && entry === "$Object_keys") return expression`$ownKeys`;
  if (entry === "$Object_defineProperty" && !(features.has("hiddenProperties") && node.loc)) return undefined;
  if (isCalled && JUDGED_BY_CALL.test(entry)) return undefined;
  if (entry === "$JSON_stringify" && hasSpecialProperties(features)) return expression`$stringify`;
  if (entry === "$Object_toString") return undefined;
  if (LIBRARY.has(entry) || ALIASES.has(entry)) return expression`${ALIASES.get(entry) ?? entry}`;
  if (TYPED_ARRAY.test(owner) && isCalled && (name === "from" || name === "of")) return undefined;
  const isMissing = TYPED_ARRAY.test(owner)
    ? name !== "prototype"
    : STATICS.get(owner)?.has(name) === false && !(name in Function.prototype);
  if (isMissing && !defined.has(name))
    return absence(node, `${owner}.${name}`, "Write a function or a constant of your own for it");
  return undefined;
}

function globalCall(call: t.CallExpression, { proved, guessed }: Setting): t.Expression | undefined {
  const { callee } = call;
  const [first, second] = call.arguments;
  if (!t.isIdentifier(callee)) return undefined;
  const isPlain = proved.isOnly(first, NUMERIC | NULLISH);
  switch (callee.name) {
    case "$lastJobWasKilled":
      return expression`$C`;
    case "$Math_round":
      // Subtraction, since `+` would join a string.
      return first && expression`Math.floor(${first} ${isPlain ? "+" : "- -"} 0.5)`;
    case "$JSON_parse":
      return second ? callOf("$parseAndRevive", call.arguments, call) : undefined;
    case "Number":
      return isPlain ? undefined : callOf("$Number", call.arguments, call);
    case "parseFloat":
      return callOf("$parseFloat", call.arguments, call);
    case "parseInt": {
      const isFixedRadix =
        t.isNumericLiteral(second) && second.value >= 2 && second.value <= 36 && second.value !== 16;
      return isFixedRadix ? undefined : callOf("$parseInt", call.arguments, call);
    }
    case "isNaN":
    case "isFinite":
      if (guessed.canBe(first, STRING | OBJECT | DATE | FUNCTION))
        call.arguments[0] = expression`$Number(${first})`;
      return undefined;
    case "Date":
      return expression`new Date().toString()`;
    default:
      return undefined;
  }
}

function staticCall(call: t.CallExpression, setting: Setting): t.Expression | undefined {
  const { proved, guessed, features } = setting;
  const { callee, arguments: args } = call;
  if (!t.isMemberExpression(callee) || !isBuiltIn(callee.object)) return undefined;
  const [owner, name] = [callee.object.name, propertyName(callee)];
  const ours = (isNeeded: boolean, entry = `$${owner}_${name}`): t.Expression | undefined =>
    isNeeded ? callOf(entry, args, call) : undefined;
  switch (`${owner}.${name}`) {
    case "Math.pow":
      return power(call, setting);
    case "Object.assign":
      return ours(needsOwnAssign(call, setting));
    case "Object.values":
    case "Object.entries":
      return ours(hasSpecialProperties(features) || guessed.canBe(args[0], FUNCTION));
    case "Object.create":
      return ours(args.length > 1);
    case "Object.defineProperties":
      return ours(features.has("hiddenProperties") || !proved.isOnly(args[0], OBJECT | CONVERTIBLE));
    case "JSON.stringify": {
      const hasOptions = args.slice(1).some((option) => !proved.isOnly(option, NULLISH));
      // Nor does it look for a `toJSON` inside what another has given.
      const mayMeetGetter =
        (hasSpecialProperties(features) || setting.defined.has("toJSON")) &&
        !proved.isOnly(args[0], PRIMITIVE | TYPED);
      return (
        ours(hasOptions || mayMeetGetter, "$stringify") ??
        ours(guessed.canBe(args[0], NULLISH | FUNCTION | UNKNOWN))
      );
    }
    default:
      return TYPED_ARRAY.test(owner) && (name === "from" || name === "of")
        ? expression`new ${callee.object}(${callOf(`$Array_${name}`, args, call)})`
        : undefined;
  }
}

/** Espruino's takes plain objects only, and runs no accessor as it should. */
function needsOwnAssign(
  { arguments: args }: t.CallExpression,
  { guessed, features }: Pick<Setting, "guessed" | "features">,
): boolean {
  return (
    hasSpecialProperties(features) ||
    features.has("setters") ||
    args.some((each) => guessed.canBe(each, FUNCTION | ANY_ARRAY | TYPED | STRING | NUMERIC))
  );
}

function power(call: t.CallExpression, { proved }: Setting): t.Expression | undefined {
  const [base, exponent] = [0, 1].map((index) => proved.numberOf(call.arguments[index]) ?? NaN);
  if (Number.isInteger(base) && Number.isInteger(exponent)) return t.valueToNode(base ** exponent);
  if (Number.isInteger(exponent) && exponent >= 0 && exponent < EXACT_POWERS) return undefined;
  return exponent % 0.25 ? undefined : callOf("$Math_pow", call.arguments, call);
}

function construction(node: t.NewExpression, setting: Setting): t.Expression | undefined {
  const { proved, guessed } = setting;
  const args = node.arguments as t.Expression[];
  if (isBuiltIn(node.callee, "Date")) {
    // Espruino takes no date for a time, text that it cannot read for 1970, and a missing day for day 0.
    if (args.length === 1 && !proved.isOnly(args[0], NUMERIC)) args[0] = expression`$timeOf(${args[0]})`;
    if (args.length === 2) args.push(t.numericLiteral(1));
    return undefined;
  }
  if (isBuiltIn(node.callee, "Number") && args.length)
    return globalCall(t.callExpression(node.callee, args), setting);
  // Espruino's `new` gives whatever the constructor returns.
  const returnsPlainValue = guessed
    .calleesOf(node)
    .some(
      (fn) =>
        guessed.canReturn(fn, NUMERIC | STRING) ||
        fn.body.body.some((each) => t.isReturnStatement(each) && t.isNullLiteral(each.argument)),
    );
  return returnsPlainValue
    ? callOf("$construct", [node.callee as t.Expression, t.arrayExpression(args)], node)
    : undefined;
}
