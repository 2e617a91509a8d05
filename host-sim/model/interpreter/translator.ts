/** Turns a syntax tree into functions that do what the board would do, and charge what it would take. */
import type { AnyNode, WhileStatement } from "acorn";
import { translateExpression } from "./expressions";
import { type Bill, billFor, type Work } from "./meter";
import { findVariable, read } from "./properties";
import type { CallSite, Runtime, Site } from "./runtime";
import type { Evaluate, Execute, Scope } from "./scope";
import { Source } from "./source";
import { translateBody, translateStatement } from "./statements";
import { Fault, type Value } from "./values";

type Part = AnyNode | null | undefined;

/** The parser's stack for each construct that is open around a call. From the depths at which the rig overflows. */
const STACK_BYTES: Partial<Record<AnyNode["type"], number>> = {
  CallExpression: 285,
  NewExpression: 315,
  BinaryExpression: 119,
  LogicalExpression: 119,
  ConditionalExpression: 25,
  AssignmentExpression: 25,
  UnaryExpression: 25,
  ParenthesizedExpression: 105,
  MemberExpression: 119,
  ArrayExpression: 112,
  ObjectExpression: 164,
  ExpressionStatement: 24,
  ReturnStatement: 40,
  VariableDeclaration: 40,
  BlockStatement: 42,
  IfStatement: 30,
  TryStatement: 19,
  SwitchStatement: 50,
  ForStatement: 169,
  ForInStatement: 169,
  ForOfStatement: 169,
  WhileStatement: 105,
  DoWhileStatement: 105,
};

/** One function's body, or a program's top level. */
export class Translator {
  stackBytes = 0;
  context: CallSite["context"];
  private parent?: AnyNode;

  constructor(
    readonly runtime: Runtime,
    readonly source: Source,
    /** A "jit" function is machine code: no text is read, and no timer callback gets in. */
    readonly jit = false,
  ) {}

  expression(node: AnyNode): Evaluate {
    return this.inside(node, () => translateExpression(this, node));
  }

  statement(node: AnyNode): Execute {
    return this.inside(node, () => translateStatement(this, node));
  }

  /** For running a node: its `work`, and its tokens but for those of `parts`. */
  bill(node: AnyNode, parts: readonly Part[], work: Work): Bill {
    if (!this.jit) return billFor(this.source.lexAround(node, parts), work);
    const kinds = Object.entries(work).map(([kind, count]) => ({ [`jit ${kind}`]: count }));
    return billFor({ "jit node": 1 }, ...kinds);
  }

  /** For reading text that does not run. */
  passing(...work: Work[]): Bill {
    return this.jit ? billFor() : billFor(...work);
  }

  skipping(...nodes: Part[]): Bill {
    return this.passing(...nodes.map((node) => this.source.skip(node)));
  }

  site(offset: number): Site {
    return { source: this.source, offset };
  }

  /** For syntax that the compiler never leaves in a bundle. */
  unsupported(node: AnyNode): () => never {
    return () => {
      this.runtime.host.notModelled(`the syntax ${node.type}`);
      throw this.runtime.fault(
        "SyntaxError",
        `The emulator cannot run a ${node.type}`,
        this.site(node.start),
      );
    };
  }

  private bytesOf({ type }: AnyNode): number {
    return this.jit && type !== "CallExpression" ? 0 : (STACK_BYTES[type] ?? 0);
  }

  private inside<Result>(node: AnyNode, translate: () => Result): Result {
    const { parent, stackBytes, context } = this;
    if (parent?.type === "ForStatement" && node === parent.init) this.context = "initialiser";
    else if (parent && /^(For|While|DoWhile)/.test(parent.type) && node === (parent as WhileStatement).body)
      this.context = "loop";
    // While it reads an expression's first operand, the parser does not yet know what that is a part of.
    if (parent?.start === node.start && parent.type !== "ExpressionStatement")
      this.stackBytes -= this.bytesOf(parent);
    this.stackBytes += this.bytesOf(node);
    this.parent = node;
    const result = translate();
    Object.assign(this, { parent, stackBytes, context });
    return result;
  }
}

/** Runs text, by default in the global scope. Returns the value of its last statement, if that is an expression or declares a function. */
export function evaluate(
  runtime: Runtime,
  text: string,
  file: string,
  scope: Scope = runtime.topScope,
): Value {
  const source = parsed(runtime, text, file);
  const translator = new Translator(runtime, source);
  const statements = source.program.body;
  const last = statements.at(-1);
  const result = last?.type === "ExpressionStatement" ? last.expression : undefined;
  translateBody(translator, result ? statements.slice(0, -1) : statements, text.length)(scope);
  if (last?.type === "FunctionDeclaration") return read(runtime, findVariable(runtime, scope, last.id.name)!);
  return result && translator.expression(result)(scope);
}

/** The board finds a syntax error only when it gets there, and lets some pass. */
function parsed({ host }: Runtime, text: string, file: string): Source {
  try {
    return new Source(text, file);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    host.notModelled("how far a board gets in text that is not valid JavaScript");
    throw new Fault(error.message, "SyntaxError");
  }
}
