/* Gives each regular expression to Espruino's matcher if that gets it right, and else to the library's. */
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { refusal } from "../../syntax/refusal";
import { expression } from "../../syntax/tree";
import type { Uses } from "../uses";
import { nativeSource } from "./native";
import { canBeEmpty, readPattern } from "./pattern";
import { firstBytes, STEP_KINDS, stepsOf, Unsupported } from "./steps";

/** What a native literal is known to do. */
export interface NativeRegex {
  groups: number;
  canBeEmpty: boolean;
}

export const nativeRegexOf = (node: t.Node | undefined): NativeRegex | undefined =>
  t.isRegExpLiteral(node) ? (node.extra?.native as NativeRegex | undefined) : undefined;

export function lowerRegex(path: NodePath, uses: Uses): void {
  const { node } = path;
  if (t.isRegExpLiteral(node)) {
    if (!node.extra?.native && node.loc) replace(path, node.pattern, node.flags, uses);
    return;
  }
  const call = path as NodePath<t.CallExpression>;
  if (!t.isIdentifier(call.node.callee, { name: "RegExp" }) || path.scope.hasBinding("RegExp", true)) return;
  const [source, flags = ""] = call.get("arguments").map(constantText);
  const isConstant =
    source !== undefined && call.get("arguments").every((each) => constantText(each) !== undefined);
  if (isConstant) replace(path, source, flags, uses);
  else path.replaceWith(t.inherits(t.callExpression(t.identifier("$RegExp"), call.node.arguments), node));
}

function constantText(path: NodePath): string | undefined {
  const { confident, value } = path.evaluate();
  return confident && typeof value === "string" ? value : undefined;
}

function replace(path: NodePath, source: string, flags: string, uses: Uses): void {
  let lowered: t.Expression;
  try {
    lowered = compile(source, flags, uses);
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof SyntaxError)) throw error;
    lowered =
      error.name !== "SyntaxError"
        ? refusal(
            path.node,
            "RegExp",
            `a regular expression on Espruino cannot have ${error.message}`,
            "Match in two steps",
          )
        : refusal(path.node, "RegExp", error.message.replace(/^I/, "i"), "Correct it");
  }
  path.replaceWith(t.inherits(lowered, path.node));
}

function compile(source: string, flags: string, uses: Uses): t.Expression {
  const pattern = readPattern(source, flags);
  if (flags.includes("d")) throw new Unsupported("the flag d");
  const { source: shownSource, flags: shownFlags } = new RegExp(source, flags);
  const shown = [
    shownSource.replace(/[^\0-\xff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, "0")}`),
    shownFlags,
  ]
    .map((text) => JSON.stringify(text))
    .join();
  const native = nativeSource(pattern);
  if (native !== undefined && !uses.has("regexDetails")) {
    const literal = t.regExpLiteral(native, flags.includes("g") ? "g" : "");
    const facts: NativeRegex = {
      groups: pattern.groups.length,
      canBeEmpty: pattern.alternatives.some(canBeEmpty),
    };
    return Object.assign(literal, { extra: { native: facts } });
  }
  uses.add("ownRegex");
  if (native !== undefined) {
    uses.add("wrappedRegex");
    return expression`$regex(${shown}, /${native}/g)`;
  }

  const steps = stepsOf(pattern);
  for (const [kind] of steps) uses.add(kind);
  uses.add("steps");
  const names = pattern.groups.map(({ name }) => name ?? 0);
  if (names.some(Boolean)) uses.add("namedGroups");
  const table = steps.map(([kind, ...operands]) => `[${[STEP_KINDS.indexOf(kind), ...operands].join()}]`);
  const first = flags.includes("y") ? "0" : firstBytes(pattern);
  return expression`$regex(${shown}, ${first}, [${table.join()}], ${JSON.stringify(names)})`;
}
