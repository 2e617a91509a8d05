/* What cannot be lowered to anything that Espruino runs. */
import type { Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import { MISSING_GLOBALS } from "../builtins";
import { LIBRARY } from "./polyfills";
import { refuse } from "../syntax/tree";

export const refusals: Visitor = {
  Function({ node }) {
    if (node.generator) refuse(node, "Espruino has no generators", "Fill an array, or take a callback");
    if (node.async)
      refuse(node, "Espruino has no async functions", "Write a plain function, or use a promise's then()");
  },
  AwaitExpression: ({ node }) => refuse(node, "Espruino has no await", "Use the promise's then()"),
  BigIntLiteral: ({ node }) =>
    refuse(node, "Espruino has no BigInt", "Use numbers, which are exact up to 2**53"),
  MetaProperty: ({ node }) =>
    refuse(node, `Espruino has no ${node.meta.name}.${node.property.name}`, "Pass the value in"),
  Import: ({ node }) => refuse(node, "Espruino has no import()", "Import the module at the top of the file"),
  StringLiteral: ({ node }) => refuseWideText(node, node.value),
  TemplateElement: ({ node }) => refuseWideText(node, node.value.cooked ?? ""),
  Class({ node, scope }) {
    const parent = t.isIdentifier(node.superClass) ? node.superClass.name : "";
    if (parent in globalThis && !scope.hasBinding(parent, true) && !/^(Map|Set|\w*Error)$/.test(parent))
      refuse(node, `a class cannot extend ${parent} on Espruino`, `Keep the ${parent} in a field`);
  },
  ReferencedIdentifier({ node, scope }) {
    if (scope.hasBinding(node.name, true)) return;
    if (node.name === "eval")
      refuse(
        node,
        "code in eval can be neither checked nor stopped",
        "Write it as a function, or use JSON.parse",
      );
    if (!MISSING_GLOBALS.has(node.name)) return;
    if (!LIBRARY.has(`$${node.name}`))
      refuse(
        node,
        `Espruino has no ${node.name}`,
        "Use plain objects, arrays, strings and numbers, or Map and Set",
      );
    node.name = `$${node.name}`;
  },
};

function refuseWideText(node: t.Node, text: string): void {
  const wide = /[^\0-\xff]/u.exec(text)?.[0];
  if (!wide) return;
  const bytes = Buffer.from(wide).toString("hex").replace(/../g, "\\x$&");
  refuse(node, `Espruino's strings hold bytes, and "${wide}" is not one`, `For UTF-8, write "${bytes}"`);
}
