/*
 * Mends the operators that convert their operands wrongly, where the program shows that they get a string or an object.
 * To mend them wherever they might would slow all arithmetic.
 */
import * as t from "@babel/types";
import {
  BOOLEAN,
  CONVERTIBLE,
  DATE,
  INFINITE,
  NULLISH,
  NUMBER,
  NUMERIC,
  PRIMITIVE,
  STRING,
  TYPED,
} from "../../analysis/kinds";
import { expression } from "../../syntax/tree";
import { isBuiltIn } from "../../syntax/variables";
import type { Mend, Setting } from "./mend";
import { spellOut } from "./operators";

const NEEDS_READING = STRING | CONVERTIBLE;
/** `===` compares these by their contents, or by their `valueOf`. */
const LOSES_IDENTITY = TYPED | DATE | CONVERTIBLE;

export const mendConversion: Mend = (node, setting) => {
  const { proved, guessed, owner } = setting;
  switch (node.type) {
    case "BinaryExpression":
      return mendBinary(node, setting);
    case "UnaryExpression":
      if (node.operator === "+")
        return proved.isOnly(node.argument, NUMERIC | NULLISH | DATE)
          ? undefined
          : expression`$Number(${node.argument})`;
      if ("-~".includes(node.operator)) node.argument = numeric(node.argument, setting);
      return undefined;
    case "AssignmentExpression": {
      const suspects = node.operator === "+=" ? CONVERTIBLE | DATE : NEEDS_READING;
      // It adds to a string in place, even to one that the expression around has read already.
      const mayBeRead =
        node.operator === "+=" && t.isBinaryExpression(setting.parent) && guessed.canBe(node.left, STRING);
      if (
        node.operator === "=" ||
        !(mayBeRead || [node.left, node.right].some((side) => guessed.canBe(side, suspects)))
      )
        return undefined;
      const plain = spellOut(node, owner);
      mendBinary(plain.right as t.BinaryExpression, setting);
      return plain;
    }
    case "UpdateExpression": {
      if (!guessed.canBe(node.argument, NEEDS_READING)) return undefined;
      const plain = spellOut(
        t.assignmentExpression("-=", node.argument as t.LVal, t.numericLiteral(1)),
        owner,
      );
      const again = (plain.right as t.BinaryExpression).left;
      plain.right = expression`$Number(${t.cloneNode(again)})`;
      return t.sequenceExpression([plain, { ...node, argument: again as t.Expression }]);
    }
    case "ConditionalExpression":
      // Alone among the tests, `?:` asks an object for its `valueOf`.
      if (
        guessed.canBe(node.test, DATE | CONVERTIBLE) ||
        (setting.features.has("valueOf") && !proved.isOnly(node.test, PRIMITIVE))
      )
        node.test = expression`!!${node.test}`;
      return undefined;
    default:
      return undefined;
  }
};

function numeric(node: t.Expression, { guessed }: Setting): t.Expression {
  return guessed.canBe(node, NEEDS_READING) ? expression`$numeric(${node})` : node;
}

function mendBinary(node: t.BinaryExpression, setting: Setting): t.Expression | undefined {
  const { proved, guessed } = setting;
  const { operator } = node;
  const [left, right] = [node.left as t.Expression, node.right];
  if (operator === "in") return undefined;
  if (operator === "instanceof") return isBuiltIn(right, "Error") ? expression`$isError(${left})` : undefined;
  if (operator === "+") {
    [node.left, node.right] = [left, right].map((side) =>
      guessed.canBe(side, DATE | CONVERTIBLE) ? expression`$summand(${side})` : side,
    );
    return undefined;
  }
  const isEquality = /^[=!]=/.test(operator);
  const mayBeObjects = [left, right].every((side) => !proved.isOnly(side, PRIMITIVE));
  const mayUnwrap = [left, right].every((side) => !proved.isOnly(side, NULLISH));
  const suspects = mayBeObjects ? LOSES_IDENTITY : mayUnwrap ? DATE | CONVERTIBLE : 0;
  if (isEquality && [left, right].some((side) => guessed.canBe(side, suspects)))
    return expression`${operator[0] === "!" ? "!" : ""}${operator.length === 3 ? "$same" : "$equal"}(${left}, ${right})`;
  if (isEquality && operator.length === 3) return undefined;
  // Two strings are compared as text.
  const compares = isEquality || /^[<>]=?$/.test(operator);
  const converts = (other: t.Expression): boolean =>
    !compares || (proved.isOnly(other, NUMBER | INFINITE | BOOLEAN) && guessed.canBe(other, NUMERIC));
  if (compares && !isEquality) {
    if (!converts(right) && guessed.canBe(left, CONVERTIBLE)) node.left = expression`$primitive(${left})`;
    if (!converts(left) && guessed.canBe(right, CONVERTIBLE)) node.right = expression`$primitive(${right})`;
  }
  if (converts(right)) node.left = numeric(left, setting);
  if (converts(left)) node.right = numeric(right, setting);
  return undefined;
}
