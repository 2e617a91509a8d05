/* Gives each call that may be suspended a statement of its own, `f(…)` or `x = f(…)`, at which a job can go on. */
import * as t from "@babel/types";
import type { Proved } from "../../analysis";
import { isChecked, isCheckpoint } from "./checkpoints";
import { privateVariables, spellOut } from "../lower/operators";
import {
  assigns,
  block,
  children,
  expression,
  flatBody,
  type Fn,
  isCall,
  ownNodes,
  statements,
} from "../../syntax/tree";
import { changeCode, isBuiltIn, newLocal } from "../../syntax/variables";

/** The call of a statement that `flatten` has made. */
export function suspendingCall(node: t.Node, suspends: (node: t.Node) => boolean): t.Node | undefined {
  const value = t.isExpressionStatement(node) ? node.expression : undefined;
  const call = t.isAssignmentExpression(value) ? value.right : value;
  return call && suspends(call) ? call : undefined;
}

export function flatten(fn: Fn, suspends: (node: t.Node) => boolean, proved: Proved): void {
  const holdsCall = (node: t.Node | null | undefined): boolean => !!node && ownNodes(node).some(suspends);
  const unshared = privateVariables(fn);
  const temporaries: string[] = [];
  let inUse = 0;
  let current: t.Node = fn;
  const temporary = (): string => (temporaries[inUse++] ??= newLocal(fn, "temporary"));

  /** Keeps a value that was worked out before a later call. */
  const keep = (value: t.Expression, out: t.Statement[]): t.Expression => {
    if (t.isLiteral(value) || t.isThisExpression(value) || isBuiltIn(value)) return value;
    if (t.isIdentifier(value)) {
      const { name } = value;
      if (
        temporaries.includes(name) ||
        t.isFunctionDeclaration(proved.soleValue(value)) ||
        (unshared.has(name) && !assigns(current, name))
      )
        return value;
    }
    const name = temporary();
    out.push(...statements`${name} = ${value};`);
    return t.identifier(name);
  };

  /** Takes the calls out of a node's operands, in order of evaluation. */
  const flattenOperands = (node: t.Node, out: t.Statement[]): void => {
    const operands = operandsOf(node);
    const last = operands.findLastIndex(({ value }) => holdsCall(value));
    operands.slice(0, last + 1).forEach(({ value, replace }, index) => {
      const flat = valueOf(value, out);
      replace(index < last ? keep(flat, out) : flat);
    });
  };

  /** Adds statements to `out` that evaluate `node` and leave the value in the variable `name`, if one is given. */
  const evaluate = (node: t.Expression, name: string | undefined, out: t.Statement[]): void => {
    const branch = (value: t.Expression): t.Statement[] => {
      const code: t.Statement[] = [];
      evaluate(value, name, code);
      return code;
    };
    const finish = (value: t.Expression): void => {
      if (name || !t.isIdentifier(value))
        out.push(t.expressionStatement(name ? expression`${name} = ${value}` : value));
    };
    if (!holdsCall(node)) return finish(node);
    if (t.isSequenceExpression(node)) {
      node.expressions.forEach((each, index) =>
        evaluate(each, index === node.expressions.length - 1 ? name : undefined, out),
      );
    } else if (t.isConditionalExpression(node)) {
      const test = valueOf(node.test, out);
      out.push(...statements`if (${test}) ${branch(node.consequent)} else ${branch(node.alternate)}`);
    } else if (t.isLogicalExpression(node)) {
      if (name) evaluate(node.left, name, out);
      const left = name ? t.identifier(name) : valueOf(node.left, out);
      out.push(...statements`if (${node.operator === "||" ? "!" : ""}${left}) ${branch(node.right)}`);
    } else if (t.isAssignmentExpression(node) && node.operator !== "=") {
      evaluate(spellOut(node, fn), name, out);
    } else if (!name && t.isAssignmentExpression(node) && t.isIdentifier(node.left) && suspends(node.right)) {
      evaluate(node.right, node.left.name, out);
    } else {
      flattenOperands(node, out);
      finish(node);
    }
  };

  /** Adds statements to `out`, and returns what is left to evaluate, which cannot be suspended. */
  const valueOf = (node: t.Expression, out: t.Statement[]): t.Expression => {
    if (!holdsCall(node)) return node;
    if (t.isSequenceExpression(node)) {
      for (const each of node.expressions.slice(0, -1)) evaluate(each, undefined, out);
      return valueOf(node.expressions[node.expressions.length - 1], out);
    }
    if (t.isAssignmentExpression(node) && node.operator !== "=") return valueOf(spellOut(node, fn), out);
    if (suspends(node) || t.isConditionalExpression(node) || t.isLogicalExpression(node)) {
      const name = temporary();
      evaluate(node, name, out);
      return t.identifier(name);
    }
    flattenOperands(node, out);
    return node;
  };

  /** No temporary outlives the expression that it was made for. */
  const begin = (root: t.Expression): t.Expression => {
    inUse = 0;
    current = t.cloneNode(root);
    return root;
  };
  const body = (node: t.Statement): t.BlockStatement => t.blockStatement(flatBody(node).flatMap(statement));

  const statement = (node: t.Statement): t.Statement[] => {
    const out: t.Statement[] = [];
    if (t.isExpressionStatement(node) && holdsCall(node)) {
      evaluate(begin(node.expression), undefined, out);
      return out;
    }
    if ((t.isReturnStatement(node) || t.isThrowStatement(node)) && node.argument) {
      node.argument = valueOf(begin(node.argument), out);
    } else if (t.isIfStatement(node)) {
      node.test = valueOf(begin(node.test), out);
      node.consequent = body(node.consequent);
      node.alternate &&= body(node.alternate);
    } else if (t.isForStatement(node)) {
      if (node.update && holdsCall(node.update)) {
        // The update moves to the top of the body, where a `continue` still reaches it.
        const begun = newLocal(fn, "begun");
        out.push(...statements`${begun} = 0;`);
        node.test = expression`${begun} ? ${node.update} : ${begun} = 1, ${node.test ?? 1}`;
        node.update = null;
      }
      if (node.test && holdsCall(node.test)) {
        node.body = block`if (!${node.test}) break; ${node.body}`;
        node.test = null;
      }
      node.body = body(node.body);
    } else if (t.isTryStatement(node) && node.handler) {
      node.block = body(node.block);
      const handler = (node.handler.body = body(node.handler.body));
      if (ownNodes(handler).some((each) => suspends(each) || isCheckpoint(each) || isChecked(each)))
        return withHandlerOutside(node, node.handler, fn);
    }
    return [...out, node];
  };

  changeCode(fn, (code) => code.flatMap(statement));
}

