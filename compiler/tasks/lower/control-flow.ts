/*
 * Leaves `if`, `for`, `try`/`catch` and plain jumps as the only control flow. Espruino has no labels, searches a
 * `switch` slowly and loses jumps out of `finally`; and the fewer forms there are, the simpler it is to resume them.
 */
import * as t from "@babel/types";
import {
  allNodes,
  block,
  children,
  expression,
  flatBody,
  functionsIn,
  isFn,
  ownNodes,
  rewriteOwn,
  statements,
} from "../../syntax/tree";
import { bodyOf, changeCode, newLocal, type Owner, uniqueName } from "../../syntax/variables";
import { mark } from "../../syntax/marks";

type Jump = t.BreakStatement | t.ContinueStatement;

const isJump = (node: t.Node): node is Jump => t.isBreakStatement(node) || t.isContinueStatement(node);

/** A `do` body up to this many nodes is written out once more before its loop, which saves a flag in each turn. */
const PEELED_NODES = 30;

export function lowerControlFlow(program: t.Program): void {
  for (const owner of [...functionsIn(program), program]) {
    const labels = new Map<t.Node, string>();
    labelJumps(bodyOf(owner), labels, new Map());
    changeCode(owner, (code) => {
      const root = t.blockStatement(code);
      rewriteOwn(root, (node) => lower(node, owner, labels.get(node) ?? ""));
      return removeLabels(root, [], owner);
    });
  }
}

/** Gives each loop, switch and labelled block a label of its own, and each jump the label of its target. */
function labelJumps(node: t.Node, labels: Map<t.Node, string>, outer: Map<string, string>): void {
  if (isFn(node) || t.isExpression(node)) return;
  if (isJump(node)) {
    node.label = t.identifier(outer.get(node.label?.name ?? node.type) as string);
    return;
  }
  const targets = new Map(outer);
  let target: t.Node = node;
  while (t.isLabeledStatement(target)) target = target.body;
  if (target !== node || t.isLoop(node) || t.isSwitchStatement(node)) {
    const holder = t.isLoop(target) || t.isSwitchStatement(target) ? target : node;
    const label = labels.get(holder) ?? uniqueName("label");
    labels.set(holder, label);
    targets.set(t.isLabeledStatement(node) ? node.label.name : "BreakStatement", label);
    if (t.isLoop(node)) targets.set("ContinueStatement", label);
  }
  for (const child of children(node)) labelJumps(child, labels, targets);
}

const labelled = (label: string, body: t.Statement): t.Statement =>
  t.labeledStatement(t.identifier(label), body);

function lower(node: t.Node, owner: Owner, label: string): t.Statement | undefined {
  switch (node.type) {
    case "LabeledStatement":
      return label ? labelled(label, t.blockStatement([node.body])) : node.body;
    case "WhileStatement":
      return labelled(label, loopLike(node, node.test, null));
    case "ForStatement": {
      const start = t.isSequenceExpression(node.init)
        ? node.init.expressions
        : node.init
          ? [node.init as t.Expression]
          : [];
      const loop = labelled(label, loopLike(node, node.test, node.update));
      return t.blockStatement([...start.map((each) => t.expressionStatement(each)), loop]);
    }
    case "DoWhileStatement": {
      const inside = allNodes(node.body);
      if (
        inside.length <= PEELED_NODES &&
        !inside.some((each) => isJump(each) || t.isTryStatement(each) || isFn(each))
      )
        return t.blockStatement([t.cloneNode(node.body), labelled(label, loopLike(node, node.test, null))]);
      const first = newLocal(owner, "first");
      return block`${first} = 1; ${labelled(label, loopLike(node, expression`${first} || ${node.test}`, expression`${first} = 0`))}`;
    }
    case "SwitchStatement":
      return labelled(label, lowerSwitch(node, owner, label));
    case "TryStatement":
      return node.finalizer ? lowerFinally(node, node.finalizer, owner) : undefined;
    case "DebuggerStatement":
      return t.emptyStatement();
    default:
      return undefined;
  }
}

function loopLike(loop: t.Loop, test?: t.Expression | null, update?: t.Expression | null): t.ForStatement {
  const isEndless = t.isBooleanLiteral(test, { value: true }) || t.isNumericLiteral(test, { value: 1 });
  return t.inherits(t.forStatement(null, isEndless ? null : test, update, loop.body), loop);
}

