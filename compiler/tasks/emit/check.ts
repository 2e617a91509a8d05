import * as acorn from "acorn";
import * as walk from "acorn-walk";
import { MISSING_GLOBALS, MISSING_METHODS, STATICS, TYPED_ARRAY } from "../../analysis/builtins";

/** The interpreter cuts longer names short. */
const LONGEST_NAME = 63;

interface Fault {
  offset: number;
  problem: string;
}

/** Throws if `code` holds something that Espruino rejects or misruns. Give it the bytes that are sent. */
export function checkEspruinoCode(code: string): void {
  const fault = findFault(code);
  if (!fault) return;
  const excerpt = code.slice(Math.max(0, fault.offset - 20), fault.offset + 40);
  throw new Error(
    `Espruino would not run this code correctly: ${fault.problem}, near ${JSON.stringify(excerpt)}`,
  );
}

export function findFault(code: string): Fault | undefined {
  const nonAscii = code.search(/[^\t\n\r -~]/);
  if (nonAscii >= 0) return { offset: nonAscii, problem: "a character outside ASCII" };
  let program: acorn.Program;
  try {
    // Of the later syntax, Espruino runs only `for…of` without a catch. It parses as `for…in` does.
    program = acorn.parse(code.replace(/(\bfor\([\w$]+) of\b/g, "$1 in"), {
      ecmaVersion: 5,
      preserveParens: true,
    });
  } catch (error) {
    const { pos, message } = error as SyntaxError & { pos: number };
    return { offset: pos, problem: `syntax beyond ES5 (${message})` };
  }

  const defined = definedNames(program);
  const faults: Fault[] = [];
  walk.full(program, (node) => {
    const problem = syntaxProblem(node as acorn.AnyNode) ?? libraryProblem(node as acorn.AnyNode, defined);
    if (problem) faults.push({ offset: node.start, problem });
    faults.push(...hoistingFaults(node as acorn.AnyNode));
  });
  return faults[0];
}

/** Says what Espruino's regular expressions lack, if this one needs it. */
export function regexProblem(pattern: string, flags: string): string | undefined {
  if (/[^gi]/.test(flags)) return "flags other than g and i";
  if (/\\[bB1-9kpPuc]/.test(pattern.replaceAll("\\\\", ""))) return "\\b, \\u or a back reference";
  const shape = pattern.replace(/\\.|\[(\\.|[^\]])*\]/g, "x");
  if (shape.includes("?")) return "?";
  if (/\{\d/.test(shape)) return "{n,m}";
  if (/\)[*+]/.test(shape)) return "a repeated group";
  const hasOuterChoice = shape.replace(/\([^()]*\)/g, "x").includes("|");
  if (hasOuterChoice && /[$^]/.test(shape)) return "^ or $ beside |";
  return /\([^)]*\|/.test(shape) ? "| inside a group" : undefined;
}

function syntaxProblem(node: acorn.AnyNode): string | undefined {
  switch (node.type) {
    case "LabeledStatement":
      return "a label";
    case "WithStatement":
      return "a with statement";
    case "SwitchStatement":
      return node.cases.slice(0, -1).some((each) => !each.test) ? "a case after default" : undefined;
    case "TryStatement":
      return node.finalizer && jumpsOut(node.finalizer) ? "a jump out of finally" : undefined;
    case "FunctionDeclaration":
    case "FunctionExpression":
      return endsWithBareReturn((node.body as acorn.BlockStatement).body.at(-1), node.end)
        ? "a return with nothing after it"
        : undefined;
    case "Identifier":
      if (node.name === "of") return "a variable named of";
      return nameProblem(node);
    case "MemberExpression":
      return node.computed ? undefined : nameProblem(node.property);
    case "Property":
      return nameProblem(node.key);
    case "Literal": {
      if (typeof node.value === "string" && /[^\0-\xff]/.test(node.value)) return "a character above \\xff";
      const lacking = node.regex && regexProblem(node.regex.pattern, node.regex.flags);
      return lacking ? `a regular expression with ${lacking}` : undefined;
    }
    case "CallExpression":
      return node.callee.type === "ParenthesizedExpression" &&
        node.callee.expression.type === "MemberExpression"
        ? "a method in parentheses, which loses its `this`"
        : undefined;
    default:
      return undefined;
  }
}

