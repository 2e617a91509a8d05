/* What cannot be compiled becomes a call that throws. A last pass refuses those calls that can be reached. */
import * as t from "@babel/types";
import { placeOfNode } from "./tree";

export const THROW_REFUSAL = "$refused";

export interface Refusal {
  /** What an app writes in `allow`. */
  name: string;
  /** "file:line:column" */
  place: string;
  problem: string;
  wayRound: string;
  /** A name that Espruino lacks. A test of whether it is there may go ahead, and finds that it is not. */
  isAbsence: boolean;
}

/** Stands in for `node`. The facts travel as an argument, since that survives every pass. */
export function refusal(
  node: t.Node,
  name: string,
  problem: string,
  wayRound: string,
  isAbsence = false,
): t.Expression {
  const place = `${placeOfNode(node) ?? "The app"}${node.loc ? `:${node.loc.start.column + 1}` : ""}`;
  const facts = encodeURIComponent(
    JSON.stringify({ name, place, problem, wayRound, isAbsence } satisfies Refusal),
  );
  return t.inherits(t.callExpression(t.identifier(THROW_REFUSAL), [t.stringLiteral(facts)]), node);
}

export const absence = (node: t.Node, name: string, wayRound: string): t.Expression =>
  refusal(node, name, `Espruino has no ${name}`, wayRound, true);

export function refusalAt(node: t.Node): Refusal | undefined {
  if (!t.isCallExpression(node) || !t.isIdentifier(node.callee, { name: THROW_REFUSAL })) return undefined;
  return JSON.parse(decodeURIComponent((node.arguments[0] as t.StringLiteral).value)) as Refusal;
}
