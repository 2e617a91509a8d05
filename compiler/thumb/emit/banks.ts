/** Which registers live in the FPU. A float that is only moved about stays in the core, where that is shorter. */
import {
  type Bank,
  type Instruction,
  instructionsOf,
  isCall,
  isRegister,
  type Register,
  resultBanks,
  type Routine,
  type Signature,
  targetsOf,
} from "../ir";

export function signatureOfCall({ op, callee, signature, args, moreTargets }: Instruction): Signature {
  if (op === "callC")
    return { parameters: args.slice(1).map(() => "core"), result: moreTargets ? "pair" : "core" };
  return callee?.signature ?? signature!;
}

/** Where an instruction needs its argument at `index`, or with no index its result. Undefined if either will do. */
export function bankNeeded(routine: Routine, instruction: Instruction, index?: number): Bank | undefined {
  const { op, width, isVolatile, isUnaligned } = instruction;
  switch (op) {
    case "copy":
      return undefined;
    case "load":
    case "store":
      // The FPU has no form with two registers.
      if (isRegister(instruction.args[1])) return "core";
      return width === 4 && !isVolatile && !isUnaligned && index !== 0 && index !== 1 ? undefined : "core";
    case "return":
      return resultBanks(routine.signature)[0];
    case "call":
    case "callIndirect": {
      const signature = signatureOfCall(instruction);
      return index === undefined
        ? resultBanks(signature)[0]
        : (signature.parameters[op === "call" ? index : index - 1] ?? "core");
    }
    case "toInt":
    case "toFloat":
    case "unsignedToFloat":
      return (op === "toInt") === (index === undefined) ? undefined : "float";
    default:
      return op.startsWith("f") ? "float" : "core";
  }
}

export function floatRegisters(routine: Routine): Set<Register> {
  const needs = { core: new Set<Register>(), float: new Set<Register>() };
  const copies = new Map<Register, Register[]>();
  for (const [index, parameter] of routine.parameters.entries())
    needs[routine.signature.parameters[index]].add(parameter);
  for (const instruction of instructionsOf(routine)) {
    const { op, target, args } = instruction;
    // A call's words are moved anyway, and from the FPU that takes no longer.
    const needOf = (index?: number): Bank | undefined => {
      const bank = bankNeeded(routine, instruction, index);
      return routine.goal && isCall(instruction) && bank === "core" ? undefined : bank;
    };
    const resultBank = needOf();
    if (resultBank) for (const each of targetsOf(instruction)) needs[resultBank].add(each);
    for (const [index, operand] of args.entries()) {
      if (!isRegister(operand)) continue;
      const bank = needOf(index);
      if (bank) needs[bank].add(operand);
      if (op !== "copy") continue;
      copies.set(operand, [...(copies.get(operand) ?? []), target!]);
      copies.set(target!, [...(copies.get(target!) ?? []), operand]);
    }
  }
  const floats = new Set([...needs.float].filter((each) => !needs.core.has(each)));
  // An int that goes only between conversions and memory need not visit the core.
  for (const { op, target, args } of instructionsOf(routine)) {
    const register = op === "toInt" ? target : op === "toFloat" ? args[0] : undefined;
    if (isRegister(register) && !needs.core.has(register) && !copies.has(register)) floats.add(register);
  }
  for (const register of floats)
    for (const other of copies.get(register) ?? []) if (!needs.core.has(other)) floats.add(other);
  return floats;
}
