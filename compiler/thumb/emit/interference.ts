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
} from "../ir";
import type { Selected } from "./select";

export interface Node {
  register: Register;
  isFloat: boolean;
  /** The real register, once it has one. */
  colour?: Register;
  uses: number;
  conflicts: Set<Node>;
  /** Sharing with each of these saves an instruction, or makes one shorter. */
  partners: Node[];
  /** Real registers that a callee would have to save for its sake. */
  disturbed: Set<Register>;
  mergedInto?: Node;
}

/** What a call does to registers. */
export interface CallEffects {
  /** These lose their values. */
  destroys(call: Instruction): Iterable<Register>;
  /** The callee uses these, but can be made to put them back. */
  disturbs(call: Instruction): Iterable<Register>;
}

/** Their short forms overwrite their first argument. */
const TWO_ADDRESS = new Set<Operation>(["and", "or", "xor", "bic", "mul", "shl", "shr", "sar"]);

export function interference(
  { routine, floats, convention }: Selected,
  effects: CallEffects,
): { nodes: Map<Register, Node>; copies: [Node, Node][] } {
  const nodes = new Map<Register, Node>();
  const copies: [Node, Node][] = [];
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
  const befriend = (a: Node, b: Node): void => {
    a.partners.push(b);
    b.partners.push(a);
  };

  for (const a of convention.parameters)
    for (const b of convention.parameters) separate(nodeOf(a), nodeOf(b));
  // Each caller uses these too.
  for (const register of [...convention.parameters, convention.result])
    if (register !== undefined) nodeOf(register).uses += 2;
  for (const [{ code }, live] of liveAtEnds(routine.blocks)) {
    for (let index = code.length; index--;) {
      const instruction = code[index];
      const { op, target, args } = instruction;
      for (const operand of args) if (isRegister(operand)) nodeOf(operand).uses++;
      if (target !== undefined) {
        const node = nodeOf(target);
        node.uses++;
        for (const other of live) if (op !== "copy" || other !== args[0]) separate(node, nodeOf(other));
        const source = isRegister(args[0]) ? nodeOf(args[0]) : undefined;
        if (source?.isFloat === node.isFloat && (op === "copy" || wantsOneRegister(instruction))) {
          befriend(node, source);
          if (op === "copy") copies.push([node, source]);
        }
      }
      if (isCall(instruction)) {
        for (const survivor of [...live].filter((each) => each !== target).map(nodeOf)) {
          for (const register of effects.destroys(instruction)) separate(nodeOf(register), survivor);
          for (const register of effects.disturbs(instruction)) survivor.disturbed.add(register);
        }
      }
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
