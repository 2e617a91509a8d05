/** Routines that are written by hand, in the GNU assembler's unified syntax, for what the IR cannot say: carries and stacks. */
import { newRoutine } from "./builder";
import { encodeLine, registerOf, splitOperands } from "./emit/mnemonics";
import { code, type Item, type Label } from "./emit/items";
import {
  BASE,
  type Condition,
  CONDITIONS,
  type Instruction,
  type Register,
  type Routine,
  type Signature,
} from "./ir";

export interface Details extends Pick<Routine, "isPure" | "fold" | "isEntry"> {
  /** All the registers that it may change, with those of its results. The flags and the link register go without saying. */
  destroys: Register[];
  /** The routines that `b` and `bl` may name. */
  calls?: Record<string, Routine>;
}

const CONDITION_NAMES = new Map<string, Condition>([
  ...CONDITIONS.map((each): [string, Condition] => [each, each]),
  ["cs", "hs"],
  ["cc", "lo"],
]);

/** A line holds a label with its colon, or an instruction, and `@` starts a comment. The arguments arrive by the standard convention. */
export function assembled(
  name: string,
  signature: Signature,
  text: string,
  { destroys, calls = {}, ...details }: Details,
): Routine {
  const routine = newRoutine(name, { signature, ...details });
  const lines = text
    .replace(/@.*/g, "")
    .split(/\n|(?<=:)/)
    .map((line) => line.trim())
    .filter(Boolean);
  const labels = new Map<string, Label>(Object.entries(calls));
  for (const line of lines) if (line.endsWith(":")) labels.set(line.slice(0, -1), {});

  const items: Item[] = [{ kind: "label", label: routine }];
  let governed = 0;
  for (const line of lines) {
    try {
      items.push(itemOf(line, labels, governed > 0));
    } catch (error) {
      throw new Error(`${name}: cannot assemble "${line}"`, { cause: error });
    }
    governed = /^it[te]* /.test(line) ? line.indexOf(" ") - 1 : governed - 1;
  }

  const callsOut: Instruction[] = lines.some((line) => line.startsWith("blx"))
    ? [{ op: "callC", args: [] }]
    : [];
  const callees = Object.values(calls).map((callee): Instruction => ({ op: "call", callee, args: [] }));
  const leaves: Instruction = { op: "return", args: lines.some((line) => /\br7\b/.test(line)) ? [BASE] : [] };
  routine.blocks = [{ code: [...callees, ...callsOut, leaves], next: [] }];
  routine.handwritten = {
    items,
    destroys,
    stackBytes: lines.reduce((sum, line) => sum + bytesPushed(line), 0),
  };
  return routine;
}

function bytesPushed(line: string): number {
  const room = /^sub sp, (?:sp, )?#(\w+)/.exec(line);
  if (room) return Number(room[1]);
  return /^v?push/.test(line) ? 4 * splitOperands(line.slice(line.indexOf("{") + 1, -1)).length : 0;
}

function itemOf(line: string, labels: Map<string, Label>, isGoverned: boolean): Item {
  const labelOf = (name: string): Label => {
    if (!labels.has(name)) throw new Error(`there is no label ${name}`);
    return labels.get(name)!;
  };
  if (line.endsWith(":")) return { kind: "label", label: labelOf(line.slice(0, -1)) };
  const [, written, rest] = /^(\S+)\s*(.*)$/.exec(line)!;
  const operands = splitOperands(rest);
  // After an IT, each instruction repeats its condition.
  const mnemonic = isGoverned ? written.replace(/..(?=\.|$)/, "") : written;
  if (!isGoverned) {
    const condition = CONDITION_NAMES.get(mnemonic.slice(1));
    if (mnemonic === "bl") return { kind: "call", to: labelOf(rest) };
    if (mnemonic === "b" || (mnemonic[0] === "b" && condition))
      return { kind: "branch", to: labelOf(rest), condition };
    if (mnemonic === "cbz" || mnemonic === "cbnz")
      return {
        kind: "branch",
        to: labelOf(operands[1]),
        condition: mnemonic === "cbz" ? "eq" : "ne",
        ifZero: registerOf(operands[0]),
      };
    if (mnemonic === "ldr" && operands[1].startsWith("="))
      return { kind: "literal", register: registerOf(operands[0]), value: Number(operands[1].slice(1)) | 0 };
  }
  const leaves = !isGoverned && (mnemonic === "bx" || (mnemonic === "pop" && rest.includes("pc")));
  const condition = mnemonic.startsWith("it") ? CONDITION_NAMES.get(rest) : undefined;
  return code(
    encodeLine(mnemonic, condition ? [condition] : operands, isGoverned),
    leaves ? "leaves" : "fixed",
  );
}
