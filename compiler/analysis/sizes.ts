/* Guesses at upper bounds on what a built-in is given, where the source tells. Infinity means that it does not. */
import * as t from "@babel/types";
import { TYPED_ARRAY } from "./builtins";
import type { CallGraph } from "./call-graph";
import { isForwarded } from "./builtin-calls";
import { allNodes, type Call, isCall, propertyName, targetOf } from "../syntax/tree";
import { NULLISH } from "./kinds";
import { branchesOf } from "./origins";

/** A number that is joined to a string. */
const NUMBER_CHARACTERS = 8;
/** The kinds leave these open, since an array or a module may be behind the name. */
const GIVES_NUMBER = /^(peek\d+|sum|variance|clip)$/;
const GIVES_PART = /^(slice|subarray|substr|substring|trim|map|filter|sort|reverse|toUpperCase|toLowerCase)$/;
const GROWS = /^(push|unshift|splice)$/;

export interface Sizes {
  /** The most elements, characters or members that a value may have, in all. A number counts as one. */
  items(value: t.Node | null | undefined): number;
  /** The largest that a number may be. */
  largest(value: t.Node | null | undefined): number;
}

type Measure = (value: t.Node | null | undefined) => number;

const total = (sizes: number[]): number => sizes.reduce((sum, size) => sum + size, 0);

export function findSizes(program: t.Program, graph: CallGraph): Sizes {
  const { proved, guessed } = graph;
  const grown = new Set(
    allNodes(program)
      .flatMap((node) => mayGrow(node) ?? [])
      .flatMap((list) => [...leavesOf(list)]),
  );

  /** The values that a variable, a property, a choice or a call of the app's stands for. */
  function sourcesOf(value: t.Node): (t.Node | null | undefined)[] | undefined {
    if (branchesOf(value)) return branchesOf(value);
    const site = graph.siteOf(value);
    if (site?.targets.length && !site.mayBeBuiltIn) return site.targets.flatMap((fn) => proved.resultsOf(fn));
    const parameter = proved.parameter(value);
    const callers = parameter ? graph.sites.filter((each) => each.targets.includes(parameter.fn)) : [];
    if (parameter && (callers.length === 0 || callers.some(({ call }) => isForwarded(call))))
      return undefined;
    const sources = [
      ...proved.assignedTo(value),
      ...callers.map(({ call }) => call.arguments[parameter?.index ?? 0]),
    ];
    return sources.length ? sources : undefined;
  }

  function leavesOf(value: t.Node, seen = new Set<t.Node>()): Set<t.Node> {
    if (!seen.has(value)) {
      seen.add(value);
      for (const source of sourcesOf(value) ?? []) if (source) leavesOf(source, seen);
    }
    return seen;
  }

  /** Follows values to their sources. One that depends on itself may grow without end. */
  const following = (direct: (value: t.Node) => number | undefined): Measure => {
    const known = new Map<t.Node, number>();
    const measure: Measure = (value) => {
      if (!value) return 0;
      if (!known.has(value)) {
        known.set(value, Infinity);
        known.set(value, direct(value) ?? Math.max(0, ...(sourcesOf(value)?.map(measure) ?? [Infinity])));
      }
      return known.get(value) as number;
    };
    return measure;
  };

  const largest: Measure = following((value) => {
    if (t.isNumericLiteral(value)) return value.value;
    if (t.isMemberExpression(value) && propertyName(value) === "length") return items(value.object);
    if (!t.isBinaryExpression(value)) return undefined;
    const [left, right] = [largest(value.left), largest(value.right)];
    const bounds: Record<string, number> = {
      "+": left + right,
      "*": left * right || 0,
      "-": left,
      ">>": left,
      "&": Math.min(left, right),
    };
    return value.operator === "/" && t.isNumericLiteral(value.right)
      ? left / right
      : (bounds[value.operator] ?? Infinity);
  });

  const joined = (parts: t.Node[]): number =>
    total(
      parts.map((part) => (t.isStringLiteral(part) ? items(part) : Math.max(items(part), NUMBER_CHARACTERS))),
    );

  const ofCall = (call: Call): number | undefined => {
    const { name } = guessed.builtInOf(call);
    const [first, second] = call.arguments;
    const receiver = t.isMemberExpression(call.callee) ? call.callee.object : undefined;
    if (!graph.siteOf(call)?.mayBeBuiltIn) return undefined;
    if (TYPED_ARRAY.test(name) || name === "Array" || name === "ArrayBuffer")
      return grown.has(call) && name === "Array"
        ? Infinity
        : Math.min(largest(first), items(first) > 1 ? items(first) : Infinity);
    if (GIVES_NUMBER.test(name)) return 1;
    if (name === "toFixed") return NUMBER_CHARACTERS;
    if (name === "stringify") return NUMBER_CHARACTERS * items(first);
    if (name === "readFrom") return largest(second);
    if (name === "concat" && receiver) return joined([receiver, ...call.arguments]);
    if (name === "fill" || GIVES_PART.test(name)) return items(receiver);
    return undefined;
  };

  const items: Measure = following((value) => {
    if (guessed.isNumber(value) || proved.isOnly(value, NULLISH)) return 1;
    if (t.isStringLiteral(value)) return value.value.length;
    if (t.isBinaryExpression(value)) return value.operator === "+" ? joined([value.left, value.right]) : 1;
    if (grown.has(value) && (t.isArrayExpression(value) || t.isObjectExpression(value))) return Infinity;
    if (t.isArrayExpression(value))
      return total(value.elements.map((each) => Math.min(items(each), isNested(each) ? Infinity : 1)));
    if (t.isObjectExpression(value))
      return total(value.properties.map((each) => (t.isObjectProperty(each) ? 1 + items(each.value) : 1)));
    if (t.isMemberExpression(value) && propertyName(value) === undefined)
      return Number.isFinite(items(value.object)) ? 1 : Infinity;
    return isCall(value) ? ofCall(value) : undefined;
  });

  /** Anything else in a list is taken for a number. */
  const isNested = (item: t.Node | null): boolean =>
    !!item &&
    [...leavesOf(item)].some(
      (each) => t.isArrayExpression(each) || t.isStringLiteral(each) || t.isNewExpression(each),
    );

  return { items, largest };
}

function mayGrow(node: t.Node): t.Node | undefined {
  const member = isCall(node) ? node.callee : targetOf(node);
  if (!t.isMemberExpression(member)) return undefined;
  const name = propertyName(member);
  return (isCall(node) ? GROWS.test(name ?? "") : name === undefined) ? member.object : undefined;
}
