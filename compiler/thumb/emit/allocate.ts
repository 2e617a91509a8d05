/**
 * Gives each virtual register a real one, by colouring the interference graph (Chaitin, Briggs).
 * For size it aims at the seven low registers, since only they have the short encodings.
 */
import { FIRST_FLOAT, type Register, renamed } from "../ir";
import { FLOATS } from "./conventions";
import { type CallEffects, type Copy, interference, type Node, SHORTER_FORM_WEIGHT } from "./interference";
import type { Selected } from "./select";
import { remakeable, spill } from "./spill";

const LOW = [0, 1, 2, 3, 4, 5, 6];
const CORE = [...LOW, 12, 8, 9, 10, 11];
/** A value that is live at so few instructions frees no register by being spilled. */
const SHORT_SPAN = 2;
const NEVER_SPILLED = 1e12;

export function allocate(selected: Selected, effects: CallEffects): void {
  /** The short-lived registers that stand in for spilled ones. Spilling them would gain nothing. */
  const standIns = new Set<Register>();
  const isForSpeed = !!selected.routine.goal;
  for (;;) {
    const { nodes, copies } = interference(selected, effects);
    // Of the values that flow into one register, the one that flows back into it has the first claim.
    const ties = ([a, b, weight]: Copy): number =>
      weight * a.partners.filter(({ node }) => node === b).length;
    for (const [a, b, weight] of copies.sort((one, other) => ties(other) - ties(one))) {
      if (!standIns.has(a.register) && !standIns.has(b.register)) merge(survivorOf(a), survivorOf(b), weight);
    }
    const open = [...nodes.values()].filter((node) => node.colour === undefined && !node.mergedInto);
    const cheap = remakeable(selected);
    const spillCost = ({ register, uses, span }: Node): number => {
      if (standIns.has(register)) return NEVER_SPILLED;
      if (!isForSpeed) return uses;
      return span <= SHORT_SPAN ? NEVER_SPILLED / 1000 : cheap.has(register) ? uses / 2 : uses;
    };
    const order = colouringOrder(open, isForSpeed ? CORE : LOW, spillCost);
    // The second turn sees what the partners have chosen.
    for (const node of [...order, ...order]) node.colour = bestColour(node, isForSpeed);
    const homeless = order.filter(({ colour }) => colour === undefined);
    const { parameters, results } = selected.convention;
    const boundary = [...parameters, ...results];
    if (
      boundary.some(
        (register) => homeless.includes(survivorOf(nodes.get(register)!)) && !standIns.has(register),
      )
    ) {
      for (const register of boundary) standIns.add(register);
      continue;
    }
    rename(
      selected,
      (register) => survivorOf(nodes.get(register)!)[homeless.length ? "register" : "colour"]!,
    );
    if (!homeless.length) return;
    spill(selected, homeless, standIns);
  }
}

const survivorOf = (node: Node): Node => (node.mergedInto ? survivorOf(node.mergedInto) : node);

function merge(kept: Node, gone: Node, weight: number): void {
  if (kept === gone || kept.colour !== undefined || gone.colour !== undefined || kept.conflicts.has(gone))
    return;
  gone.mergedInto = kept;
  kept.uses += gone.uses - 2 * weight;
  kept.span += gone.span;
  kept.partners.push(...gone.partners);
  for (const register of gone.disturbed) kept.disturbed.add(register);
  for (const other of gone.conflicts) {
    other.conflicts.delete(gone);
    other.conflicts.add(kept);
    kept.conflicts.add(other);
  }
}

/** Last come the nodes that are sure to find one of the `wanted` registers, and those that least deserve one. */
function colouringOrder(nodes: Node[], wanted: Register[], spillCost: (node: Node) => number): Node[] {
  const degrees = new Map(nodes.map((node) => [node, node.conflicts.size]));
  const order: Node[] = [];
  while (degrees.size) {
    let least: Node | undefined;
    let leastWorth = Infinity;
    for (const [node, degree] of degrees) {
      const isEasy = degree < (node.isFloat ? FLOATS : wanted).length;
      const worth = isEasy ? -1 / (1 + node.uses) : spillCost(node) / degree;
      if (worth < leastWorth) [least, leastWorth] = [node, worth];
    }
    degrees.delete(least!);
    order.push(least!);
    for (const other of least!.conflicts) if (degrees.has(other)) degrees.set(other, degrees.get(other)! - 1);
  }
  return order.reverse();
}

function bestColour(node: Node, isForSpeed: boolean): Register | undefined {
  /** Roughly in instructions. */
  const costs = new Float64Array(2 * FIRST_FLOAT);
  for (const other of node.conflicts) {
    if (other.colour !== undefined) costs[other.colour] = Infinity;
    else
      for (const { node: partner, weight } of other.partners)
        if (partner.colour !== undefined) costs[partner.colour] += 0.4 * weight;
  }
  for (const { node: each, weight } of node.partners) {
    const partner = survivorOf(each);
    if (partner !== node && partner.colour !== undefined) costs[partner.colour] -= weight;
  }
  for (const register of node.disturbed) costs[register] += 0.2;
  let best: Register | undefined;
  for (const register of node.isFloat ? FLOATS : CORE) {
    if (!node.isFloat && !LOW.includes(register))
      costs[register] += isForSpeed ? 2 * SHORTER_FORM_WEIGHT : 1 + node.uses;
    if (costs[register] < (best === undefined ? Infinity : costs[best])) best = register;
  }
  return best;
}

function rename(selected: Selected, nameOf: (register: Register) => Register): void {
  const { parameters, results } = selected.convention;
  selected.convention = { parameters: parameters.map(nameOf), results: results.map(nameOf) };
  for (const block of selected.routine.blocks) {
    block.code = block.code
      .map((instruction) => renamed(instruction, nameOf))
      .filter(({ op, target, args }) => op !== "copy" || target !== args[0]);
  }
}
