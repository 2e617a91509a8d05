/* Warnings of what does not do on a board as it reads, and has no mend. */
import * as t from "@babel/types";
import { jitRefusalAt } from "../../../hal/boards/jit";
import { analyse } from "../../analysis";
import {
  allNodes,
  functionsIn,
  isCall,
  ownNodes,
  placeOfNode,
  propertyName,
  targetOf,
} from "../../syntax/tree";
import { isBuiltIn } from "../../syntax/variables";

const sentenceAt = (nodes: t.Node[], text: string): string[] => {
  const places = new Set(nodes.flatMap((node) => placeOfNode(node) ?? []));
  return places.size ? [`${[...places].join(", ")}: ${text}`] : [];
};

/** Ask before `script` is lowered, which takes them out. */
export const listDebuggers = (script: t.File): string[] =>
  sentenceAt(
    allNodes(script).filter((node) => t.isDebuggerStatement(node)),
    "debugger is left out, since its prompt would stop all frames. Use print instead.",
  );

/** Takes the mark off each function that the firmware would interpret after all, so that it gets checkpoints. */
export function dropRefusedJit(program: t.Program): string[] {
  return functionsIn(program).flatMap(({ body }) => {
    const others = body.directives.filter(({ value }) => value.value !== "jit");
    const refused = others.length < body.directives.length && ownNodes(body).find(jitRefusalAt);
    if (!refused) return [];
    body.directives = others;
    const what = t.isRegExpLiteral(refused) ? "a regular expression" : `"${jitRefusalAt(refused)}"`;
    const origin =
      refused.loc && !t.isBreakStatement(refused)
        ? ""
        : ", which a switch, a label or newer syntax may turn into";
    return sentenceAt(
      [placeOfNode(refused) ? refused : body],
      `Espruino's "jit" cannot compile ${what}${origin}, so this function is interpreted. Move that part into another function.`,
    );
  });
}

/** At each store that may be of a fraction, or else where an array is made whose stores cannot be followed. */
export function listClampedFractions(program: t.Program, exactStores: Set<t.Node>): string[] {
  const nodes = allNodes(program);
  const made = nodes.filter((node) => t.isNewExpression(node) && isBuiltIn(node.callee, "Uint8ClampedArray"));
  if (made.length === 0) return [];
  const { proved, guessed } = analyse(program);
  const isWhole = (node: t.Node): boolean =>
    Number.isInteger(proved.numberOf(node)) ||
    t.isUpdateExpression(node) ||
    (t.isAssignmentExpression(node, { operator: "=" }) && isWhole(node.right)) ||
    ((t.isBinaryExpression(node) || t.isAssignmentExpression(node)) &&
      /^(<<|>>>?|[&|^])=?$/.test(node.operator)) ||
    (isCall(node) && /^(round|floor|ceil|trunc)$/.test(propertyName(node.callee) ?? "")) ||
    (isCall(node) && t.isIdentifier(node.callee) && /^\$Math_(round|trunc)$/.test(node.callee.name));
  const places = made.flatMap((array) => {
    const isArray = (node: t.Node): boolean => guessed.soleValue(node) === array;
    const indexed = nodes.filter((node) => t.isMemberExpression(node) && isArray(node.object));
    const stores = nodes.filter(
      (node) => indexed.includes(targetOf(node)!) && !isWhole(node) && !exactStores.has(node),
    );
    const [given] = (array as t.NewExpression).arguments;
    // One mention declares its variable, one assigns it, and one is the array itself.
    const isFollowed =
      (!given || guessed.isNumber(given)) &&
      nodes.filter(isArray).length === indexed.length + 3 &&
      indexed.every((node) => (propertyName(node) ?? "length") === "length");
    return stores.length > 0 || isFollowed ? stores : [array];
  });
  return sentenceAt(
    places,
    "Espruino cuts off the fraction of a number that goes into a Uint8ClampedArray, where JavaScript rounds it. Store Math.round(value).",
  );
}
