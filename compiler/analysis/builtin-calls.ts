/* Which built-in a call means, and what the firmware does with the functions that it is given. */
import * as t from "@babel/types";
import type { Origins } from "./origins";
import { type Call, isCall, propertyName } from "../syntax/tree";
import { isBuiltIn } from "../syntax/variables";

/** They keep their first argument to themselves, and call it later with the rest. */
export const TIMERS = new Set(["setTimeout", "setInterval", "setWatch"]);
export const LISTENERS = new Set(["on", "prependListener", "then", "catch"]);

/** The methods that a built-ins on an object which it is given in place of a pin. */
export const VIRTUAL_PIN_METHODS = new Map([
  ["digitalWrite", "write"],
  ["digitalRead", "read"],
]);

/** These run a string as code, in the global scope. */
const TAKES_CODE = /^(setTimeout|setInterval|setWatch|Function|on|addListener|prependListener|addCached)$/;

/** The argument that a built-in runs as code, if it is a string. */
export function codeGivenTo({ callee, arguments: given }: Call): t.Node | undefined {
  const name = t.isIdentifier(callee) ? callee.name : (propertyName(callee) ?? "");
  return TAKES_CODE.test(name) ? given.at(name.startsWith("set") ? 0 : -1) : undefined;
}

export const isGlobalObject = (node: t.Node): boolean =>
  isBuiltIn(node, "global") || isBuiltIn(node, "globalThis");

export const isUninterruptible = (call: Call): boolean =>
  t.isIdentifier(call.callee, { name: "$uninterruptible" });

export const isForwarded = (call: Call): boolean =>
  ["call", "apply"].includes(propertyName(call.callee) ?? "");

export interface BuiltInCall {
  /** "Storage" for `require("Storage").write(…)`, "I2C1", "OneWire"; or "" if the source does not tell. */
  owner: string;
  name: string;
}

export function builtInCalled(call: Call, origins: Origins): BuiltInCall {
  const callee = origins.seenValue(
    isForwarded(call) ? (call.callee as t.MemberExpression).object : call.callee,
  );
  if (!t.isMemberExpression(callee)) return { owner: "", name: isBuiltIn(callee) ? callee.name : "" };
  const receiver = origins.seenValue(callee.object);
  const name = propertyName(callee) ?? "";
  if (t.isMemberExpression(receiver) && isGlobalObject(receiver.object))
    return { owner: propertyName(receiver) ?? "", name };
  if (isBuiltIn(receiver)) return { owner: receiver.name, name };
  if (!isCall(receiver) || !isBuiltIn(receiver.callee)) return { owner: "", name };
  if (t.isNewExpression(receiver)) return { owner: receiver.callee.name, name };
  const [module] = receiver.arguments;
  return { owner: receiver.callee.name === "require" && t.isStringLiteral(module) ? module.value : "", name };
}
