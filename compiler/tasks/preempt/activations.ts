/*
 * Turns functions into segments (see segments.ts). A variable that outlives a segment moves into the call's activation.
 * What is left of the function only makes that object, and hands it to `$drive`.
 */
import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import type { Marks } from "../../syntax/marks";
import {
  assigns,
  block,
  expression,
  type Fn,
  functionsIn,
  isFn,
  ownNodes,
  rewriteOwn,
  statements,
  targetOf,
} from "../../syntax/tree";
import {
  bodyOf,
  changeCode,
  declareLocal,
  isBuiltIn,
  localsOf,
  newLocal,
  type Owner,
  uniqueName,
  variablesIn,
} from "../../syntax/variables";
import { readsFlag } from "./checkpoints";
import { cutIntoSegments, type Cutting, type Segment } from "./segments";

/** Those of the protocol are left out. */
const FIELD_LETTERS = "abcefgijlmopqstvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** The fields of one function's activations. */
class Activation {
  readonly self = uniqueName("call");
  readonly fields = new Map<string, string>();

  fieldOf(variable: string): string {
    const { size } = this.fields;
    const round = Math.floor(size / FIELD_LETTERS.length) || "";
    if (!this.fields.has(variable))
      this.fields.set(variable, FIELD_LETTERS[size % FIELD_LETTERS.length] + round);
    return this.fields.get(variable) as string;
  }

  /** Makes each mention of these variables under `root` one of their field. */
  moveIn(root: t.Node, variables: string[]): void {
    for (const use of new Set(variablesIn(root).filter(({ name }) => variables.includes(name))))
      Object.assign(use, expression`${this.self}.${this.fieldOf(use.name)}`, {
        name: undefined,
        loc: use.loc,
        extra: { isField: true } satisfies Marks,
      });
  }
}

/** `functions` must be flat. `guardOf` gives the code that limits a recursion. Returns each one's segments. */
export function makeSegmented(
  program: t.Program,
  functions: Set<Fn>,
  graph: CallGraph,
  cutting: Cutting,
  guardOf: (fn: Fn, self: string) => t.Statement[],
): Map<Fn, t.FunctionDeclaration[]> {
  const parents = new Map<Owner, Owner>();
  for (const owner of [program, ...functionsIn(program)])
    for (const inner of ownNodes(bodyOf(owner)).filter(isFn)) parents.set(inner, owner);
  const around = (owner: Owner): Owner[] =>
    t.isProgram(owner) ? [] : [parents.get(owner)!, ...around(parents.get(owner)!)];

  // A function that is called from a field must not get the activation for its `this`.
  const locals = new Set([...functions].flatMap(localsOf));
  const usesThis = (fn: Fn): boolean => ownNodes(fn.body).some((node) => t.isThisExpression(node));
  for (const { call, targets } of graph.sites)
    if (
      t.isCallExpression(call) &&
      t.isIdentifier(call.callee) &&
      locals.has(call.callee.name) &&
      targets.some(usesThis)
    )
      call.callee = expression`0, ${call.callee}`;

  // Innermost first. Closures reach the variables around them through an activation, so those move before any cut.
  const activations = new Map<Owner, Activation>();
  const prepared = functionsIn(program)
    .filter((fn) => functions.has(fn))
    .map((fn) => {
      const activation = new Activation();
      activations.set(fn, activation);
      const given = prepare(fn);
      const code = t.blockStatement(fn.body.body.filter((node) => !t.isDeclaration(node)));
      const captured = namesIn(ownNodes(code).filter(isFn));
      // Espruino would add a field twice if it came into being during its own assignment.
      const early = localsOf(fn).filter((name) =>
        ownNodes(code).some((node) =>
          isFn(node)
            ? captured.includes(name) && assigns(node, name)
            : t.isAssignmentExpression(node) &&
              t.isIdentifier(node.left, { name }) &&
              assigns(node.right, name),
        ),
      );
      for (const name of early) given.set(name, given.get(name) ?? "void 0");
      activation.moveIn(code, [...early, ...localsOf(fn).filter((name) => captured.includes(name))]);
      return { fn, activation, given, code };
    });

  return new Map(
    prepared.map(({ fn, activation, given, code }) => {
      const variables = new Set([...localsOf(fn), ...caughtIn(fn)]);
      // A segment stands outside of the activations and the `catch` blocks that are around its function.
      const passed = new Set(around(fn).flatMap((owner) => activations.get(owner)?.self ?? caughtIn(owner)));
      const guard = guardOf(fn, activation.self);
      const segments = cutIntoSegments(fn, guard, code.body, activation.self, cutting);
      const lasting = new Set(
        segments
          .flatMap((segment) => readFirst(segment.code, new Set()))
          .filter((name) => variables.has(name)),
      );
      const declarations = segments.map((segment) =>
        declare(segment, activation, { variables, lasting, passed }),
      );

      const entry = uniqueName("entry");
      const members = [...activation.fields].flatMap(([name, field]) =>
        passed.has(name) || given.has(name) ? `${field}: ${given.get(name) ?? name}` : [],
      );
      if (guard.length) members.push("d: ($callee.d | 0) + 1");
      fn.body.body = [
        t.variableDeclaration("var", []),
        ...statements`if (!($callee = { n: ${entry}, u: $callee, ${members.join()} }).u) return $runAtOnce();`,
      ];
      const mentioned = new Set(namesIn(declarations));
      const isHome = (owner: Owner): boolean =>
        t.isProgram(owner) || (!functions.has(owner) && localsOf(owner).some((name) => mentioned.has(name)));
      const home = around(fn).find(isHome)!;
      // In a scope of their own, since the interpreter searches each scope name by name.
      const scope = t.functionExpression(
        null,
        [],
        t.blockStatement([
          t.variableDeclaration("var", []),
          ...declarations,
          ...statements`return ${segments[0].name};`,
        ]),
      );
      declareLocal(home, entry);
      bodyOf(home).body.splice(1, 0, ...statements`${entry} = ${scope}();`);
      return [fn, declarations];
    }),
  );
}

