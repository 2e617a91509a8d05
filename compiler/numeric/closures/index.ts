/*
 * Machine code keeps its variables in registers, where no other function can see them. So the functions that compiled
 * tasks run are first rewritten to share none. They do what they did, also where the interpreter runs them.
 */
import * as t from "@babel/types";
import { marksOf } from "../../syntax/marks";
import { type Fn, functionsIn } from "../../syntax/tree";
import { bodyOf, type Owner, variablesIn } from "../../syntax/variables";
import { type Bulk, lackOfRoom } from "../bulk";
import { isPrecision } from "../infer/instance";
import type { Survey } from "../plan";
import { liftFunctions } from "./lift";
import { writeOutLoops } from "./loops";

/** A function that cannot lose all its closures stays as it is, and so does one that a task runs which is not compiled. */
export function openClosures({ first, once, phasesOf }: Survey, leftOut: Bulk[]): void {
  const { names } = first.premises;
  const wanted = first.live
    .filter(({ graph, phase }) => isPrecision(phase) && !graph.hindrance && !phasesOf(graph.owner).has("off"))
    .map(({ graph }) => graph.owner as Fn)
    .filter((fn) => !lackOfRoom(fn, leftOut));
  const homeOf = (fn: Owner): Owner => (once.has(fn) ? fn : homeOf(names.ownerOfFunction(fn)));
  const standsAlone = (fn: Fn): boolean => {
    const inside = new Set<Owner>(functionsIn(fn));
    return variablesIn(fn.body).every(({ name }) => {
      const owner = names.owners.get(name);
      return !owner || inside.has(owner) || once.has(owner);
    });
  };
  let boxCount = 0;
  const open = (fn: Fn, home: Owner): boolean => {
    const draft = t.cloneNode(fn);
    const hasLoops = writeOutLoops(draft, names);
    const lifted = liftFunctions(draft, names, () => `v$${boxCount++}`);
    if (!lifted || (!hasLoops && lifted.length === 0)) return false;
    fn.body = draft.body;
    bodyOf(home).body.splice(1, 0, ...lifted);
    for (const each of lifted) if (!marksOf(each).makesClosure) open(each, home);
    return true;
  };
  // One inside another goes with that, unless that stays as it is.
  const done = new Set<Fn>();
  for (const fn of [...new Set(wanted)].sort((a, b) => names.idOf(b) - names.idOf(a))) {
    const inside = functionsIn(fn);
    if (!done.has(fn) && standsAlone(fn) && open(fn, homeOf(fn))) for (const each of inside) done.add(each);
  }
}
