/** Turns an allocated routine into items, block after block. */
import { liveAtEnds, predecessorsIn } from "../flow";
import {
  type Block,
  type Instruction,
  int,
  isRegister,
  numberOf,
  opposite,
  type Register,
  STACK,
  targetsOf,
} from "../ir";
import { coldBlocksOf } from "../loops";
import { addTest } from "./conditions";
import * as thumb from "./encode";
import { bytesOfFrame, type Frame, isTailCall } from "./frames";
import { code, type Item } from "./items";

/** Of the return address, in the frame that the core stacks for an exception. */
const STACKED_PC_OFFSET = 24;
const MOST_CONDITIONAL = 4;

/** `staying` gets the items that must not move into a shared subroutine. */
export function linearise(frame: Frame, staying: Set<Item>): Item[] {
  const { routine, saved, stackBytes, setsBase } = frame;
  const items: Item[] = [{ kind: "label", label: routine }];
  if (saved) items.push(code(thumb.pushWithLink(saved), "fixed"));
  if (stackBytes) items.push(code(thumb.moveStack(-stackBytes), "fixed"));
  if (setsBase) items.push({ kind: "setBase" });

  const predecessors = predecessorsIn(routine.blocks);
  const live = liveAtEnds(routine.blocks);
  const cold = coldBlocksOf(routine);
  const waiting = routine.blocks.toSorted((a, b) => Number(cold.has(a)) - Number(cold.has(b)));
  const epilogue = {};
  let epilogueAt: number | undefined;
  const bodyOf = (block: Block): Item[] =>
    block.code.flatMap((each, index) => itemsOf(frame, each, isTailCall(block.code, index)));
  const isArm = (block: Block): boolean =>
    block.next.length < 2 &&
    predecessors.get(block)!.length === 1 &&
    waiting.includes(block) &&
    !block.isCold;

  while (waiting.length) {
    const block = waiting.shift()!;
    if (cold.has(block)) epilogueAt ??= items.length;
    const body = bodyOf(block);
    let onward: Block | undefined = block.next[0];
    if (block.next.length === 2) {
      const [yes, no] = block.next;
      const arms =
        isArm(yes) && isArm(no) && yes.next[0] === no.next[0] && conditionalArms(block.next.map(bodyOf));
      const { condition, ifZero } = addTest(block, body, live.get(block)!, !arms);
      if (arms) {
        const start = thumb.ifThen(condition, arms[0].length, arms[1].length);
        body.push({ kind: "conditional", halfwords: [...start, ...arms.flat(2)] });
        for (const arm of block.next) waiting.splice(waiting.indexOf(arm), 1);
        onward = yes.next[0];
      } else if (cold.has(yes) === cold.has(no) ? waiting[0] === yes : cold.has(no)) {
        body.push({ kind: "branch", to: no, condition: opposite(condition), ifZero });
      } else {
        body.push({ kind: "branch", to: yes, condition, ifZero });
        onward = no;
      }
    }
    if (routine.goal && !frame.slowBlocks?.has(block)) for (const item of body) staying.add(item);
    items.push({ kind: "label", label: block }, ...body);
    items.push({ kind: "branch", to: onward ?? epilogue });
  }
  return items.toSpliced(
    epilogueAt ?? items.length,
    0,
    { kind: "label", label: epilogue },
    ...(stackBytes ? [code(thumb.moveStack(stackBytes), "fixed")] : []),
    code(saved ? thumb.popAndReturn(saved) : thumb.RETURN, "leaves"),
  );
}

/** The instructions of both ways of a branch, if one IT can govern them. With one way empty, a branch is as short. */
function conditionalArms(arms: Item[][]): thumb.Halfwords[][] | undefined {
  const halfwordsOf = (item: Item): thumb.Halfwords | undefined => {
    if (item.kind === "literal") return thumb.moveConstant(item.register, item.value);
    return item.kind === "code" && !item.role ? item.halfwords : undefined;
  };
  const encoded = arms.map((arm) => arm.map(halfwordsOf));
  const fits =
    encoded.flat().length <= MOST_CONDITIONAL && encoded.every((arm) => arm.length && arm.every(Boolean));
  return fits ? (encoded as thumb.Halfwords[][]) : undefined;
}

function itemsOf(frame: Frame, instruction: Instruction, isLastCall: boolean): Item[] {
  const { op, target, args, callee } = instruction;
  const [first] = args;
  switch (op) {
    case "jump":
    case "branch":
    case "floatBranch":
    case "addOverflows":
    case "subOverflows":
    case "return":
      return [];
    case "call":
      return [{ kind: isLastCall && !frame.saved ? "branch" : "call", to: callee! }];
    case "callC":
    case "callIndirect":
      return [code(thumb.callRegister(first as Register), "fixed")];
    case "readSpecial":
      return [code(thumb.readSpecial(target!, numberOf(first)!))];
    case "writeSpecial":
      return [code(thumb.writeSpecial(numberOf(first)!, args[1] as Register))];
    case "disableInterrupts":
      return [code(thumb.DISABLE_INTERRUPTS, "unconditional")];
    case "barrier":
      return [code(thumb.DATA_BARRIER, "unconditional"), code(thumb.INSTRUCTION_BARRIER, "unconditional")];
    case "interruptedAt":
    case "stackArgument": {
      const offset = bytesOfFrame(frame) + (op === "stackArgument" ? numberOf(first)! : STACKED_PC_OFFSET);
      return [code(thumb.access(true, 4, target!, STACK, int(offset)), "fixed")];
    }
    case "stackAddress": {
      const offset = frame.localsAt + numberOf(first)!;
      return [code(thumb.encode({ op: "add", target, args: [STACK, int(offset)] }), "fixed")];
    }
    case "push":
      return [code(thumb.push(args as Register[]), "fixed")];
    case "pop":
      return [code(thumb.pop(targetsOf(instruction)), "fixed")];
  }
  if (op !== "copy" || isRegister(first))
    return [code(thumb.encode(instruction), first === STACK ? "fixed" : undefined)];
  if (first.symbol?.kind === "routine") return [{ kind: "reference", register: target!, to: first.symbol }];
  const halfwords = thumb.moveConstant(target!, first.value);
  // For a low register, a load from a pool may yet turn out shorter than a long instruction.
  const isSettled = halfwords && (halfwords.length === 1 || !thumb.areLow(target!));
  return [isSettled ? code(halfwords) : { kind: "literal", register: target!, value: first.value }];
}
