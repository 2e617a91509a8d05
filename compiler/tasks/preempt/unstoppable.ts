import * as t from "@babel/types";
import type { CallGraph } from "./call-graph";
import { type CallSite, isUninterruptible } from "./flow";
import { isJit, type Overrun, type Reach, stopsCallbacks } from "./reach";
import { type Fn, isCall, ownNodes, placeOfNode, propertyName } from "../syntax/tree";
import { isNative } from "../syntax/variables";

/** Natives whose time does not grow with a large argument or wait for a device. */
const QUICK_OWNERS = /^(Math|Object|Array|String|Number|Date|LED\d?|BTN\d?|[A-H]\d+)$/;
const QUICK_NAMES = new Set([
  ...[Array, String, Number, Date, DataView, Function, Object, Promise].flatMap((type) =>
    Object.getOwnPropertyNames(type.prototype),
  ),
  ...`subarray set test exec getTime require parseInt parseFloat isNaN isFinite Number String Boolean analogRead
    analogWrite digitalRead digitalWrite pinMode peek8 peek16 peek32 poke8 poke16 poke32 setTimeout setInterval
    clearTimeout clearInterval setWatch clearWatch toggle reset getWidth getHeight setPixel getPixel
    setColor`.split(/\s+/),
]);
QUICK_NAMES.delete("sort");
const QUICK_IN_E = new Set(["clip", "kickWatchdog"]);

/** These get a checkpoint after them, but never wait: the HAL queues what they print. */
const QUEUED = / (print|console\.log)\(\) cannot/;

/** One sentence for each kind of thing that a time-out has to wait for, with the places where it is used. */
export function listUnstoppable(graph: CallGraph, reach: Reach): string[] {
  const places = new Map<string, Set<string>>();
  const note = (node: t.Node, what: string | undefined): void => {
    const place = node.loc && placeOfNode(node);
    if (place && what && !QUEUED.test(what)) places.set(what, (places.get(what) ?? new Set()).add(place));
  };
  const takesTime = (fn: Fn): boolean =>
    ownNodes(fn.body).some((node) => t.isLoop(node) || graph.sites.get(node)?.targets.length);
  for (const fn of reach.reachable) {
    if (isJit(fn)) note(fn, 'a "jit" function cannot be stopped');
    else if (reach.inResumableJob.has(fn) && graph.implicit.has(fn) && takesTime(fn))
      note(fn.body, `${graph.implicit.get(fn)} is called by the interpreter, so it cannot be suspended`);
    const overrun = reach.suspendable.has(fn) ? "suspend" : "kill";
    if (reach.stoppable.has(fn))
      for (const site of graph.sitesIn(fn)) note(site.call, describe(site, overrun));
  }
  const inOrder = new Intl.Collator("en", { numeric: true }).compare;
  return [...places].map(([what, where]) => `${[...where].sort(inOrder).join(", ")}: ${what}.`).sort(inOrder);
}

/** Does a time-out have to wait for this call, or for a native that it makes? */
export const takesUnknownTime = (site: CallSite): boolean => describe(site, "suspend") !== undefined;

function describe(site: CallSite, overrun: Overrun): string | undefined {
  const { call, targets, callbacks } = site;
  if (isUninterruptible(call)) return "an uninterruptible stretch cannot be stopped";
  const { callee } = call;
  const name = propertyName(callee) ?? (isNative(callee) ? callee.name : undefined);
  const receiver = t.isMemberExpression(callee) ? callee.object : undefined;
  const [module] =
    receiver && isCall(receiver) && isNative(receiver.callee, "require") ? receiver.arguments : [];
  const owner = isNative(receiver) ? receiver.name : t.isStringLiteral(module) ? module.value : "";
  const shown = `${owner}${owner && "."}${name}()`;
  if (callbacks.length)
    return stopsCallbacks(site, overrun)
      ? undefined
      : `the native call ${shown} and its callback cannot be stopped`;
  if (!name || targets.length || t.isNewExpression(call) || QUICK_OWNERS.test(owner)) return undefined;
  return (owner === "E" ? QUICK_IN_E : QUICK_NAMES).has(name)
    ? undefined
    : `the native call ${shown} cannot be stopped`;
}
