/** What the firmware's compiler of "jit" functions refuses, as tried on a Pico's 2v29. It then interprets the function. */
const REFUSED_NODES: Record<string, string | undefined> = {
  NewExpression: "new",
  FunctionExpression: "function",
  FunctionDeclaration: "function",
  ThrowStatement: "throw",
  TryStatement: "try",
  BreakStatement: "break",
  ContinueStatement: "continue",
  SwitchStatement: "switch",
  ForInStatement: "in",
  ForOfStatement: "of",
  RegExpLiteral: "REGEX",
};

/** The token at which it gives up, for a node of Babel's or of ESTree. */
export function jitRefusalAt(node: {
  type: string;
  operator?: string;
  kind?: unknown;
  regex?: unknown;
}): string | undefined {
  if (node.kind === "get" || node.kind === "set") return node.kind;
  if (node.operator === "delete" || node.operator === "typeof" || node.operator === "in")
    return node.operator;
  return REFUSED_NODES[node.regex ? "RegExpLiteral" : node.type];
}
