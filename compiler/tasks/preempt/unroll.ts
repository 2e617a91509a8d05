/* Reading the flag costs a quarter of the tightest loop's turn, so such a loop does several turns for each reading. */
import * as t from "@babel/types";
import { block, expression, flatBody, isCall, isFn, ownNodes, statements, targetOf } from "../../syntax/tree";

/** A loop is unrolled until the work between two readings costs this much, by the cost model. */
const CYCLES_PER_READING = 42_000;
const MOST_COPIES = 5;

export function unroll(loop: t.ForStatement, costOf: (node: t.Node) => number, stretchCycles: number): void {
  loop.body = t.blockStatement(withoutContinue(flatBody(loop.body)));
  const { test, update, body } = loop;
  const inside = ownNodes(loop);
  // Without a test, the loop may well be endless, and then speed is of no use.
  if (!test && !inside.some((node) => t.isCompletionStatement(node))) return;
  if (inside.some((node) => isFn(node) || t.isTryStatement(node))) return;
  const turnCycles = [test, update, body].reduce((sum, part) => sum + (part ? costOf(part) : 0), 0);
  const copies = Math.min(
    MOST_COPIES,
    Math.ceil(CYCLES_PER_READING / turnCycles),
    Math.floor(stretchCycles / turnCycles),
  );
  const copy = <Node extends t.Node>(node: Node | null | undefined): Node[] =>
    node ? [t.cloneNode(node)] : [];

  const effects = asExpressions(body);
  for (let made = 1; made < copies; made++) {
    if (effects && loop.test) {
      // The body stays a statement too: the time-out's callback runs only between statements.
      loop.test = expression`${loop.test} && ${t.sequenceExpression([...effects, update, test].flatMap(copy))}`;
      continue;
    }
    const step = copy(update).map((each) => t.expressionStatement(each));
    if (!test) loop.body = block`${copy(body)} ${step} ${loop.body}`;
    else loop.body = block`${copy(body)} ${step} if (${copy(test)[0]}) ${loop.body} else break;`;
  }
  if (!effects && test && copies > 1 && isPure(test) && !inside.some((node) => t.isContinueStatement(node))) {
    // A test that can be repeated needs no `else break`, which costs almost as much as the flag.
    const turn = (): t.Statement[] => [
      ...copy(body),
      ...copy(update).map((each) => t.expressionStatement(each)),
    ];
    let turns = turn();
    for (let made = 1; made < copies; made++)
      turns = [...turn(), t.ifStatement(copy(test)[0], t.blockStatement(turns))];
    loop.body = t.blockStatement(turns);
    loop.update = null;
  }
}

/** `if (a) continue; b;` as `if (a); else b;` */
function withoutContinue(code: t.Statement[]): t.Statement[] {
  const index = code.findIndex(
    (node) => t.isIfStatement(node) && t.isContinueStatement(flatBody(node.consequent).at(-1)),
  );
  if (index < 0) return code;
  const { test, consequent, alternate } = code[index] as t.IfStatement;
  const rest = withoutContinue([...flatBody(alternate), ...code.slice(index + 1)]);
  return [
    ...code.slice(0, index),
    ...statements`if (${test}) ${flatBody(consequent).slice(0, -1)} else ${rest}`,
  ];
}

const isPure = (test: t.Expression): boolean =>
  !ownNodes(test).some((node) => isCall(node) || targetOf(node));

function asExpressions(body: t.Statement | null | undefined): t.Expression[] | undefined {
  const parts = flatBody(body).map((node) => {
    if (t.isExpressionStatement(node)) return node.expression;
    if (!t.isIfStatement(node)) return undefined;
    const [then, otherwise] = [asExpressions(node.consequent), asExpressions(node.alternate)];
    if (!then || !otherwise) return undefined;
    const joined = (list: t.Expression[]): t.Expression =>
      list.length === 1 ? list[0] : t.sequenceExpression(list);
    if (!then.length)
      return otherwise.length ? t.logicalExpression("||", node.test, joined(otherwise)) : node.test;
    return otherwise.length
      ? t.conditionalExpression(node.test, joined(then), joined(otherwise))
      : t.logicalExpression("&&", node.test, joined(then));
  });
  return parts.every((part) => part !== undefined) ? parts : undefined;
}
