import * as t from "@babel/types";
import { type Described, describedProperties } from "./descriptors";
import { type CallSite, Flow } from "./flow";
import { analyse, type Analysis, type Guessed } from ".";
import { allNodes, type Fn, functionsIn, isCall, ownNodes, propertyName, positionOf } from "../syntax/tree";
import { bodyOf, type Owner } from "../syntax/variables";
import { mark, marksOf } from "../syntax/marks";
import { branchesOf } from "./origins";

export interface CallGraph extends Analysis {
  tasks: Fn[];
  /** What the `run` of one task may be. */
  runsOf(task: number): Fn[];
  /** The functions that the firmware calls later: the callbacks of timers, events and promises. */
  handlers: Set<Fn>;
  functionsOf(value: t.Node): Fn[];
  /** It also knows a copy of a call. */
  siteOf(node: t.Node): CallSite | undefined;
  sites: CallSite[];
  sitesIn(owner: Owner): CallSite[];
  /** Accessors, conversions and the like, which the interpreter calls by itself, with their names. */
  implicit: Map<Fn, string>;
  /** The implicit functions that `fn` may set off. */
  implicitIn(fn: Fn): Fn[];
}

const CONVERSIONS = ["toString", "valueOf", "toJSON"];

export function buildCallGraph(program: t.Program): CallGraph {
  const known = analyse(program);
  const { guessed } = known;
  const described = describedProperties(program, guessed);
  const flow = new Flow(program, known, described);
  const nodes = allNodes(program);
  const sites = nodes.filter(isCall).map((call, site) => flow.site(mark(call, { site })));
  const siteOf = (node: t.Node): CallSite | undefined =>
    isCall(node) ? sites[marksOf(node).site ?? -1] : undefined;
  const owners = new Map([program, ...functionsIn(program)].map((owner) => [owner, ownNodes(bodyOf(owner))]));
  const sitesIn = new Map(
    [...owners].map(([owner, own]) => [owner, own.flatMap((node) => siteOf(node) ?? [])]),
  );

  const runs = runsOfTasks(program, known, flow);
  const tasks = [...new Set(runs.flat())];
  const implicit = implicitFunctions(nodes, described, flow, guessed);
  return {
    ...known,
    tasks,
    runsOf: (task) => runs[task] ?? tasks,
    handlers: flow.handlers,
    functionsOf: (value) => flow.functionsOf(value),
    siteOf,
    sites,
    sitesIn: (owner) => sitesIn.get(owner) ?? [],
    implicit,
    implicitIn(fn) {
      // Any of them may be set off anywhere, by a computed key or a built-in. Laying that at every
      // function's door would make them all recursive.
      if (tasks.includes(fn)) return [...implicit.keys()];
      const names = new Set(owners.get(fn)?.map(propertyName));
      const converts = CONVERSIONS.includes(implicit.get(fn) ?? "");
      return [...implicit]
        .filter(([, name]) => (CONVERSIONS.includes(name) ? converts : names.has(name)))
        .map(([each]) => each);
    },
  };
}

/** Where the source does not spell the list of tasks out, the build has seen it while it ran the top level. */
function runsOfTasks(program: t.Program, { proved, guessed }: Analysis, flow: Flow): Fn[][] {
  const table = guessed.soleValue(t.identifier("$T"));
  if (t.isArrayExpression(table)) return table.elements.map((run) => flow.functionsOf(run));
  const anyRun = t.memberExpression(t.thisExpression(), t.identifier("run"));
  const all = flow.functionsOf(anyRun);
  // A board may choose otherwise than the build's stand-ins did.
  const isChosen = proved
    .assignedTo(anyRun)
    .some((run) => (branchesOf(guessed.soleValue(run))?.length ?? 0) > 1);
  return (marksOf(program).runs ?? [undefined]).map((positions) => {
    const seen = all.filter((fn) => positions?.includes(positionOf(fn)));
    return seen.length > 0 && !isChosen ? seen : all;
  });
}

function implicitFunctions(
  nodes: t.Node[],
  described: Described[],
  flow: Flow,
  guessed: Guessed,
): Map<Fn, string> {
  const found = new Map<Fn, string>();
  const add = (functions: Fn[], name: string): void => functions.forEach((fn) => found.set(fn, name));
  for (const { name, kind, value } of described)
    if (kind !== "value") add(flow.knownFunctionsOf(value), name ?? "an accessor");
  for (const name of CONVERSIONS) add(flow.methodsNamed(name), name);
  for (const node of nodes) {
    // Built-ins that take data, such as SPI.write, ask `{ callback }` for it.
    const [member, ...others] = t.isObjectExpression(node) ? node.properties : [];
    const isAsked = t.isObjectProperty(member) && propertyName(member) === "callback" && others.length === 0;
    if (isAsked && isGivenToBuiltIn(node, nodes, flow))
      add(flow.knownFunctionsOf(member.value), "a built-in's callback");
    if (!isCall(node) || guessed.builtInOf(node).name !== "createCallback" || !node.arguments[3]) continue;
    const drawer = guessed.soleValue(node.arguments[3]);
    for (const value of t.isObjectExpression(drawer) ? drawer.properties : [drawer])
      add(flow.knownFunctionsOf(t.isObjectProperty(value) ? value.value : value), "a Graphics callback");
  }
  return found;
}

const isGivenToBuiltIn = (value: t.Node, nodes: t.Node[], flow: Flow): boolean =>
  nodes.some(
    (node) =>
      isCall(node) &&
      flow.site(node).mayBeBuiltIn &&
      node.arguments.some((each) => ownNodes(each).includes(value)),
  );
