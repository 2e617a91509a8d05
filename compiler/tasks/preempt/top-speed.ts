/*
 * Some built-ins time their signals by counting cycles, or read the firmware's time, and are right only at top speed.
 * A bus is wrapped where the app gets it, so the hold follows it through any variable, module or `bind`.
 */
import * as t from "@babel/types";
import { BUS_METHODS, I2C_METHODS } from "../../analysis/builtins";
import type { CallGraph } from "../../analysis/call-graph";
import type { CallSite } from "../../analysis/flow";
import type { Reach } from "./reach";
import { allNodes, expression, isCall, propertyName, rewrite, statements, targetOf } from "../../syntax/tree";
import { isBuiltIn, variablesIn } from "../../syntax/variables";

const HARDWARE_I2C = ["I2C1", "I2C2", "I2C3"];
const TIMED_FUNCTIONS = ["shiftOut", "digitalPulse", "setTime"];
/** The last two are for LED strips: a gap between two bytes spoils the signal. */
const TIMED_METHODS = ["pulse", "writeAtTime", "startOutput", "startInput", "send4bit", "send8bit"];

/** Returns a step that adds the holds. Take it last: the wrappers need no checkpoints. */
export function planTopSpeed(program: t.Program, graph: CallGraph, reach: Reach): () => void {
  // Handlers run at top speed anyway, so a name counts only if a job calls it, or if it is passed around.
  const inJobs = [...reach.reachable].flatMap((fn) => graph.sitesIn(fn));
  const timed = new Set(inJobs.filter((site) => isTimed(site, graph)));
  const callees = new Set<t.Node>(graph.sites.map(({ call }) => call.callee));
  const mentions = [
    ...inJobs.map(({ call }) => call.callee),
    ...allNodes(program).filter((node) => !callees.has(node)),
  ];
  const names = new Set(
    mentions.map((node) =>
      t.isStringLiteral(node) ? node.value : t.isMemberExpression(node) && propertyName(node),
    ),
  );
  const used = (methods: string[] = []): string[] => methods.filter((method) => names.has(method));
  const wrappedBus = (bus: t.Node | string, methods: string[]): t.Expression =>
    expression`$busAtTopSpeed(${bus}, ${JSON.stringify(methods)})`;

  return () => {
    const variables = new Set<t.Node>(variablesIn(program));
    const wrapped = (node: t.Node, parent: t.Node): t.Expression | undefined => {
      const site = isCall(parent) && parent.callee === node ? graph.siteOf(parent) : undefined;
      const isPassedOn = !site && targetOf(parent) !== node;
      if (
        isBuiltIn(node) &&
        variables.has(node) &&
        (site ? timed.has(site) : isPassedOn && TIMED_FUNCTIONS.includes(node.name))
      )
        return expression`$${node.name}`;
      if (t.isMemberExpression(node)) {
        const name = propertyName(node) ?? "";
        const isBound =
          propertyName(parent) === "bind" &&
          TIMED_METHODS.includes(name) &&
          !graph.proved.assignedTo(node).length;
        if (site ? timed.has(site) : isBound) return expression`$boundAtTopSpeed(${node.object}, "${name}")`;
      }
      if (!isCall(node)) return undefined;
      const { name } = graph.guessed.builtInOf(node);
      if (
        name === "require" &&
        t.isStringLiteral(node.arguments[0], { value: "neopixel" }) &&
        names.has("write")
      )
        return expression`$neopixel`;
      const methods = t.isNewExpression(node) ? used(BUS_METHODS.get(name)) : [];
      return methods.length ? wrappedBus(node, methods) : undefined;
    };
    const mentioned = (name: string): boolean => [...variables].some((node) => isBuiltIn(node, name));
    const finds = mentioned("I2C") && graph.sites.some(({ call }) => propertyName(call.callee) === "find");
    const buses = used(I2C_METHODS).length ? HARDWARE_I2C.filter((bus) => finds || mentioned(bus)) : [];
    rewrite(program, wrapped);
    for (const bus of buses)
      program.body.unshift(
        ...statements`if (typeof ${bus} === "object") ${wrappedBus(bus, used(I2C_METHODS))};`,
      );
  };
}

export function isTimed({ call, targets }: CallSite, graph: CallGraph): boolean {
  const {
    callee,
    arguments: [, , options],
  } = call;
  if (isBuiltIn(callee) && callee.name === "analogWrite") {
    const given = options && graph.guessed.soleValue(options);
    return t.isObjectExpression(given)
      ? given.properties.some((each) => /soft/i.test(propertyName(each) ?? ""))
      : given !== undefined;
  }
  if (isBuiltIn(callee)) return TIMED_FUNCTIONS.includes(callee.name);
  const { owner } = graph.guessed.builtInOf(call);
  const name = propertyName(callee) ?? "";
  return (TIMED_METHODS.includes(name) && targets.length === 0) || (owner === "timer" && name === "add");
}
