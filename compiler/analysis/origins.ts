/* Where a variable or a property gets its values from. Properties of one name count as one place. */
import * as t from "@babel/types";
import { allNodes, type Fn, isFn, propertyName, targetOf } from "../syntax/tree";

export class Origins {
  private readonly writes = new Map<string, t.Node[]>();
  private readonly parameters = new Map<string, { fn: Fn; index: number }>();

  constructor(program: t.Program) {
    for (const node of allNodes(program)) {
      if (isFn(node))
        node.params.forEach((param, index) =>
          this.parameters.set((param as t.Identifier).name, { fn: node, index }),
        );
      const place = placeOf(t.isObjectMember(node) ? node : targetOf(node));
      if (!place) continue;
      const isPlain = t.isAssignmentExpression(node, { operator: "=" });
      const value = isPlain ? node.right : t.isObjectProperty(node) ? node.value : node;
      this.writes.set(place, [...(this.writes.get(place) ?? []), value]);
    }
  }

  /** What is assigned to it. A change such as `x++` or `x += 2` stands for itself. */
  assignedTo(target: t.Node): t.Node[] {
    return this.writes.get(placeOf(target) ?? "") ?? [];
  }

  parameter(node: t.Node): { fn: Fn; index: number } | undefined {
    return t.isIdentifier(node) ? this.parameters.get(node.name) : undefined;
  }

  /** For a variable that is assigned once, its value, through any other such variables. */
  soleValue(node: t.Node, seen = new Set<t.Node>()): t.Node {
    const values = t.isIdentifier(node) && !this.parameter(node) ? this.assignedTo(node) : [];
    return values.length === 1 && !seen.has(node) ? this.soleValue(values[0], seen.add(node)) : node;
  }

  /** Is it certain to be a number? */
  isNumber(node: t.Node, seen = new Set<string>()): boolean {
    if (t.isNumericLiteral(node) || t.isUpdateExpression(node)) return true;
    if (t.isUnaryExpression(node)) return "+-~".includes(node.operator);
    if (t.isAssignmentExpression(node, { operator: "=" })) return this.isNumber(node.right, seen);
    if (t.isBinaryExpression(node) || t.isAssignmentExpression(node))
      return (
        !node.operator.startsWith("+") || [node.left, node.right].every((side) => this.isNumber(side, seen))
      );
    if (t.isMemberExpression(node)) return propertyName(node) === "length";
    if (!t.isIdentifier(node) || this.parameter(node)) return false;
    if (seen.has(node.name)) return true;
    const values = this.assignedTo(node);
    return values.length > 0 && values.every((value) => this.isNumber(value, seen.add(node.name)));
  }
}

function placeOf(target: t.Node | undefined): string | undefined {
  if (t.isIdentifier(target)) return target.name;
  const name = target && propertyName(target);
  return name && `.${name}`;
}
