/* Where each variable, property and result gets its values from. Properties of one name count as one place. */
import * as t from "@babel/types";
import { isKeptVariable } from "../syntax/kept";
import { type Call, children, type Fn, isFn, propertyName, targetOf } from "../syntax/tree";

/** A variable's name, a property's name after a dot, or a function, which stands for its result. */
export type Place = string | Fn;

export const placeOf = (target: t.Node): string =>
  t.isIdentifier(target) ? target.name : `.${propertyName(target) ?? ""}`;

/** The console, and code in strings, can assign a global that keeps its name. */
export const isOpen = (name: string): boolean => !name.includes("$") || isKeptVariable(name);

/** The parts of a choice, a sequence or an assignment that may be its value. */
export function branchesOf(node: t.Node): t.Node[] | undefined {
  if (t.isConditionalExpression(node)) return [node.consequent, node.alternate];
  if (t.isLogicalExpression(node)) return [node.left, node.right];
  if (t.isSequenceExpression(node)) return node.expressions.slice(-1);
  return t.isAssignmentExpression(node, { operator: "=" }) ? [node.right] : undefined;
}

export class Origins {
  /** A change such as `x++` or `x += 2` stands for itself, and so does a declared function, an accessor or a `catch`. */
  readonly writes = new Map<Place, t.Node[]>();
  private readonly parameters = new Map<string, { fn: Fn; index: number }>();

  constructor(program: t.Program) {
    this.note(program);
  }

  assignedTo(target: t.Node): t.Node[] {
    return placeOf(target) === "." ? [] : (this.writes.get(placeOf(target)) ?? []);
  }

  resultsOf(fn: Fn): t.Node[] {
    return this.writes.get(fn) ?? [];
  }

  parameter(node: t.Node): { fn: Fn; index: number } | undefined {
    return t.isIdentifier(node) ? this.parameters.get(node.name) : undefined;
  }

  /** What a variable that is assigned once stands for, through any other such. Any other node stands for itself. */
  soleValue(node: t.Node, trustsConsole = false, seen = new Set<t.Node>()): t.Node {
    const isClosed = t.isIdentifier(node) && !this.parameter(node) && (trustsConsole || !isOpen(node.name));
    const [value, ...others] = isClosed ? this.assignedTo(node) : [];
    const isChange = t.isCatchClause(value) || (value && targetOf(value) && !branchesOf(value));
    return !value || others.length || isChange || seen.has(node)
      ? node
      : this.soleValue(value, trustsConsole, seen.add(node));
  }

  /** The same, if the console leaves the variables alone. */
  seenValue(node: t.Node): t.Node {
    return this.soleValue(node, true);
  }

  numberOf(node: t.Node | undefined): number | undefined {
    const value = node && this.soleValue(node);
    if (t.isNumericLiteral(value)) return value.value;
    const negated = t.isUnaryExpression(value, { operator: "-" }) && this.soleValue(value.argument);
    return negated && t.isNumericLiteral(negated) ? -negated.value : undefined;
  }

  /** The functions that the program stores under the name that is called. */
  calleesOf({ callee }: Call): Fn[] {
    return isFn(callee)
      ? [callee]
      : this.assignedTo(callee)
          .filter((value) => !t.isObjectMethod(value))
          .map((value) => this.soleValue(value))
          .filter(isFn);
  }

  private note(node: t.Node, owner?: Fn): void {
    const write = (place: Place, value: t.Node): void =>
      void (this.writes.get(place)?.push(value) ?? this.writes.set(place, [value]));
    const target = targetOf(node);
    if (target) write(placeOf(target), branchesOf(node)?.[0] ?? node);
    else if (t.isObjectMember(node)) write(placeOf(node), t.isObjectProperty(node) ? node.value : node);
    else if (t.isFunctionDeclaration(node) && node.id) write(node.id.name, node);
    else if (t.isCatchClause(node) && node.param) write(placeOf(node.param), node);
    else if (t.isReturnStatement(node) && owner) write(owner, node.argument ?? t.identifier("undefined"));
    if (isFn(node))
      node.params.forEach((param, index) => this.parameters.set(placeOf(param), { fn: node, index }));
    for (const child of children(node)) this.note(child, isFn(node) ? node : owner);
  }
}