function lowerSwitch(node: t.SwitchStatement, owner: Owner, label: string): t.Statement {
  const value = newLocal(owner, "value");
  const groups: { tests: (t.Expression | null | undefined)[]; body: t.Statement[] }[] = [];
  for (const { test, consequent } of node.cases) {
    if (groups.at(-1)?.body.length !== 0) groups.push({ tests: [], body: [] });
    groups[groups.length - 1].tests.push(test);
    groups[groups.length - 1].body = consequent.flatMap(flatBody);
  }
  const matches = (tests: (typeof groups)[number]["tests"]): t.Expression | undefined => {
    const comparisons = tests.flatMap((test) => (test ? [expression`${value} === ${test}`] : []));
    return comparisons.length
      ? comparisons.reduce((left, right) => expression`${left} || ${right}`)
      : undefined;
  };
  const fallback = groups.find(({ tests }) => tests.some((test) => !test));
  const fallsThrough = groups.slice(0, -1).some(({ body }) => !t.isCompletionStatement(body.at(-1)));

  if (!fallsThrough && (!fallback || fallback.tests.length === 1)) {
    const chain = groups
      .filter((group) => group !== fallback)
      .reduceRight<t.Statement | null>(
        (rest, { tests, body }) =>
          t.ifStatement(matches(tests) as t.Expression, t.blockStatement(body), rest),
        fallback ? t.blockStatement(fallback.body) : null,
      );
    return block`${value} = ${node.discriminant}; ${chain ? withoutLastBreak(chain, label) : ""}`;
  }
  const entry = groups.reduceRight<t.Expression>(
    (rest, { tests }, index) => {
      const test = matches(tests);
      return test ? expression`${test} ? ${index} : ${rest}` : rest;
    },
    t.numericLiteral(fallback ? groups.indexOf(fallback) : groups.length),
  );
  const bodies = groups.flatMap(({ body }, index) => statements`if (${value} <= ${index}) ${body}`);
  return block`${value} = ${node.discriminant}; ${value} = ${entry}; ${bodies}`;
}

function withoutLastBreak(node: t.Statement, label: string): t.Statement {
  if (t.isBreakStatement(node) && node.label?.name === label) return t.emptyStatement();
  if (t.isIfStatement(node)) {
    node.consequent = withoutLastBreak(node.consequent, label);
    node.alternate &&= withoutLastBreak(node.alternate, label);
  } else if (t.isBlockStatement(node) && node.body.length) {
    node.body.push(withoutLastBreak(node.body.pop() as t.Statement, label));
  }
  return node;
}

/** Notes how the `try` ended, runs the `finally` as plain code, and then ends in that way. */
function lowerFinally(node: t.TryStatement, finalizer: t.BlockStatement, owner: Owner): t.Statement {
  const [ending, value] = [newLocal(owner, "ending"), newLocal(owner, "value")];
  const [label, caught] = [uniqueName("label"), uniqueName("caught")];
  const guarded = node.handler ? t.blockStatement([t.tryStatement(node.block, node.handler)]) : node.block;
  const innerLabels = ownNodes(guarded).flatMap((each) =>
    t.isLabeledStatement(each) ? [each.label.name] : [],
  );
  const endings = statements`throw ${value};`;
  rewriteOwn(guarded, (exit) => {
    if (t.isReturnStatement(exit)) {
      endings.push(...statements`return ${value};`);
      return block`${value} = ${exit.argument ?? "undefined"}; ${ending} = ${endings.length}; break ${label};`;
    }
    if (!isJump(exit) || innerLabels.includes(exit.label?.name ?? "")) return undefined;
    return block`${ending} = ${endings.push(exit)}; break ${label};`;
  });
  return block`
    ${ending} = 0;
    ${label}: { try { ${guarded} } catch (${caught}) { ${ending} = 1; ${value} = ${caught}; } }
    ${finalizer}
    ${endings.flatMap((exit, index) => statements`if (${ending} === ${index + 1}) ${exit}`)}`;
}

interface Enclosing {
  label: string;
  /** The jumps that leave this loop for one further out, by the flag that each sets on its way. */
  passing: Map<string, Jump>;
  /** The flags of the jumps that end at this loop. */
  flags: Partial<Record<Jump["type"], string>>;
}

function removeLabels(node: t.Statement, loops: Enclosing[], owner: Owner): t.Statement[] {
  const inner = (body: t.Statement, around = loops): t.BlockStatement =>
    t.blockStatement(removeLabels(body, around, owner));
  if (t.isBlockStatement(node)) return node.body.flatMap((each) => removeLabels(each, loops, owner));
  if (t.isEmptyStatement(node)) return [];
  if (isJump(node)) return plainJump(node, loops, owner);
  if (t.isIfStatement(node)) {
    node.consequent = inner(node.consequent);
    node.alternate &&= inner(node.alternate);
  } else if (t.isTryStatement(node) && node.handler) {
    node.block = inner(node.block);
    node.handler.body = inner(node.handler.body);
  }
  if (!t.isLabeledStatement(node)) return [node];

  const label = node.label.name;
  const isTarget = ownNodes(node.body).some((each) => isJump(each) && each.label?.name === label);
  if (!t.isForStatement(node.body) && !isTarget) return removeLabels(node.body, loops, owner);
  const loop = t.isForStatement(node.body)
    ? node.body
    : mark(t.forStatement(null, null, null, block`${node.body} break ${label};`), { runsOnce: true });
  const self: Enclosing = { label, passing: new Map(), flags: {} };
  loop.body = inner(loop.body, [...loops, self]);
  const onward = [...self.passing].flatMap(([flag, jump]) =>
    jump.label?.name === loops.at(-1)?.label
      ? statements`if (${flag}) { ${flag} = 0; ${t.isBreakStatement(jump) ? "break" : "continue"}; }`
      : statements`if (${flag}) break;`,
  );
  return [loop, ...onward];
}

function plainJump(jump: Jump, loops: Enclosing[], owner: Owner): t.Statement[] {
  const depth = loops.findLastIndex(({ label }) => label === jump.label?.name);
  if (depth === loops.length - 1) return [{ ...jump, label: null }];
  const flag = (loops[depth].flags[jump.type] ??= newLocal(owner, "leaving"));
  for (const loop of loops.slice(depth + 1)) loop.passing.set(flag, jump);
  return statements`${flag} = 1; break;`;
}
