/* The code that a running app can reach, from its top level, its tasks, its handlers and the console. */
import * as t from "@babel/types";
import type { CallGraph } from "./call-graph";
import { children, flatBody, isFn, propertyName, targetOf } from "../syntax/tree";
import { bodyOf, isBuiltIn, type Owner } from "../syntax/variables";

type Constant = { value: unknown } | undefined;

/** Such as the outcome of `typeof Symbol === "function"`, once the missing name has become "undefined". */
function constantOf(node: t.Node, graph: CallGraph, outer: t.Node[] = []): Constant {
  const value = graph.guessed.soleValue(node);
  if (outer.includes(value)) return undefined;
  // A flag that is set once was undefined until then.
  if (t.isStringLiteral(value) || t.isNumericLiteral(value) || t.isBooleanLiteral(value))
    return value === node || !value.value ? value : undefined;
  if (isBuiltIn(value, "undefined")) return { value: undefined };
  if (t.isUnaryExpression(value, { operator: "typeof" }) && isBuiltIn(value.argument, "undefined"))
    return { value: "undefined" };
  const inner = (part: t.Node): Constant => constantOf(part, graph, [...outer, value]);
  if (t.isUnaryExpression(value, { operator: "!" })) {
    const operand = inner(value.argument);
    return operand && { value: !operand.value };
  }
  if (t.isLogicalExpression(value)) {
    const [left, right] = [inner(value.left), inner(value.right)];
    const decides = (side: Constant): boolean => !!side && Boolean(side.value) === (value.operator === "||");
    return decides(left) ? left : left && right;
  }
  if (!t.isBinaryExpression(value) || !/^[=!]==?$/.test(value.operator)) return undefined;
  const [left, right] = [inner(value.left), inner(value.right)];
  if (!left || !right || typeof left.value !== typeof right.value) return undefined;
  return { value: (left.value === right.value) === value.operator.startsWith("=") };
}

export function liveNodes(program: t.Program, graph: CallGraph, entries: Owner[] = []): Set<t.Node> {
  const live = new Set<t.Node>();
  const owners = new Set<Owner>([program, ...graph.tasks, ...entries]);
  const enter = (functions: Iterable<Owner>): void => {
    for (const fn of functions) owners.add(fn);
  };

  /** Returns whether what follows `node` can run. */
  const visit = (node: t.Node | null | undefined): boolean => {
    if (!node || isFn(node)) return true;
    live.add(node);
    if (t.isBlockStatement(node) || t.isProgram(node)) return node.body.flatMap(flatBody).every(visit);
    if (t.isConditional(node) || t.isLogicalExpression(node)) {
      const [test, ...branches] = t.isLogicalExpression(node)
        ? [node.left, ...(node.operator === "&&" ? [node.right, null] : [null, node.right])]
        : [node.test, node.consequent, node.alternate];
      visit(test);
      const known = constantOf(test, graph);
      return (known ? [branches[known.value ? 0 : 1]] : branches).map(visit).includes(true);
    }
    for (const child of children(node)) visit(child);
    const site = graph.siteOf(node);
    if (site) enter([...site.targets, ...site.callbacks]);
    if (site?.mayBeBuiltIn)
      enter(
        site.call.arguments.flatMap((each) => graph.functionsOf(each)).filter((fn) => graph.handlers.has(fn)),
      );
    const target = targetOf(node);
    const isGlobal =
      isBuiltIn(target) || (t.isMemberExpression(target) && isBuiltIn(target.object, "global"));
    if (isGlobal && t.isAssignmentExpression(node)) enter(graph.functionsOf(node.right));
    const name = t.isMemberExpression(node) && propertyName(node);
    if (name) enter([...graph.implicit].filter(([, each]) => each === name).map(([fn]) => fn));
    return !t.isCompletionStatement(node);
  };
  for (const owner of owners) visit(bodyOf(owner));
  return live;
}
