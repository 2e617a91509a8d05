/* What of the language an app uses, so that it pays for no mend that it cannot need. */
import * as t from "@babel/types";
import { TYPED_ARRAY } from "../../analysis/builtins";
import { allNodes, propertyName } from "../../syntax/tree";

/** The library reads these as `USES.name`. Compiling a regular expression adds the steps that it needs. */
export type Features = Set<string>;

/** Espruino's own functions that give a typed array. */
const GIVES_TYPED =
  /^(peek\d+|readFrom|read|send|toUint8Array|toArrayBuffer|readArrayBuffer|buffer|subarray|(de)?compress|SHA\d+)$/;
const REGEX_DETAILS = /^(source|flags|global|ignoreCase|multiline|sticky|dotAll)$/;

export function findFeatures(script: t.File): Features {
  const features: Features = new Set();
  for (const node of allNodes(script)) {
    const variable = t.isIdentifier(node) ? node.name : "";
    // What the bundler adds has no place, and stays out of the app's way.
    const property = (node.loc && propertyName(node)) || "";
    const found = {
      collections: variable === "Map" || variable === "Set",
      typedArrays: TYPED_ARRAY.test(variable) || GIVES_TYPED.test(variable),
      valueOf: variable === "valueOf",
      computedAccessors: t.isClassMethod(node, { computed: true }) && node.kind !== "method",
      setters: t.isClassMethod(node, { kind: "set" }),
      conversions: variable === "valueOf" || variable === "Date",
      ownAccessors: (t.isObjectMethod(node) && node.kind !== "method") || describesAccessor(node),
      hiddenProperties: hidesProperty(node, false),
      hiddenInPrototypes: hidesProperty(node, true),
      staticState: "static" in node && node.static === true && !t.isMethod(node, { kind: "method" }),
      forIn: t.isForInStatement(node),
      inheritance: t.isClass(node) || /^(prototype|__proto__|create|setPrototypeOf)$/.test(variable),
      deletes: t.isUnaryExpression(node, { operator: "delete" }),
      iterators: t.isCallExpression(node) && propertyName(node.callee) === "next",
      regexDetails: t.isMemberExpression(node) && REGEX_DETAILS.test(property),
      errorNames: t.isMemberExpression(node) && property === "name",
      errors: t.isCatchClause(node) || variable.endsWith("Error"),
    };
    if (/^(keys|values|entries|forEach|stringify)$/.test(variable)) features.add(variable);
    // Of a class's getters, only the static ones are an object's own.
    if (
      t.isMethod(node, { kind: "get" }) &&
      t.isIdentifier(node.key) &&
      (t.isObjectMethod(node) || node.static)
    )
      features.add(`get ${node.key.name}`);
    if (t.isMethod(node, { kind: "set" }) && t.isIdentifier(node.key)) features.add(`set ${node.key.name}`);
    for (const [name, isFound] of Object.entries(found)) if (isFound) features.add(name);
  }
  if (features.has("hiddenInPrototypes") && features.has("forIn")) features.add("hiddenProperties");
  return features;
}

/** Espruino lists every property. What a bundler or a transpiler defines for its own ends is passed over. */
function hidesProperty(node: t.Node, inPrototype: boolean): boolean {
  if (!t.isCallExpression(node) || !node.loc) return false;
  const method = ["defineProperty", "defineProperties", "create"].find((name) =>
    t.matchesPattern(node.callee, `Object.${name}`),
  );
  const [object, second, third] = node.arguments;
  if (!method || !second || inPrototype !== (propertyName(object) === "prototype")) return false;
  const described: [name: unknown, descriptor: t.Node | undefined][] =
    method === "defineProperty"
      ? [[t.isStringLiteral(second) && second.value, third]]
      : t.isObjectExpression(second)
        ? second.properties.map((member) => [
            propertyName(member),
            t.isObjectProperty(member) ? member.value : member,
          ])
        : [[undefined, second]];
  const isListed = (member: t.Node): boolean =>
    propertyName(member) === "enumerable" &&
    t.isObjectProperty(member) &&
    t.isBooleanLiteral(member.value, { value: true });
  return described.some(
    ([name, descriptor]) =>
      !["__esModule", "constructor", "prototype"].includes(name as string) &&
      (t.isObjectExpression(descriptor)
        ? !descriptor.properties.some(isListed)
        : !node.loc?.filename.includes("node_modules")),
  );
}

function describesAccessor(node: t.Node): boolean {
  if (!t.isCallExpression(node) || !/^(definePropert(y|ies)|create)$/.test(propertyName(node.callee) ?? ""))
    return false;
  return allNodes(node).some(
    (inner) => t.isObjectMember(inner) && inner.loc && /^[gs]et$/.test(propertyName(inner) ?? ""),
  );
}
