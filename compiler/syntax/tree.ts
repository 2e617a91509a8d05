/* Small tools for syntax trees, shared by the passes. */
import { parse, parseExpression } from "@babel/parser";
import * as t from "@babel/types";
import { InputError } from "../../formats/input-error";

/** What is left of functions after lowering: no arrows, and methods only as accessors. */
export type Fn = t.FunctionDeclaration | t.FunctionExpression | t.ObjectMethod;
export type Call = t.CallExpression | t.NewExpression;

export const isFn = (node: t.Node): node is Fn => t.isFunction(node);
export const isCall = (node: t.Node): node is Call => t.isCallExpression(node) || t.isNewExpression(node);

export function children(node: t.Node): t.Node[] {
  const fields = node as unknown as Record<string, t.Node | (t.Node | null)[] | null>;
  const found: t.Node[] = [];
  // Every pass spends much of its time here, and `flatMap` is slow.
  for (const key of t.VISITOR_KEYS[node.type]) {
    const field = fields[key];
    if (!Array.isArray(field)) {
      if (field) found.push(field);
    } else for (const child of field) if (child) found.push(child);
  }
  return found;
}

/** Every node at or under `root` that runs when `root` does: nested functions are listed but not entered. */
export function ownNodes(root: t.Node, found: t.Node[] = []): t.Node[] {
  found.push(root);
  if (!isFn(root)) for (const child of children(root)) ownNodes(child, found);
  return found;
}

export function allNodes(root: t.Node): t.Node[] {
  const found: t.Node[] = [];
  t.traverseFast(root, (node) => void found.push(node));
  return found;
}

/** Innermost first. */
export const functionsIn = (root: t.Node): Fn[] => allNodes(root).filter(isFn).reverse();

type Rewriter = (node: t.Node, parent: t.Node) => t.Node | undefined;

/** Replaces, bottom up, each node under `root` for which `change` returns another. */
export function rewrite(root: t.Node, change: Rewriter, enterFunctions = true): void {
  const visit = (node: t.Node | null): t.Node | null => {
    if (!node) return node;
    if (enterFunctions || !isFn(node)) rewrite(node, change, enterFunctions);
    const changed = change(node, root);
    if (changed) changed.loc ??= node.loc;
    return changed ?? node;
  };
  const fields = root as unknown as Record<string, t.Node | (t.Node | null)[] | null>;
  for (const key of t.VISITOR_KEYS[root.type]) {
    const value = fields[key];
    fields[key] = Array.isArray(value) ? value.map(visit) : visit(value);
  }
}

export const rewriteOwn = (root: t.Node, change: Rewriter): void => rewrite(root, change, false);

type Part = t.Node | t.Node[] | string | number;

/** Strings and numbers go in as source text. Nodes go in as they are, uncopied, so use each once. */
function fill(read: (text: string) => t.Node, text: TemplateStringsArray, parts: Part[]): t.Node {
  const hole = (part: Part, index: number): string => {
    if (typeof part !== "object") return String(part);
    return Array.isArray(part) || t.isStatement(part) ? `$hole${index};` : `$hole${index}`;
  };
  const source = parts.reduce<string>(
    (start, part, index) => start + hole(part, index) + text[index + 1],
    text[0],
  );
  // The wrapper lets the whole template be one hole.
  const root = { type: "ParenthesizedExpression", expression: read(source) } as t.ParenthesizedExpression;
  const holes = new Map<t.Node, Part>();
  t.traverseFast(root, (node) => {
    node.loc = null;
    const name = t.isExpressionStatement(node) ? node.expression : node;
    if (!t.isIdentifier(name) || !name.name.startsWith("$hole")) return;
    const part = parts[Number(name.name.slice(5))];
    if ((node === name) === t.isExpression(part as t.Node)) holes.set(node, part);
  });
  rewrite(root, (node) => {
    const part = holes.get(node) as t.Node | t.Statement[] | undefined;
    return Array.isArray(part) ? t.blockStatement(part) : part;
  });
  return root.expression;
}

export function expression(text: TemplateStringsArray, ...parts: Part[]): t.Expression {
  return fill(parseExpression, text, parts) as t.Expression;
}

/** A template for statements. It may jump out of itself. */
export function statements(text: TemplateStringsArray, ...parts: Part[]): t.Statement[] {
  const read = (source: string): t.Node =>
    parse(source, { allowReturnOutsideFunction: true, errorRecovery: true, attachComment: false }).program;
  return (fill(read, text, parts) as t.Program).body;
}

export function block(text: TemplateStringsArray, ...parts: Part[]): t.BlockStatement {
  return t.blockStatement(statements(text, ...parts));
}

/** The statements of a body, with nested blocks opened. Safe once every variable belongs to a function. */
export function flatBody(body: t.Statement | null | undefined): t.Statement[] {
  if (!body || t.isEmptyStatement(body)) return [];
  return t.isBlockStatement(body) ? body.body.flatMap(flatBody) : [body];
}

/** The `m` of `o.m`, `o["m"]` or `{ m: … }`. */
export function propertyName(node: t.Node): string | undefined {
  if (!t.isMemberExpression(node) && !t.isObjectMember(node)) return undefined;
  const key = t.isMemberExpression(node) ? node.property : node.key;
  if (t.isStringLiteral(key)) return key.value;
  return t.isIdentifier(key) && !node.computed ? key.name : undefined;
}

/** What an assignment or `++` writes to. */
export function targetOf(node: t.Node): t.Node | undefined {
  if (t.isAssignmentExpression(node)) return node.left;
  return t.isUpdateExpression(node) ? node.argument : undefined;
}

export function assigns(root: t.Node, name: string): boolean {
  return allNodes(root).some((node) => t.isIdentifier(targetOf(node), { name }));
}

/** As "app.ts:12". Code that the compiler added has no place. */
export function placeOfNode(node: t.Node): string | undefined {
  const loc = node.loc ?? allNodes(node).find((inner) => inner.loc)?.loc;
  return loc ? `${loc.filename}:${loc.start.line}` : undefined;
}

/** Tells a function from others, through all passes. */
export const positionOf = ({ loc }: t.Node): string =>
  `${loc?.filename}:${loc?.start.line}:${loc?.start.column}`;

export function refuse(node: t.Node, problem: string, wayRound: string): never {
  const column = node.loc ? `:${node.loc.start.column + 1}` : "";
  throw new InputError(`${placeOfNode(node) ?? "The app"}${column}: ${problem}. ${wayRound}.`);
}
