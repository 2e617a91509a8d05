import * as t from "@babel/types";
import { ANY, type CallSite, Flow } from "./flow";
import { allNodes, type Fn, functionsIn, isCall, isFn, ownNodes, propertyName } from "../syntax/tree";
import { bodyOf, isNative } from "../syntax/variables";

export interface CallGraph {
  tasks: Fn[];
  /** What the `run` of one task may be. */
  runsOf(task: number): Fn[];
  sites: Map<t.Node, CallSite>;
  sitesIn(fn: Fn): CallSite[];
  /** Accessors and conversions, which the interpreter calls by itself, with their names. */
  implicit: Map<Fn, string>;
  /** The implicit functions that `fn` may set off. */
  implicitIn(fn: Fn): Fn[];
}

const CONVERSIONS = ["toString", "valueOf", "toJSON"];

/** What a constant is set to, through any other constants. */
function valueOf(name: string, nodes: t.Node[]): t.Node | undefined {
  const assignments = nodes.filter((node) => t.isAssignmentExpression(node));
  const value = assignments.findLast(({ left }) => t.isIdentifier(left, { name }))?.right;
  return t.isIdentifier(value) ? valueOf(value.name, nodes) : value;
}

export function buildCallGraph(program: t.Program): CallGraph {
  const flow = new Flow();
  const owners = new Map([program, ...functionsIn(program)].map((owner) => [owner, ownNodes(bodyOf(owner))]));
  for (const [owner, nodes] of owners) {
    if (isFn(owner) && nodes.some((node) => isNative(node, "arguments"))) flow.loosen(owner);
  }
  do {
    flow.changed = false;
    for (const [owner, nodes] of owners) for (const node of nodes) flow.follow(node, owner);
  } while (flow.changed);

  const nodes = allNodes(program);
  const sites = new Map<t.Node, CallSite>(nodes.filter(isCall).map((call) => [call, flow.site(call)]));
  const table = valueOf("$T", nodes);
  const runs = (
    t.isArrayExpression(table)
      ? table.elements
      : [t.memberExpression(t.objectExpression([]), t.identifier("run"))]
  ).map((run) => flow.functions(flow.valuesOf(run)));
  const tasks = [...new Set(runs.flat())];
  const implicit = implicitFunctions(nodes, flow);
  return {
    tasks,
    runsOf: (task) => runs[task] ?? tasks,
    sites,
    implicit,
    sitesIn: (fn) => owners.get(fn)?.flatMap((node) => sites.get(node) ?? []) ?? [],
    implicitIn(fn) {
      const names = new Set(owners.get(fn)?.map(propertyName));
      // A conversion can happen anywhere. Laying that at every function's door would make them all recursive.
      const converts = tasks.includes(fn) || CONVERSIONS.includes(implicit.get(fn) ?? "");
      return [...implicit]
        .filter(([, name]) => (CONVERSIONS.includes(name) ? converts : names.has(name)))
        .map(([each]) => each);
    },
  };
}

function implicitFunctions(nodes: t.Node[], flow: Flow): Map<Fn, string> {
  const found = new Map<Fn, string>();
  const addAccessors = (descriptor: t.Node | undefined, key: t.Node | undefined): void => {
    for (const member of t.isObjectExpression(descriptor) ? descriptor.properties : []) {
      if (!t.isObjectProperty(member) || !["get", "set"].includes(propertyName(member) ?? "")) continue;
      for (const fn of flow.functions(flow.valuesOf(member.value)))
        found.set(fn, t.isStringLiteral(key) ? key.value : CONVERSIONS[0]);
    }
  };
  for (const node of nodes) {
    if (t.isObjectMethod(node)) found.set(node, propertyName(node) ?? "");
    if (!t.isCallExpression(node)) continue;
    const [, second, third] = node.arguments;
    if (propertyName(node.callee) === "defineProperty") addAccessors(third, second);
    if (propertyName(node.callee) === "defineProperties" && t.isObjectExpression(second))
      for (const member of second.properties)
        if (t.isObjectProperty(member))
          addAccessors(member.value, t.stringLiteral(propertyName(member) ?? ""));
    if (t.isIdentifier(node.callee, { name: "$createClass" })) {
      for (const member of [second, third].flatMap((list) =>
        t.isArrayExpression(list) ? list.elements : [],
      ))
        if (t.isObjectExpression(member))
          addAccessors(member, (member.properties[0] as t.ObjectProperty).value);
    }
  }
  for (const name of CONVERSIONS)
    for (const value of flow.at(`.${name}`)) if (value !== ANY) found.set(value, name);
  return found;
}
