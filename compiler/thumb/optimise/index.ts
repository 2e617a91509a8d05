/** Runs the passes until none finds more to do. */
import { callsIn, type Reach, reachFrom, residentPart } from "../flow";
import { instructionsOf, type Routine } from "../ir";
import { refusalAt } from "../refusal";
import { foldConstantData, removeUnobserved } from "./data";
import { inline, paysToInline } from "./inline";
import { countDown, invertLoops, keepResultsInPlace, rotateLoops, separateDetours, sinkLoads } from "./speed";
import { promoteVariables } from "./promote";
import { propagate } from "./propagate";
import { trimSignatures } from "./signatures";
import { removeDeadCode, tidyBlocks } from "./tidy";
import { splitWebs } from "./webs";

/** An endless loop of settled tests could be rewritten for ever. Real code is done in a few rounds. */
const MOST_ROUNDS = 20;

export function optimise(entries: Routine[]): Reach {
  let changed = reachFrom(entries).routines;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    new Set(changed).forEach(improve);
    const reach = reachFrom(entries);
    changed = [
      ...foldConstantData(reach.routines),
      ...trimSignatures(reach),
      ...removeUnobserved(reach.routines),
    ];
    // Sizes are known only once the constants are in place.
    if (!changed.length && !inlineCalls(reach)) break;
  }
  for (const routine of reachFrom(entries).routines.filter(({ goal }) => goal)) {
    invertLoops(routine);
    separateDetours(routine);
    promoteVariables(routine);
    splitWebs(routine);
    improve(routine);
    splitWebs(routine);
    countDown(routine);
    rotateLoops(routine);
    keepResultsInPlace(routine);
    sinkLoads(routine);
  }
  const reach = reachFrom(entries);
  reach.routines.forEach(refuseLeftovers);
  return reach;
}

function improve(routine: Routine): void {
  if (routine.handwritten) return;
  tidyBlocks(routine);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const hasSpread = propagate(routine);
    const hasShrunk = removeDeadCode(routine);
    if (!tidyBlocks(routine) && !(hasSpread && hasShrunk)) return;
  }
}

/** Returns whether it found any to inline. */
function inlineCalls(reach: Reach): boolean {
  const resident = residentPart(reach);
  const grown = new Set<Routine>();
  let hasInlined = false;
  for (const [routine, allSites] of callsIn(reach.routines)) {
    const sites = allSites.filter(({ caller, call }) =>
      caller.blocks.some(({ code }) => code.includes(call)),
    );
    const counted = sites
      .filter(({ caller }) => resident.has(caller) === resident.has(routine))
      .map(({ call }) => call);
    // One that is called once is inlined whatever its size, and improved with its caller.
    const isOpen = reach.open.has(routine);
    if (grown.delete(routine) && (isOpen || sites.length !== 1)) improve(routine);
    // A detour's call costs the usual path nothing, and its code would cost registers.
    const staysApart = sites.some(
      ({ caller, call }) =>
        caller.handwritten ||
        (caller.goal
          ? !routine.goal && caller.blocks.some(({ isCold, code }) => isCold && code.includes(call))
          : routine.goal),
    );
    if (!sites.length || staysApart || !paysToInline(routine, counted, isOpen)) continue;
    for (const { caller, call } of sites) {
      inline(caller, call);
      grown.add(caller);
    }
    hasInlined = true;
  }
  grown.forEach(improve);
  return hasInlined;
}

function refuseLeftovers(routine: Routine): void {
  for (const { op, place } of instructionsOf(routine)) {
    if (op === "length" || op === "sizeLike")
      throw refusalAt(
        place!,
        "this array's length is not known at build time. Use a constant or a static table.",
      );
    if (op === "interruptedAt" && !routine.isEntry)
      throw refusalAt(place!, "interruptedAt() works only directly in an interrupt handler.");
  }
}
