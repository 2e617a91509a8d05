/** Which registers cannot share, and which would like to. */
import { liveAtEnds, stepBack } from "../flow";
import {
  BASE,
  FIRST_FLOAT,
  FIRST_VIRTUAL,
  type Instruction,
  isCall,
  isRegister,
  type Operation,
  type Register,
  STACK,
  targetsOf,
} from "../ir";
import type { Selected } from "./select";

export interface Node {
  register: Register;
  isFloat: boolean;
  /** The real register, once it has one. */
  colour?: Register;
  /** Each counts by the weight of its block. */
  uses: number;
  /** At how many instructions it is live. */
  span: number;
  conflicts: Set<Node>;
  /** Sharing with each of these saves an instruction, or makes one shorter. */
  partners: { node: Node; weight: number }[];
  /** Real registers that a callee would have to save for its sake. */
  disturbed: Set<Register>;
  mergedInto?: Node;
}

export type Copy = [target: Node, source: Node, weight: number];

/** What a call does to registers. */
export interface CallEffects {
  /** These lose their values. */
  destroys(call: Instruction): Iterable<Register>;
  /** The callee uses these, but can be made to put them back. */
  disturbs(call: Instruction): Iterable<Register>;
}

/** Their short forms overwrite their first argument. */
const TWO_ADDRESS = new Set<Operation>(["and", "or", "xor", "bic", "mul", "shl", "shr", "sar"]);

/** Where speed is the goal, two bytes are worth this much of an instruction. */
export const SHORTER_FORM_WEIGHT = 0.05;

export function interference(
  { routine, floats, convention, weights }: Selected,
  effects: CallEffects,
): { nodes: Map<Register, Node>; copies: Copy[] } {
  const nodes = new Map<Register, Node>();
  const copies: Copy[] = [];
  const nodeOf = (register: Register): Node => {
    let node = nodes.get(register);
    if (!node) {
      const colour = register < FIRST_VIRTUAL ? register : undefined;
      const isFloat = colour === undefined ? floats.has(register) : colour >= FIRST_FLOAT;
      nodes.set(
        register,
        (node = {
          register,
          isFloat,
          colour,
          uses: 0,
          span: 0,
          conflicts: new Set(),
          partners: [],
          disturbed: new Set(),
        }),
      );
    }
    return node;
  };
  const separate = (a: Node, b: Node): void => {
    if (a === b || a.isFloat !== b.isFloat || b.register === BASE || b.register === STACK) return;
    a.conflicts.add(b);
    b.conflicts.add(a);
  };
  const befriend = (a: Node, b: Node, weight: number): void => {
    a.partners.push({ node: b, weight });
    b.partners.push({ node: a, weight });
  };

  for (const a of convention.parameters)
    for (const b of convention.parameters) separate(nodeOf(a), nodeOf(b));
  // Each caller uses these too.
  for (const register of [...convention.parameters, ...convention.results]) nodeOf(register).uses += 2;
  for (const [block, live] of liveAtEnds(routine.blocks)) {
    const weight = weights?.get(block) ?? 1;
    for (const instruction of block.code.toReversed()) {
      const { op, target, args } = instruction;
      const targets = targetsOf(instruction);
      for (const operand of args) if (isRegister(operand)) nodeOf(operand).uses += weight;
      for (const node of targets.map(nodeOf)) {
        node.uses += weight;
        for (const other of live) if (op !== "copy" || other !== args[0]) separate(node, nodeOf(other));
        for (const other of targets) separate(node, nodeOf(other));
      }
      if (target !== undefined) {
        const node = nodeOf(target);
        const source = isRegister(args[0]) ? nodeOf(args[0]) : undefined;
        if (source?.isFloat === node.isFloat && (op === "copy" || wantsOneRegister(instruction))) {
          befriend(node, source, weights && op !== "copy" ? SHORTER_FORM_WEIGHT : weight);
          if (op === "copy") copies.push([node, source, weight]);
        }
      }
      if (isCall(instruction) && !instruction.convention) {
        for (const survivor of [...live].filter((each) => !targets.includes(each)).map(nodeOf)) {
          for (const register of effects.destroys(instruction)) separate(nodeOf(register), survivor);
          for (const register of effects.disturbs(instruction)) survivor.disturbed.add(register);
        }
      }
      if (weights) for (const register of live) nodeOf(register).span++;
      stepBack(live, instruction);
    }
  }
  return { nodes, copies };
}

function wantsOneRegister({ op, args, shift }: Instruction): boolean {
  if (shift) return false;
  return isRegister(args[1])
    ? TWO_ADDRESS.has(op)
    : op === "add" && Math.abs(args[1].value) >= 8 && Math.abs(args[1].value) < 256;
}
