/**
 * Gives each virtual register a real one, by colouring the interference graph (Chaitin, Briggs).
 * It aims at the seven low registers, since only they have the short encodings.
 */
import { FIRST_FLOAT, type Instruction, int, isRegister, newRegister, type Register, STACK } from "../ir";
import { FLOATS } from "./conventions";
import { type CallEffects, interference, type Node } from "./interference";
import type { Selected } from "./select";

const LOW = [0, 1, 2, 3, 4, 5, 6];
const CORE = [...LOW, 12, 8, 9, 10, 11];

export function allocate(selected: Selected, effects: CallEffects): void {
  /** The short-lived registers that stand in for spilled ones. Spilling them would gain nothing. */
  const standIns = new Set<Register>();
  for (;;) {
    const { nodes, copies } = interference(selected, effects);
    // Of the values that flow into one register, the one that flows back into it has the first claim.
    const ties = ([a, b]: [Node, Node]): number => a.partners.filter((each) => each === b).length;
    for (const [a, b] of copies.sort((one, other) => ties(other) - ties(one))) {
      if (!standIns.has(a.register) && !standIns.has(b.register)) merge(survivorOf(a), survivorOf(b));
    }
    const open = [...nodes.values()].filter((node) => node.colour === undefined && !node.mergedInto);
    const order = colouringOrder(open, standIns);
    // The second turn sees what the partners have chosen.
    for (const node of [...order, ...order]) node.colour = bestColour(node);
    const homeless = order.filter(({ colour }) => colour === undefined);
    const { parameters, result } = selected.convention;
    const boundary = [...parameters, ...(result === undefined ? [] : [result])];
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
    for (const node of homeless) spill(selected, node, standIns);
  }
}

const survivorOf = (node: Node): Node => (node.mergedInto ? survivorOf(node.mergedInto) : node);

function merge(kept: Node, gone: Node): void {
  if (kept === gone || kept.colour !== undefined || gone.colour !== undefined || kept.conflicts.has(gone))
    return;
  gone.mergedInto = kept;
  kept.uses += gone.uses - 2;
  kept.partners.push(...gone.partners);
  for (const register of gone.disturbed) kept.disturbed.add(register);
  for (const other of gone.conflicts) {
    other.conflicts.delete(gone);
    other.conflicts.add(kept);
    kept.conflicts.add(other);
  }
}

/** Last come the nodes that are sure to find a low register, and those that least deserve one. */
function colouringOrder(nodes: Node[], standIns: Set<Register>): Node[] {
  const degrees = new Map(nodes.map((node) => [node, node.conflicts.size]));
  const order: Node[] = [];
  while (degrees.size) {
    let least: Node | undefined;
    let leastWorth = Infinity;
    for (const [node, degree] of degrees) {
      const isEasy = degree < (node.isFloat ? FLOATS : LOW).length;
      const worth = isEasy ? -1 / (1 + node.uses) : (standIns.has(node.register) ? 1e6 : node.uses) / degree;
      if (worth < leastWorth) [least, leastWorth] = [node, worth];
    }
    degrees.delete(least!);
    order.push(least!);
    for (const other of least!.conflicts) if (degrees.has(other)) degrees.set(other, degrees.get(other)! - 1);
  }
  return order.reverse();
}

function bestColour(node: Node): Register | undefined {
  /** Roughly in instructions. */
  const costs = new Float64Array(2 * FIRST_FLOAT);
  for (const other of node.conflicts) {
    if (other.colour !== undefined) costs[other.colour] = Infinity;
    else for (const { colour } of other.partners) if (colour !== undefined) costs[colour] += 0.4;
  }
  for (const partner of node.partners.map(survivorOf)) {
    if (partner !== node && partner.colour !== undefined) costs[partner.colour] -= 1;
  }
  for (const register of node.disturbed) costs[register] += 0.2;
  let best: Register | undefined;
  for (const register of node.isFloat ? FLOATS : CORE) {
    if (!node.isFloat && !LOW.includes(register)) costs[register] += 1 + node.uses;
    if (costs[register] < (best === undefined ? Infinity : costs[best])) best = register;
  }
  return best;
}

function rename(selected: Selected, nameOf: (register: Register) => Register): void {
  const {
    routine,
    convention: { parameters, result },
  } = selected;
  selected.convention = {
    parameters: parameters.map(nameOf),
    result: result === undefined ? undefined : nameOf(result),
  };
  for (const block of routine.blocks) {
    for (const instruction of block.code) {
      if (instruction.target !== undefined) instruction.target = nameOf(instruction.target);
      instruction.args = instruction.args.map((operand) => (isRegister(operand) ? nameOf(operand) : operand));
    }
    block.code = block.code.filter(({ op, target, args }) => op !== "copy" || target !== args[0]);
  }
}

function spill(selected: Selected, { register, isFloat }: Node, standIns: Set<Register>): void {
  const slot = [STACK, int(selected.stackBytes)];
  selected.stackBytes += 4;
  const viaSlot = (instruction: Instruction): Instruction[] => {
    const { target, args } = instruction;
    if (target !== register && !args.includes(register)) return [instruction];
    const standIn = newRegister(selected.routine);
    standIns.add(standIn);
    if (isFloat) selected.floats.add(standIn);
    const code = [
      {
        ...instruction,
        target: target === register ? standIn : target,
        args: args.map((each) => (each === register ? standIn : each)),
      },
    ];
    const fetch: Instruction[] = args.includes(register)
      ? [{ op: "load", target: standIn, args: slot, width: 4 }]
      : [];
    const keep: Instruction[] =
      target === register ? [{ op: "store", args: [...slot, standIn], width: 4 }] : [];
    return [...fetch, ...code, ...keep];
  };
  for (const block of selected.routine.blocks) block.code = block.code.flatMap(viaSlot);
}
