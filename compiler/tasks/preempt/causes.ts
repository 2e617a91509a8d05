/* What in the source makes a task's stopping time as long as it is. */
import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import { keptNameOf } from "../../syntax/kept";
import { allNodes, type Fn, isFn, ownNodes, placeOfNode, propertyName } from "../../syntax/tree";
import type { Gaps } from "./gaps";
import { cyclesAtStart } from "./stretch";

export interface StopCause {
  /** A statement or a `print` that has to run to its end, or the longest of the functions that a stop has to leave. */
  kind: "statement" | "print" | "function";
  /** Of the function. It may have none. */
  name?: string;
  /** As "app.ts:12". */
  place: string;
  /** A part of the time goes into saving calls, which a kill would not. */
  savesCalls: boolean;
}

interface Measures {
  graph: CallGraph;
  gaps: Gaps;
  names: Map<Fn, string>;
  savesCalls: boolean;
  codeOf(fn: Fn): t.Node[];
  /** What a stop takes to leave it. */
  leaving(fn: Fn): number;
}

/** A statement is the cause if it takes this share of the time. */
const NOTABLE_SHARE = 1 / 3;

export function findCause(
  functions: Fn[],
  stopCycles: number,
  { graph, gaps, names, savesCalls, codeOf, leaving }: Measures,
): StopCause | undefined {
  const most = <Item extends { cycles: number; place?: string }>(items: Item[]): Item | undefined =>
    items.filter(({ cycles, place }) => place && cycles > 0).sort((a, b) => b.cycles - a.cycles)[0];
  const longestIn = (some: Fn[]): { fn: Fn; node: t.Node; place?: string; cycles: number } | undefined =>
    most(
      some.flatMap((fn) =>
        codeOf(fn)
          .flatMap((code) => ownNodes(code))
          .flatMap((node) =>
            t.isIfStatement(node)
              ? node.test
              : t.isExpressionStatement(node) || t.isReturnStatement(node)
                ? node
                : [],
          )
          .map((node) => ({ fn, node, place: placeOfNode(node), cycles: cyclesAtStart(gaps.of(node, fn)) })),
      ),
    );
  let statement = longestIn(functions);
  // A statement may only be long because of one in a function that it calls.
  for (const seen = new Set<Fn>(); statement && !seen.has(statement.fn);) {
    seen.add(statement.fn);
    const inner = longestIn(ownNodes(statement.node).flatMap((node) => graph.siteOf(node)?.targets ?? []));
    if (!inner || inner.cycles < statement.cycles / 2) break;
    statement = inner;
  }
  const left = most(functions.map((fn) => ({ fn, place: placeOfNode(fn), cycles: leaving(fn) })));
  const cause = left && (statement?.cycles ?? 0) < NOTABLE_SHARE * stopCycles ? left : statement;
  return (
    cause && {
      kind: cause === left ? "function" : "statement",
      name: names.get(cause.fn),
      place: cause.place!,
      savesCalls,
    }
  );
}

/** As their author knows them. */
export function namesOfFunctions(program: t.Program): Map<Fn, string> {
  return new Map(
    allNodes(program).flatMap((node): [Fn, string][] => {
      const [target, fn] = t.isAssignmentExpression(node)
        ? [node.left, node.right]
        : t.isObjectProperty(node)
          ? [node, node.value]
          : [t.isFunctionDeclaration(node) && node.id, node];
      const name =
        target && (t.isIdentifier(target) ? (keptNameOf(target.name) ?? target.name) : propertyName(target));
      return name && isFn(fn) ? [[fn, name.replace(/\$\d+$/, "")]] : [];
    }),
  );
}
