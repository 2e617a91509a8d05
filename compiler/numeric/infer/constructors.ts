/* What a constructor is certain to have set before anything else can see its object. */
import type { Fn } from "../../syntax/tree";
import { type Node, originOf } from "../graph/graph";
import type { World } from "./world";

const MOST_ANCESTORS = 8;

export interface SetUp {
  fields: Set<string>;
  /** As that of undefined for `size: number;` in a class, if the constructor then sets `this.size`. */
  overwritten: Set<Node>;
}

export function setUpBy(world: World, constructor: Fn): SetUp {
  const { graphOf, names } = world.premises;
  const found: SetUp = { fields: new Set(), overwritten: new Set() };
  const placeholders = new Map<string, Node>();

  /** The class's parent, in `Parent.call(this, …)`. */
  const parentIn = ({ op, args: [callee, parent], isCertain }: Node): Fn | undefined => {
    if (
      op !== "call" ||
      !isCertain ||
      callee.op !== "getField" ||
      callee.name !== "call" ||
      parent.op !== "read"
    )
      return undefined;
    const { bits, things } = world.variable(parent.name).type;
    const isFixed =
      !bits && things.length === 1 && things[0].kind === "function" && names.isAssignedOnce(parent.name);
    return isFixed ? (things[0].maker!.node.source as Fn) : undefined;
  };

  /** Returns whether nothing else has seen the object by the end, and no other object is given back. */
  const follow = (fn: Fn, depth: number): boolean => {
    const { nodes, blocks } = graphOf(fn);
    // A parent's call gives the object, or nothing.
    const aliases = new Set(nodes.filter(({ op }) => op === "this"));
    const isIt = (node: Node): boolean => aliases.has(originOf(node));
    for (const node of nodes) {
      const { op, args, name, isCertain } = node;
      const uses = args.map(isIt);
      if (op === "narrow" || !uses.includes(true)) continue;
      const parent = uses.lastIndexOf(true) === 2 && depth < MOST_ANCESTORS ? parentIn(node) : undefined;
      if (parent ? follow(parent, depth + 1) : op === "phi" && !uses.includes(false)) aliases.add(node);
      else if (op === "getField" && found.fields.has(name)) placeholders.delete(name);
      else if (op !== "setField" || uses[1] || names.mayBeAccessor(name)) return false;
      else if (isCertain) {
        if (placeholders.has(name)) found.overwritten.add(placeholders.get(name)!);
        // Only a class has these, and its constructor never runs on an object that is in use.
        if (args[1].op === "constant" && args[1].value === undefined && !args[1].source.loc)
          placeholders.set(name, node);
        found.fields.add(name);
      }
    }
    return blocks.every(
      ({ result }) => !result || (result.op === "constant" && result.value === undefined) || isIt(result),
    );
  };
  follow(constructor, 0);
  return found;
}
