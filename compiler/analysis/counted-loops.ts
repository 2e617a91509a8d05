import * as t from "@babel/types";
import { isKeptVariable } from "../syntax/kept";
import { allNodes, assigns, flatBody, isFn, targetOf } from "../syntax/tree";

export interface Constants {
  /** The value of a literal, or of a variable that is assigned one and nothing else. */
  valueOf(node: t.Node): number | undefined;
}

export function findConstants(program: t.Program): Constants {
  const values = new Map<string, t.Node | undefined>();
  for (const node of allNodes(program)) {
    if (isFn(node)) for (const param of node.params) values.set((param as t.Identifier).name, undefined);
    const target = targetOf(node);
    if (!t.isIdentifier(target)) continue;
    const isFirst = t.isAssignmentExpression(node, { operator: "=" }) && !values.has(target.name);
    values.set(target.name, isFirst && !isKeptVariable(target.name) ? node.right : undefined);
  }
  return {
    valueOf(node) {
      const value = t.isIdentifier(node) ? values.get(node.name) : node;
      return t.isNumericLiteral(value) ? value.value : undefined;
    },
  };
}

export interface CountedLoop {
  counter: string;
  least: number;
  most: number;
}

/** The loops that count in ones between two constants. */
export function countedLoops(program: t.Program, constants: Constants): Map<t.ForStatement, CountedLoop> {
  const loops = new Map<t.ForStatement, CountedLoop>();
  const nodes = allNodes(program);
  const writes = (name: string, root: t.Node[]): number =>
    root.filter((node) => t.isIdentifier(targetOf(node), { name })).length;
  for (const holder of nodes) {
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
      const [from, to] = [constants.valueOf(start.right), constants.valueOf(test.right)];
      // Only the start and the step may write to the counter, in the whole program.
      if (from === undefined || to === undefined || writes(counter, nodes) !== 2) return;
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
