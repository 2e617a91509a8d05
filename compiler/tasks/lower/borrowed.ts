/*
 * Espruino finds a built-in method only through a value of its kind: `Array.prototype.slice` is undefined, `[].slice` is not.
 * And its methods take no other kind of value for `this`.
 */
import * as t from "@babel/types";
import { MISSING_METHODS, STATICS } from "../../analysis/builtins";
import type { Proved } from "../../analysis";
import { PRIMITIVE, ANY_ARRAY, TYPED } from "../../analysis/kinds";
import { expression, propertyName, targetOf } from "../../syntax/tree";
import { isBuiltIn, newLocal } from "../../syntax/variables";
import type { Mend, Setting } from "./mend";
import { LIBRARY } from "./polyfills";
import { mark, type Marks, marksOf } from "../../syntax/marks";

const OWNERS: Record<string, { sample: string; prototype: object }> = {
  Array: { sample: "[]", prototype: Array.prototype },
  String: { sample: '""', prototype: String.prototype },
  Number: { sample: "(0)", prototype: Number.prototype },
  Boolean: { sample: "true", prototype: Boolean.prototype },
  Function: { sample: "isNaN", prototype: Function.prototype },
  Date: { sample: "new Date(0)", prototype: Date.prototype },
  RegExp: { sample: "/a/", prototype: RegExp.prototype },
  Uint8Array: {
    sample: "new Uint8Array(1)",
    prototype: Object.getPrototypeOf(Uint8Array.prototype) as object,
  },
  Object: { sample: "", prototype: { toString: true } },
};
const CHANGES_ARRAY = /^(push|pop|shift|unshift|splice|reverse|sort|fill|copyWithin)$/;

/** The library's own work on any object with a length. */
const TAKES_ANY_LIST = /^(reduceRight|lastIndexOf|findLast|findLastIndex)$/;

type Borrowed = NonNullable<Marks["borrowed"]>;

export const mendBorrowing: Mend = (node, setting) => {
  const { proved, parent } = setting;
  if (t.isCallExpression(node)) return borrowedCall(node, setting);
  if (!t.isMemberExpression(node) || targetOf(parent) === node) return undefined;
  // `const { sqrt } = Math` reads it through a variable.
  const object = proved.soleValue(node.object);
  if (isBuiltIn(object) && STATICS.has(object.name)) node.object = t.cloneNode(object);

  const method = borrowedBy(node, proved);
  if (!method || !isPrototype(object, proved)) return undefined;
  // `a.toString === Object.prototype.toString` asks whether it is Espruino's own.
  if (method.owner === "Object" && (t.isBinaryExpression(parent) || t.isCallExpression(parent)))
    return undefined;
  const value =
    method.owner === "Object"
      ? expression`$Object_toString`
      : MISSING_METHODS.has(method.name) &&
          LIBRARY.has(`$_${method.name}`) &&
          !setting.defined.has(method.name)
        ? expression`$asMethod($_${method.name})`
        : expression`${OWNERS[method.owner].sample}.${method.name}`;
  return mark(value, { borrowed: method });
};

function isPrototype(node: t.Node, proved: Proved): node is t.MemberExpression {
  return (
    t.isMemberExpression(node) &&
    propertyName(node) === "prototype" &&
    isBuiltIn(proved.soleValue(node.object))
  );
}

function borrowedBy(node: t.Node, proved: Proved): Borrowed | undefined {
  const value = proved.soleValue(node);
  if (marksOf(value).borrowed) return marksOf(value).borrowed;
  if (!t.isMemberExpression(value)) return undefined;
  const [object, name] = [proved.soleValue(value.object), propertyName(value) ?? "constructor"];
  const owner = isPrototype(object, proved)
    ? (proved.soleValue(object.object) as t.Identifier).name
    : t.isArrayExpression(object) && object.elements.length === 0
      ? "Array"
      : t.isObjectExpression(object) && object.properties.length === 0 && object === value.object
        ? "Object"
        : t.isStringLiteral(object)
          ? "String"
          : "";
  const isStandard =
    Object.hasOwn(OWNERS, owner) &&
    Object.hasOwn(OWNERS[owner].prototype, name) &&
    !["constructor", "length", "name"].includes(name);
  return isStandard ? { owner, name } : undefined;
}

/** `Array.prototype.join.call(x, …)` as `$asArray(x).join(…)`, which the later mends can see through. */
function borrowedCall(call: t.CallExpression, { proved, owner: fn }: Setting): t.Expression | undefined {
  const { callee } = call;
  const how = propertyName(callee);
  if (!t.isMemberExpression(callee) || (how !== "call" && how !== "apply")) return undefined;
  const method = borrowedBy(callee.object, proved);
  const [self, ...rest] = call.arguments as t.Expression[];
  if (!method || !self) return undefined;
  const { owner, name } = method;
  const callOn = (receiver: t.Expression): t.Expression => {
    const member = t.memberExpression(receiver, t.inherits(t.identifier(name), callee.property));
    const direct =
      how === "call"
        ? t.callExpression(member, rest)
        : t.callExpression(expression`${member}.apply`, [t.cloneNode(receiver), ...rest]);
    return t.inherits(direct, call);
  };

  if (owner === "Object") return expression`$classOf(${self})`;
  if (owner === "String" && how === "call") return callOn(expression`String(${self})`);
  if (owner !== "Array")
    return how === "call" && /^(toFixed|exec|test)$/.test(name) ? callOn(self) : undefined;
  // These are right as built in, and copying a typed array first would double the memory.
  if (name === "slice" && proved.isOnly(self, ANY_ARRAY | TYPED | PRIMITIVE)) return undefined;
  if (name === "slice") return void (call.arguments[0] = expression`$indexed(${self})`);
  if (TAKES_ANY_LIST.test(name) && how === "call")
    return t.inherits(
      t.callExpression(t.identifier(`$_${name}`), [expression`$withIndices(${self})`, ...rest]),
      call,
    );
  if (!CHANGES_ARRAY.test(name) && how === "call") return callOn(expression`$asArray(${self})`);
  // Babel's `[].concat.apply([], …)`, and a spread into a method of an array that starts empty.
  if (how === "apply" && proved.isOnly(self, ANY_ARRAY)) return undefined;
  const [given, list, result] = ["given", "list", "result"].map((hint) => newLocal(fn, hint));
  const writeBack = CHANGES_ARRAY.test(name) ? `$writeBack(${given}, ${list}),` : "";
  const outcome = /^(reverse|sort|fill|copyWithin)$/.test(name) ? given : result;
  return expression`${list} = $asArray(${given} = ${self}), ${result} = ${callOn(t.identifier(list))}, ${writeBack} ${outcome}`;
}
