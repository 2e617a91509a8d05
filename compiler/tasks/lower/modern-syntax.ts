import { type BabelFile, type PluginObj, transformFromAstSync } from "@babel/core";
import traverse, { type NodePath, type Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import { computeOddAccessorKey, hidePrivateNames, lowerSuperProperty } from "./classes";
import { lowerForEach } from "./for-each";
import { lowerRegex } from "./regex/lower";
import type { Features } from "./features";
import { LIBRARY } from "./polyfills";
import { refusals } from "./refusals";
import { expression } from "../../syntax/tree";
import { mark } from "../../syntax/marks";

/** Each trades a corner of the standard that needs Symbol or Reflect for code that Espruino can run, and fast. */
const assumptions = Object.fromEntries(
  `constantSuper ignoreFunctionLength ignoreToPrimitiveHint mutableTemplateObject noClassCalls
  noDocumentAll noNewArrows objectRestNoSymbols setClassMethods setComputedProperties setPublicClassFields
  setSpreadProperties superIsCallableConstructor`
    .split(/\s+/)
    .map((name) => [name, true]),
);

/** Babel keeps what it has loaded for as long as these stay the same objects. */
const exclude = ["transform-typeof-symbol", "transform-function-name", "transform-regenerator"];
const presets = [[require.resolve("@babel/preset-env"), { modules: false, exclude }]];
const plugins = [ownHelpers];

/** Lowers the script to ES5, or refuses what cannot be lowered. */
export function lowerModernSyntax(tree: t.File, features: Features): t.File {
  traverse.cache.clear();
  traverse(tree, refusals);
  traverse(tree, preparations(features));
  const lowered = transformFromAstSync(tree, undefined, {
    ast: true,
    code: false,
    babelrc: false,
    configFile: false,
    browserslistConfigFile: false,
    sourceType: "script",
    assumptions,
    targets: { ie: "10" },
    plugins,
    presets,
  });
  return lowered?.ast as t.File;
}

/** Babel's own helpers lean on what Espruino lacks. */
function ownHelpers(): PluginObj {
  return {
    visitor: {},
    pre(file: BabelFile & { availableHelper?: unknown }) {
      const store = file as unknown as Map<string, unknown>;
      store.set("helperGenerator", (name: string) => mark(t.identifier(`$${name}`), { isHelper: true }));
      // Where Babel has a way without a helper, it is the faster one.
      file.availableHelper = (name: string) => LIBRARY.has(`$${name}`);
    },
  };
}

/** Rewrites what Babel would lower slowly or wrongly. */
function preparations(features: Features): Visitor {
  return {
    ForXStatement: { exit: (path) => lowerForEach(path, features) },
    "RegExpLiteral|NewExpression|CallExpression": (path: NodePath) => lowerRegex(path, features),
    TemplateLiteral({ node, parent }) {
      // Babel joins the parts with `+`, which asks an object for its `valueOf` and not its `toString`.
      if (features.has("conversions") && !t.isTaggedTemplateExpression(parent))
        node.expressions = node.expressions.map((part) => expression`$text(${part})`);
    },
    MemberExpression: { exit: lowerSuperProperty },
    ObjectMethod: computeOddAccessorKey,
    CatchClause(path) {
      // As a `let`, the exception stays apart for each closure made in a loop.
      const { param, body } = path.node;
      const mentions = t.isIdentifier(param) ? path.scope.getBinding(param.name)?.referencePaths : undefined;
      if (!param || !mentions?.some((use) => use.getFunctionParent() !== path.getFunctionParent())) return;
      path.node.param = path.scope.generateUidIdentifier("caught");
      body.body.unshift(
        t.variableDeclaration("let", [t.variableDeclarator(param, t.cloneNode(path.node.param))]),
      );
    },
    Class: (path) => hidePrivateNames(path, features),
  };
}
