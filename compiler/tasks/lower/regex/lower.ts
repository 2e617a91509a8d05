/* Gives each regular expression to Espruino's matcher if that gets it right, and else to the library's. */
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { refusal } from "../../../syntax/refusal";
import { expression } from "../../../syntax/tree";
import type { Features } from "../features";
import { builtInSource } from "./builtin";
import { canBeEmpty, readPattern } from "./pattern";
import { firstBytes, STEP_KINDS, stepsOf, Unsupported } from "./steps";
import { mark, marksOf } from "../../../syntax/marks";

export function lowerRegex(path: NodePath, features: Features): void {
  const { node } = path;
  if (t.isRegExpLiteral(node)) {
    if (!marksOf(node).regex && node.loc) replace(path, node.pattern, node.flags, features);
    return;
  }
  const call = path as NodePath<t.CallExpression>;
  if (!t.isIdentifier(call.node.callee, { name: "RegExp" }) || path.scope.hasBinding("RegExp", true)) return;
  const [source, flags = ""] = call.get("arguments").map(constantText);
  const isConstant =
    source !== undefined && call.get("arguments").every((each) => constantText(each) !== undefined);
  if (isConstant) replace(path, source, flags, features);
  else path.replaceWith(t.inherits(t.callExpression(t.identifier("$RegExp"), call.node.arguments), node));
}

function constantText(path: NodePath): string | undefined {
  const { confident, value } = path.evaluate();
  return confident && typeof value === "string" ? value : undefined;
}

function replace(path: NodePath, source: string, flags: string, features: Features): void {
  let lowered: t.Expression;
  try {
    lowered = compile(source, flags, features);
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

function compile(source: string, flags: string, features: Features): t.Expression {
  const pattern = readPattern(source, flags);
  if (flags.includes("d")) throw new Unsupported("the flag d");
  const { source: shownSource, flags: shownFlags } = new RegExp(source, flags);
  const shown = [
    shownSource.replace(/[^\0-\xff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, "0")}`),
    shownFlags,
  ]
    .map((text) => JSON.stringify(text))
    .join();
  const builtIn = builtInSource(pattern);
  if (builtIn !== undefined && !features.has("regexDetails")) {
    const literal = t.regExpLiteral(builtIn, flags.includes("g") ? "g" : "");
    const regex = {
      groups: pattern.groups.length,
      canBeEmpty: pattern.alternatives.some(canBeEmpty),
    };
    return mark(literal, { regex });
  }
  features.add("ownRegex");
  if (builtIn !== undefined) {
    features.add("wrappedRegex");
    return expression`$regex(${shown}, /${builtIn}/g)`;
  }

  const steps = stepsOf(pattern);
  for (const [kind] of steps) features.add(kind);
  features.add("steps");
  const names = pattern.groups.map(({ name }) => name ?? 0);
  if (names.some(Boolean)) features.add("namedGroups");
  const table = steps.map(([kind, ...operands]) => `[${[STEP_KINDS.indexOf(kind), ...operands].join()}]`);
  const first = flags.includes("y") ? "0" : firstBytes(pattern);
  return expression`$regex(${shown}, ${first}, [${table.join()}], ${JSON.stringify(names)})`;
}