const namesIn = (nodes: t.Node[]): string[] =>
  nodes.flatMap((node) => variablesIn(node)).map(({ name }) => name);

const caughtIn = (owner: Owner): string[] =>
  namesIn(ownNodes(bodyOf(owner)).flatMap((node) => (t.isCatchClause(node) ? (node.param ?? []) : [])));

/** Leaves only plain variables. Returns those that a call sets, with the source of each one's value. */
function prepare(fn: Fn): Map<string, string> {
  const given = new Map(namesIn(fn.params).map((name) => [name, name]));
  const standIns = new Map<string, string>();
  const assignments: t.Statement[] = [];
  const uses = new Set<t.Node>(variablesIn(fn.body));
  rewriteOwn(fn.body, (node) => {
    if (t.isThisExpression(node) || (isBuiltIn(node, "arguments") && uses.has(node))) {
      const source = t.isThisExpression(node) ? "this" : "arguments";
      if (!standIns.has(source)) standIns.set(source, newLocal(fn, source));
      given.set(standIns.get(source)!, source);
      return t.identifier(standIns.get(source)!);
    }
    if (t.isCatchClause(node) && t.isIdentifier(node.param)) {
      const [exception, caught] = [node.param.name, uniqueName("caught")];
      declareLocal(fn, exception);
      return t.catchClause(t.identifier(caught), block`${exception} = ${caught}; ${node.body}`);
    }
    if (!t.isFunctionDeclaration(node) || !node.id) return undefined;
    const { name } = node.id;
    declareLocal(fn, name);
    // It stays the same node, which is how the call graph knows it.
    assignments.push(
      ...statements`${name} = ${Object.assign(node as t.Node, { type: "FunctionExpression", id: null })};`,
    );
    return t.emptyStatement();
  });
  changeCode(fn, (code) => [...assignments, ...code]);
  return given;
}

/** The variables that `code` may read before it assigns them. `assigned` are set already, and it adds to them. */
function readFirst(code: t.Node[], assigned: Set<string>): string[] {
  const apart = (...parts: (t.Node | null | undefined)[]): string[] =>
    parts.flatMap((part) => (part ? readFirst([part], new Set(assigned)) : []));
  return code.flatMap((node) => {
    if (t.isBlockStatement(node)) return readFirst(node.body, assigned);
    if (t.isExpressionStatement(node)) return readFirst([node.expression], assigned);
    if (t.isSequenceExpression(node)) return readFirst(node.expressions, assigned);
    if (t.isIfStatement(node))
      return [...readFirst([node.test], assigned), ...apart(node.consequent, node.alternate)];
    if (t.isForStatement(node)) return apart(node.test, node.body, node.update);
    if (t.isTryStatement(node)) {
      const caught = namesIn([node.handler!.param!]);
      return apart(node.block, node.handler!.body).filter((name) => !caught.includes(name));
    }
    if (!t.isAssignmentExpression(node, { operator: "=" }) || !t.isIdentifier(node.left))
      return namesIn([node]).filter((name) => !assigned.has(name));
    const read = readFirst([node.right], assigned);
    assigned.add(node.left.name);
    return read;
  });
}

function declare(
  { name, code, handler, isLoop }: Segment,
  activation: Activation,
  { variables, lasting, passed }: Record<"variables" | "lasting" | "passed", Set<string>>,
): t.FunctionDeclaration {
  const body = t.blockStatement(code);
  const mentioned = [...new Set(namesIn(code))];
  const field = (variable: string): string => `${activation.self}.${activation.fieldOf(variable)}`;
  // A loop works on copies, which are quicker. An exception would lose them, so not under a `catch`.
  const isCopied = (variable: string): boolean =>
    passed.has(variable) || (!!isLoop && !handler && lasting.has(variable));
  const copied = mentioned.filter(isCopied);
  const written = new Set(
    namesIn(
      ownNodes(body)
        .map(targetOf)
        .filter((target) => t.isIdentifier(target)),
    ),
  );
  const saving = copied
    .flatMap((variable) => (written.has(variable) ? `${field(variable)} = ${variable},` : []))
    .join("");
  activation.moveIn(
    body,
    mentioned.filter((variable) => lasting.has(variable) && !isCopied(variable)),
  );
  if (saving)
    rewriteOwn(body, (node) => {
      if (readsFlag(node)) return expression`$F && (${saving} $S())`;
      const result = t.isReturnStatement(node) && t.isSequenceExpression(node.argument) && node.argument;
      return result && t.isIdentifier(result.expressions.at(-1))
        ? block`return ${saving} ${result};`
        : undefined;
    });
  const locals = mentioned.filter(
    (variable) => isCopied(variable) || (variables.has(variable) && !lasting.has(variable)),
  );
  const declarators = locals.map((variable) =>
    t.variableDeclarator(t.identifier(variable), isCopied(variable) ? expression`${field(variable)}` : null),
  );
  body.body.unshift(t.variableDeclaration("var", declarators));
  return t.functionDeclaration(t.identifier(name), [t.identifier(activation.self)], body);
}
