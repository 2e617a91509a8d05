/* Refuses what cannot be compiled only if it can be reached, and the app has not accepted the risk. */
import * as t from "@babel/types";
import { InputError } from "../../../formats/input-error";
import { buildCallGraph } from "../../analysis/call-graph";
import { liveNodes } from "../../analysis/live-code";
import { Origins } from "../../analysis/origins";
import { parseOwnCode } from "../lower/library";
import { isKept } from "../../syntax/kept";
import { type Refusal, refusalAt, THROW_REFUSAL } from "../../syntax/refusal";
import { allNodes, isCall, rewrite } from "../../syntax/tree";
import { type Owner, variablesIn } from "../../syntax/variables";

const SHOWN_REFUSALS = 10;

/** `allowed` are the names in the app's `allow`. Returns warnings for what only a kept function reaches. */
export function judgeRefusals(program: t.Program, allowed: readonly string[]): string[] {
  if (!allNodes(program).some(refusalAt)) return [];
  postponeToUses(program);
  answerFeatureTests(program);
  const graph = buildCallGraph(program);
  const linesFrom = (entries: Owner[]): string[] => {
    const reached = [...liveNodes(program, graph, entries)].flatMap((node) => refusalAt(node) ?? []);
    return [...new Set(reached.filter(({ name }) => !allowed.includes(name)).map(explain))];
  };
  const lines = linesFrom([]);
  if (lines.length > SHOWN_REFUSALS)
    lines.splice(SHOWN_REFUSALS, Infinity, `and ${lines.length - SHOWN_REFUSALS} more`);
  if (lines.length) throw new InputError(lines.join("\n"));
  const kept = variablesIn(program).filter(({ name }) => isKept(name));
  const warnings = linesFrom(kept.flatMap((variable) => graph.functionsOf(variable)));

  for (const node of new Set(allNodes(program))) {
    const refused = refusalAt(node);
    if (!refused) continue;
    // The log has room for only the start of a message.
    const message = `${refused.place.replace(/.*node_modules[\\/]/, "")}: ${refused.problem}`;
    (node as t.CallExpression).arguments = [t.stringLiteral(message.replace(/[^ -~]/g, "?"))];
  }
  program.body.unshift(...parseOwnCode(`function ${THROW_REFUSAL}(message) { throw new Error(message); }`));
  return warnings;
}

function explain({ name, place, problem, wayRound }: Refusal): string {
  const accept = `add allow: [${JSON.stringify(name)}] to defineApp, and it throws if it does`;
  return /(^|[\\/])node_modules[\\/]/.test(place)
    ? `${place}: ${problem}. If the app never runs this part of the library, ${accept}. Otherwise use another library.`
    : `${place}: ${problem}. ${wayRound}. If this never runs, ${accept}.`;
}

/** A constant that cannot be made, such as `cache = new WeakMap()`, is a fault only where it is used. */
function postponeToUses(program: t.Program): void {
  const origins = new Origins(program);
  const refusedIn = (value: t.Node): t.Node | undefined => {
    if (refusalAt(value)) return refusalAt(value)?.name === "eval" ? undefined : value;
    if (t.isMemberExpression(value) && !value.computed) return refusedIn(value.object);
    return isCall(value) && value.arguments.every((each) => t.isLiteral(each))
      ? refusedIn(value.callee)
      : undefined;
  };
  const postponed = new Map<string, t.Node>();
  rewrite(program, (node) => {
    const assignment = t.isExpressionStatement(node) && node.expression;
    if (!assignment || !t.isAssignmentExpression(assignment) || !t.isIdentifier(assignment.left))
      return undefined;
    const refused = origins.seenValue(assignment.left) === assignment.right && refusedIn(assignment.right);
    if (!refused) return undefined;
    // What is made from a missing name is not itself missing.
    postponed.set(
      assignment.left.name,
      refused === assignment.right ? refused : t.sequenceExpression([refused as t.Expression]),
    );
    return t.emptyStatement();
  });
  const uses = new Set<t.Node>(variablesIn(program));
  rewrite(program, (node, parent) => {
    const refused =
      t.isIdentifier(node) && uses.has(node) && !t.isVariableDeclarator(parent) && postponed.get(node.name);
    return refused ? t.cloneNode(refused) : undefined;
  });
}

/** As in `if (Object.freeze)`, `typeof Math.fround` and `Array.from || ownFrom`. */
function answerFeatureTests(program: t.Program): void {
  const isTested = (node: t.Node, parent: t.Node): boolean =>
    (t.isConditional(parent) && parent.test === node) ||
    (t.isUnaryExpression(parent) && ["!", "typeof"].includes(parent.operator)) ||
    (t.isBinaryExpression(parent) && /^[=!]=/.test(parent.operator)) ||
    (t.isLogicalExpression(parent) && (parent.left === node || parent.operator === "&&"));
  rewrite(program, (node, parent) =>
    refusalAt(node)?.isAbsence && isTested(node, parent) ? t.identifier("undefined") : undefined,
  );
}
