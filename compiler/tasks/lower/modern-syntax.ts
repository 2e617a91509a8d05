import { type BabelFile, type PluginObj, transformFromAstSync } from "@babel/core";
import traverse, { type NodePath, type Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import { lowerForEach } from "../preempt/for-of";
import { LIBRARY } from "./polyfills";
import { refusals } from "./refusals";
import { allNodes } from "../syntax/tree";

/** Each trades a corner of the standard that needs Symbol or Reflect for code that Espruino can run, and fast. */
const assumptions = Object.fromEntries(
  `constantSuper ignoreFunctionLength ignoreToPrimitiveHint iterableIsArray mutableTemplateObject noClassCalls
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
export function lowerModernSyntax(tree: t.File): t.File {
  traverse.cache.clear();
  traverse(tree, refusals);
  const hasCollections = allNodes(tree).some(
    (node) => t.isIdentifier(node) && /^\$(Map|Set)$/.test(node.name),
  );
  traverse(tree, preparations(hasCollections));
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
      store.set("helperGenerator", (name: string) => ({
        ...t.identifier(`$${name}`),
        extra: { helper: true },
      }));
      // Where Babel has a way without a helper, it is the faster one.
      file.availableHelper = (name: string) => LIBRARY.has(`$${name}`);
    },
  };
}

/** Rewrites what Babel would lower slowly, or wrongly once it takes every iterable for an array. */
function preparations(hasCollections: boolean): Visitor {
  const asArray = (list: t.Expression): t.Expression =>
    t.isArrayExpression(list) ? list : t.inherits(t.callExpression(t.identifier("$toArray"), [list]), list);
  return {
    ForXStatement: { exit: (path) => lowerForEach(path, hasCollections) },
    SpreadElement: {
      exit({ node, parent }) {
        if (!t.isObjectExpression(parent)) node.argument = asArray(node.argument);
      },
    },
    VariableDeclarator({ node }) {
      if (!t.isArrayPattern(node.id) || !node.init) return;
      if (hasCollections || t.isRestElement(node.id.elements.at(-1))) node.init = asArray(node.init);
    },
    CatchClause(path) {
      // As a `let`, the exception stays apart for each closure made in a loop.
      const { param, body } = path.node;
      const uses = t.isIdentifier(param) ? path.scope.getBinding(param.name)?.referencePaths : undefined;
      if (!param || !uses?.some((use) => use.getFunctionParent() !== path.getFunctionParent())) return;
      path.node.param = path.scope.generateUidIdentifier("caught");
      body.body.unshift(
        t.variableDeclaration("let", [t.variableDeclarator(param, t.cloneNode(path.node.param))]),
      );
    },
    Class: hidePrivateNames,
  };
}

/** `#x` becomes a plain property with a name of its own: the standard way needs WeakMap. */
function hidePrivateNames(path: NodePath<t.Class>): void {
  const names = new Map<string, string>();
  for (const member of path.node.body.body) {
    if (t.isPrivate(member) && "key" in member)
      names.set(member.key.id.name, path.scope.generateUid(`_${member.key.id.name}`) + "$");
  }
  if (names.size === 0) return;
  path.traverse({
    PrivateName(use) {
      const name = names.get(use.node.id.name);
      const parent: t.Node = use.parent;
      const declaring = use.findParent(
        (outer) =>
          outer.isClassBody() &&
          outer.node.body.some(
            (member) =>
              "key" in member && t.isPrivateName(member.key) && member.key.id.name === use.node.id.name,
          ),
      );
      if (!name || (declaring && declaring.parent !== path.node)) return;
      if (t.isClassPrivateProperty(parent)) Object.assign(parent, { type: "ClassProperty" });
      if (t.isClassPrivateMethod(parent)) Object.assign(parent, { type: "ClassMethod" });
      Object.assign(use.node, t.isBinaryExpression(parent) ? t.stringLiteral(name) : t.identifier(name));
    },
  });
}
