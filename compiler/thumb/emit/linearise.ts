/** Turns an allocated routine into items, block after block. */
import { liveAtEnds, predecessorsIn } from "../flow";
import {
  type Block,
  type Condition,
  exitOf,
  type Instruction,
  int,
  isRegister,
  numberOf,
  opposite,
  type Operation,
  type Register,
  STACK,
} from "../ir";
import { MIRRORED_FLOAT } from "../optimise/simplify";
import * as thumb from "./encode";
import { type Frame, isTailCall } from "./frames";
import { code, type Item } from "./items";

/** Of the return address, in the frame that the core stacks for an exception. */
const STACKED_PC_OFFSET = 24;
const MOST_CONDITIONAL = 4;
/** Their short forms set the flags by their result. */
const SETS_FLAGS = new Set<Operation>([
  "sub",
  "rsb",
  "mul",
  "and",
  "or",
  "xor",
  "bic",
  "mvn",
  "shl",
  "shr",
  "sar",
]);

interface Decision {
  condition: Condition;
  ifZero?: Register;
}

export function linearise(frame: Frame): Item[] {
  const { routine, saved, stackBytes, setsBase } = frame;
  const items: Item[] = [{ kind: "label", label: routine }];
  if (saved) items.push(code(thumb.pushWithLink(saved), "fixed"));
  if (stackBytes) items.push(code(thumb.moveStack(-stackBytes), "fixed"));
  if (setsBase) items.push({ kind: "setBase" });

  const predecessors = predecessorsIn(routine.blocks);
  const live = liveAtEnds(routine.blocks);
  const waiting = [...routine.blocks];
  const epilogue = {};
  const bodyOf = (block: Block): Item[] =>
    block.code.flatMap((each, index) => itemsOf(frame, each, isTailCall(block.code, index)));
  const isArm = (block: Block): boolean =>
    block.next.length < 2 && predecessors.get(block)!.length === 1 && waiting.includes(block);

  while (waiting.length) {
    const block = waiting.shift()!;
    const body = bodyOf(block);
    let onward: Block | undefined = block.next[0];
    if (block.next.length === 2) {
      const [yes, no] = block.next;
      const arms = isArm(yes) && isArm(no) && yes.next[0] === no.next[0] ? block.next.map(bodyOf) : [];
      const governed = arms
        .flat()
        .map((item) =>
          item.kind === "literal"
            ? thumb.moveConstant(item.register, item.value)
            : item.kind === "code" && !item.role
              ? item.halfwords
              : undefined,
        );
      const isChoice =
        arms.length > 0 &&
        arms.every(({ length }) => length) &&
        governed.length <= MOST_CONDITIONAL &&
        governed.every(Boolean);
      const { condition, ifZero } = decide(block, body, live.get(block)!, !isChoice);
      if (isChoice) {
        body.push({
          kind: "conditional",
          halfwords: [
            thumb.ifThen(condition, arms[0].length, arms[1].length),
            ...governed,
          ].flat() as number[],
        });
        for (const arm of block.next) waiting.splice(waiting.indexOf(arm), 1);
        onward = yes.next[0];
      } else {
        const fallsToYes = waiting[0] === yes;
        body.push({
          kind: "branch",
          to: fallsToYes ? no : yes,
          condition: fallsToYes ? opposite(condition) : condition,
          ifZero,
        });
        onward = fallsToYes ? yes : no;
      }
    }
    items.push({ kind: "label", label: block }, ...body);
    items.push({ kind: "branch", to: onward ?? epilogue });
  }
  items.push({ kind: "label", label: epilogue });
  if (stackBytes) items.push(code(thumb.moveStack(stackBytes), "fixed"));
  return [...items, code(saved ? thumb.popAndReturn(saved) : thumb.RETURN, "leaves")];
}

function itemsOf({ saved, stackBytes }: Frame, instruction: Instruction, isLastCall: boolean): Item[] {
  const { op, target, args, callee } = instruction;
  const [first] = args;
  switch (op) {
    case "jump":
    case "branch":
    case "floatBranch":
    case "return":
      return [];
    case "call":
      return [{ kind: isLastCall && !saved ? "branch" : "call", to: callee! }];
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
    case "interruptedAt": {
      const frameBytes = stackBytes + (saved ? 4 * saved.length + 4 : 0);
      return [code(thumb.access(true, 4, target!, STACK, int(frameBytes + STACKED_PC_OFFSET)), "fixed")];
    }
  }
  if (op !== "copy" || isRegister(first))
    return [code(thumb.encode(instruction), first === STACK ? "fixed" : undefined)];
  if (first.symbol?.kind === "routine") return [{ kind: "reference", register: target!, to: first.symbol }];
  const halfwords = thumb.moveConstant(target!, first.value);
  return [
    halfwords && (halfwords.length === 1 || !thumb.areLow(target!))
      ? code(halfwords)
      : { kind: "literal", register: target!, value: first.value },
  ];
}

/** Ends `body` with what sets the flags for the block's branch, unless its last instruction can do that. */
function decide(block: Block, body: Item[], liveAfter: Set<Register>, mayTestZero: boolean): Decision {
  const { op, args, condition } = exitOf(block) as Instruction & Decision;
  const left = args[0] as Register;
  if (op === "floatBranch") {
    // In one order, more comparisons are alike, and can be shared.
    const isSwapped = isRegister(args[1]) && args[1] < left;
    const comparison = isSwapped
      ? thumb.compareFloats(args[1] as Register, left)
      : thumb.compareFloats(left, args[1]);
    body.push(code(comparison), code(thumb.FLOAT_FLAGS_TO_CORE, "unconditional"));
    return { condition: (isSwapped && MIRRORED_FLOAT[condition]) || condition };
  }
  const right = numberOf(args[1]);
  const isEquality = condition === "eq" || condition === "ne";
  const previous = block.code.at(-2);
  const last = body.at(-1);
  if (previous?.target === left && last?.kind === "code" && !previous.shift) {
    const [source, operand] = previous.args as [Register, Instruction["args"][0]];
    const constant = numberOf(operand);
    const setsFlags =
      last.halfwords.length === 1 &&
      (SETS_FLAGS.has(previous.op) || (previous.op === "add" && constant !== undefined));
    const replaceLast = (halfwords: thumb.Halfwords, holds: Condition): Decision => {
      body[body.length - 1] = code(halfwords, "unconditional");
      return { condition: holds };
    };
    if (isEquality && right === 0 && previous.op === "and" && !liveAfter.has(left)) {
      const isOneBit =
        !!constant && (constant & (constant - 1)) === 0 && constant > 0 && thumb.areLow(left, source);
      if (!isOneBit) return replaceLast(thumb.testBits(source, operand), condition);
      return replaceLast(
        thumb.encode({ op: "shl", target: left, args: [source, int(Math.clz32(constant))] }),
        condition === "ne" ? "mi" : "pl",
      );
    }
    if (setsFlags && right === 0 && isEquality) return replaceLast(last.halfwords, condition);
    if (setsFlags && right === 0 && (condition === "lt" || condition === "ge"))
      return replaceLast(last.halfwords, condition === "lt" ? "mi" : "pl");
    // Counting down past 0 borrows.
    if (setsFlags && right === -1 && isEquality && previous.op === "add" && constant === -1)
      return replaceLast(last.halfwords, condition === "ne" ? "hs" : "lo");
  }
  if (mayTestZero && right === 0 && isEquality && thumb.areLow(left)) return { condition, ifZero: left };
  body.push(code(thumb.compare(left, args[1]), "unconditional"));
  return { condition };
}
