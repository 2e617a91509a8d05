import * as t from "@babel/types";
import type { Origins } from "./origins";
import { allNodes, assigns, flatBody } from "../syntax/tree";

export interface CountedLoop {
  counter: string;
  least: number;
  most: number;
}

/** The loops that count in ones between two constants. */
export function countedLoops(
  program: t.Program,
  origins: Pick<Origins, "numberOf" | "assignedTo">,
): Map<t.ForStatement, CountedLoop> {
  const loops = new Map<t.ForStatement, CountedLoop>();
  for (const holder of allNodes(program)) {
    const body = t.isBlockStatement(holder) || t.isProgram(holder) ? holder.body.flatMap(flatBody) : [];
    body.forEach((loop, index) => {
      const before = body[index - 1];
      if (!t.isForStatement(loop) || !t.isExpressionStatement(before)) return;
      const { test, update } = loop;
      const start = before.expression;
      if (!t.isAssignmentExpression(start, { operator: "=" }) || !t.isIdentifier(start.left)) return;
      const counter = start.left.name;
      if (!t.isUpdateExpression(update) || !assigns(update, counter)) return;
      if (!t.isBinaryExpression(test) || !t.isIdentifier(test.left, { name: counter })) return;
      const [from, to] = [origins.numberOf(start.right), origins.numberOf(test.right)];
      // Only the start and the step may write to the counter, in the whole program.
      if (from === undefined || to === undefined || origins.assignedTo(start.left).length !== 2) return;
      const last = { "++<": to - 1, "++<=": to, "-->": to + 1, "-->=": to }[update.operator + test.operator];
      if (last !== undefined)
        loops.set(loop, { counter, least: Math.min(from, last), most: Math.max(from, last) });
    });
  }
  return loops;
}

/** The variable by which a lowered `for…of` over a list that cannot change is known again. */
export const FIXED_LENGTH = "fixedLengthOfList";

export function walksFixedList({ test }: t.ForStatement): boolean {
  return t.isBinaryExpression(test) && t.isIdentifier(test.right) && test.right.name.includes(FIXED_LENGTH);
}