/** A `catch` block cannot be entered again, so it only notes the exception, and its code follows the `try`. */
function withHandlerOutside(node: t.TryStatement, handler: t.CatchClause, fn: Fn): t.Statement[] {
  const { name } = handler.param as t.Identifier;
  const [threw, exception] = [newLocal(fn, "threw"), newLocal(fn, name)];
  const code = handler.body;
  t.traverseFast(code, (each) => {
    if (t.isIdentifier(each, { name })) each.name = exception;
  });
  handler.body = block`${threw} = 1; ${exception} = ${name};`;
  return statements`${threw} = 0; ${node} if (${threw}) ${code}`;
}

interface Operand {
  value: t.Expression;
  replace(value: t.Expression): void;
}

/** A method that is called, or a property that is assigned, is no value itself: its object and key are. */
function operandsOf(node: t.Node): Operand[] {
  const isReference = (child: t.Node): boolean =>
    (isCall(node) && child === node.callee) ||
    (t.isAssignmentExpression(node) && child === node.left) ||
    t.isUpdateExpression(node) ||
    t.isUnaryExpression(node, { operator: "delete" });
  return children(node).flatMap((child) => {
    if (t.isObjectProperty(child) || (t.isMemberExpression(child) && isReference(child)))
      return operandsOf(child);
    const isName = t.isMemberExpression(node)
      ? !node.computed && child === node.property
      : t.isObjectProperty(node) && child === node.key;
    if (isName || !t.isExpression(child) || (isReference(child) && !isCall(node))) return [];
    const replace = (value: t.Expression): void => {
      const fields = node as unknown as Record<string, t.Node | t.Node[]>;
      for (const key of t.VISITOR_KEYS[node.type]) {
        const field = fields[key];
        if (Array.isArray(field)) fields[key] = field.map((each) => (each === child ? value : each));
        else if (field === child) fields[key] = value;
      }
    };
    return [{ value: child, replace }];
  });
}