function endsWithBareReturn(last: acorn.Statement | undefined, functionEnd: number): boolean {
  if (last?.type === "IfStatement") return endsWithBareReturn(last.alternate ?? last.consequent, functionEnd);
  if (last?.type === "ForStatement") return endsWithBareReturn(last.body, functionEnd);
  return last?.type === "ReturnStatement" && last.start + "return}".length === functionEnd;
}

function nameProblem(node: acorn.AnyNode): string | undefined {
  if (node.type !== "Identifier") return undefined;
  if (/[^\w$]/.test(node.name)) return `the name ${node.name}, which is not ASCII`;
  return node.name.length > LONGEST_NAME ? `a name longer than ${LONGEST_NAME} characters` : undefined;
}

function jumpsOut(body: acorn.Node): boolean {
  let found = false;
  const note = (): void => void (found = true);
  const skip = (): void => {};
  walk.recursive(body, undefined, { ReturnStatement: note, ThrowStatement: note, Function: skip });
  return found;
}

function libraryProblem(node: acorn.AnyNode, defined: Set<string>): string | undefined {
  if (node.type === "Identifier" && MISSING_GLOBALS.has(node.name) && !defined.has(node.name))
    return `Espruino has no ${node.name}`;
  const member = node.type === "CallExpression" ? node.callee : node;
  if (member.type !== "MemberExpression" || member.computed || member.property.type !== "Identifier")
    return undefined;
  const { name } = member.property;
  if (defined.has(`.${name}`)) return undefined;
  const owner =
    member.object.type === "Identifier" && !defined.has(member.object.name) ? member.object.name : "";
  const isMissing = owner
    ? (STATICS.get(owner)?.has(name) === false && !(name in Function.prototype)) ||
      (TYPED_ARRAY.test(owner) && name !== "prototype")
    : node !== member && MISSING_METHODS.has(name);
  return isMissing ? `Espruino has no ${owner}.${name}` : undefined;
}

/** Variables, and properties with a dot before them. */
function definedNames(program: acorn.Program): Set<string> {
  const names = new Set<string>();
  const add = (node: acorn.AnyNode | null | undefined, prefix = ""): void => {
    if (node?.type === "Identifier") names.add(prefix + node.name);
  };
  walk.simple(program, {
    VariableDeclarator: (node) => add(node.id),
    Function: (node) => [node.id, ...node.params].forEach((each) => add(each)),
    CatchClause: (node) => add(node.param),
    Property: (node) => add(node.key, "."),
    AssignmentExpression: ({ left }) => add(left.type === "MemberExpression" ? left.property : null, "."),
  });
  return names;
}

/** Espruino declares a name only when it runs the declaration, so nothing may touch it earlier. */
function hoistingFaults(scope: acorn.AnyNode): Fault[] {
  const isFunction = scope.type === "FunctionDeclaration" || scope.type === "FunctionExpression";
  if (!isFunction && scope.type !== "Program") return [];
  const declared = new Set(isFunction ? scope.params.map((param) => (param as acorn.Identifier).name) : []);
  const usedEarly = new Map<string, number>();
  const faults: Fault[] = [];
  const use = (node: acorn.Identifier): void => {
    if (!declared.has(node.name)) usedEarly.set(node.name, node.start);
  };
  const declare = ({ name }: acorn.Identifier): void => {
    const offset = usedEarly.get(name);
    if (offset !== undefined) faults.push({ offset, problem: `${name} is used above its declaration` });
    declared.add(name);
  };
  const visitors: walk.RecursiveVisitors<undefined> & { VariablePattern: typeof use } = {
    Identifier: use,
    VariablePattern: use,
    FunctionExpression() {},
    FunctionDeclaration: (node) => declare(node.id as acorn.Identifier),
    CatchClause(node, state, visit) {
      const { name } = node.param as acorn.Identifier;
      const shadows = declared.has(name);
      declared.add(name);
      visit(node.body, state);
      if (!shadows) declared.delete(name);
    },
    VariableDeclarator(node, state, visit) {
      declare(node.id as acorn.Identifier);
      if (node.init) visit(node.init, state);
    },
  };
  walk.recursive(isFunction ? scope.body : scope, undefined, visitors);
  return faults;
}
