/* What cannot be lowered to anything that Espruino runs. */
import type { NodePath, Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import { MISSING_GLOBALS } from "../../analysis/builtins";
import { setAsideSymbolMembers } from "./own-iterators";
import { LIBRARY } from "./polyfills";
import { absence, refusal } from "../../syntax/refusal";
import { refuse } from "../../syntax/tree";

function replace(path: NodePath, name: string, problem: string, wayRound: string): void {
  path.replaceWith(refusal(path.node, name, problem, wayRound));
}

export const refusals: Visitor = {
  Program: (path) => setAsideSymbolMembers(path),
  Function(path) {
    const { node } = path;
    renameRepeatedParameters(path);
    if (!node.generator && !node.async) return;
    const stub = node.generator
      ? refusal(node, "generators", "Espruino has no generators", "Fill an array, or take a callback")
      : refusal(
          node,
          "async",
          "Espruino has no async functions",
          "Write a plain function, or use a promise's then()",
        );
    Object.assign(node, {
      generator: false,
      async: false,
      params: [],
      body: t.blockStatement([t.expressionStatement(stub)]),
    });
  },
  AwaitExpression: (path) => replace(path, "async", "Espruino has no await", "Use the promise's then()"),
  BigIntLiteral: (path) =>
    replace(path, "BigInt", "Espruino has no BigInt", "Use numbers, which are exact up to 2**53"),
  MetaProperty(path) {
    const name = `${path.node.meta.name}.${path.node.property.name}`;
    replace(path, name, `Espruino has no ${name}`, "Pass the value in");
  },
  Import: (path) =>
    replace(path, "import()", "Espruino has no import()", "Import the module at the top of the file"),
  VariableDeclaration({ node }) {
    if (node.kind.endsWith("using")) refuse(node, "Espruino has no using", "Release it in a finally");
  },
  WithStatement(path) {
    const stub = refusal(path.node, "with", "Espruino has no with statement", "Name the object at each use");
    path.replaceWith(t.expressionStatement(stub));
  },
  StringLiteral: (path) => refuseWideText(path, path.node.value),
  TemplateLiteral: (path) => refuseWideText(path, path.node.quasis.map(({ value }) => value.cooked).join("")),
  Class(path) {
    const { node, scope } = path;
    const parent = t.isIdentifier(node.superClass) ? node.superClass.name : "";
    if (!(parent in globalThis) || scope.hasBinding(parent, true) || /^(Map|Set|\w*Error)$/.test(parent))
      return;
    // The class can be declared. It is making one that fails.
    const stub = refusal(
      node,
      `extends ${parent}`,
      `a class cannot extend ${parent} on Espruino`,
      `Keep the ${parent} in a field`,
    );
    node.superClass = t.functionExpression(null, [], t.blockStatement([t.expressionStatement(stub)]));
  },
  ReferencedIdentifier(path) {
    const { node, scope, parentPath } = path;
    const { name } = node;
    if (scope.hasBinding(name, true)) return;
    if (name === "let") refuse(node, "let cannot be a global's name on Espruino", "Rename it");
    if (name === "eval")
      replace(
        path,
        name,
        "code in eval can be neither checked nor stopped",
        "Write it as a function, or use JSON.parse",
      );
    else if (!MISSING_GLOBALS.has(name)) return;
    else if (LIBRARY.has(`$${name}`)) node.name = `$${name}`;
    else if (parentPath.isUnaryExpression({ operator: "typeof" }))
      parentPath.replaceWith(t.stringLiteral("undefined"));
    else
      path.replaceWith(absence(node, name, "Use plain objects, arrays, strings and numbers, or Map and Set"));
  },
};

/** In `function (a, a) {}`, the name means the last. */
function renameRepeatedParameters({ node, scope }: NodePath<t.Function>): void {
  node.params.forEach((param, index) => {
    if (
      t.isIdentifier(param) &&
      node.params.slice(index + 1).some((later) => t.isIdentifier(later, { name: param.name }))
    )
      node.params[index] = scope.generateUidIdentifier(param.name);
  });
}

function refuseWideText(path: NodePath, text: string): void {
  const wide = /[^\0-\xff]/u.exec(text)?.[0];
  if (!wide) return;
  const bytes = Buffer.from(wide).toString("hex").replace(/../g, "\\x$&");
  const [problem, wayRound] = [
    `Espruino's strings hold bytes, and "${wide}" is not one`,
    `For UTF-8, write "${bytes}"`,
  ];
  // Where no expression may stand, the object or the call that holds the text is refused.
  const whole =
    path.key === "key" || path.key === "quasi"
      ? path.findParent((each) => each.isExpression() || each.isStatement())
      : path;
  if (!whole?.isExpression()) refuse(path.node, problem, wayRound);
  whole.replaceWith(refusal(path.node, "Unicode", problem, wayRound));
}
