/*
 * Where the variables live that compiled code shares. A number, a boolean or a pinned typed array moves into a cell of
 * the image as the scheduler starts, and if interpreted code still uses it, a getter and a setter take its place.
 * One that may come to hold an object or a string stays with the interpreter, and is reached by its name.
 */
import * as RECORD from "../../../firmware/runtime/compiled/descriptors";
import { WRONG_TYPE } from "../../../firmware/runtime/compiled/faults";
import { isKept, isKeptVariable } from "../../syntax/kept";
import { newBlock } from "../../thumb/builder";
import { BASE, type Constant, type Datum, int, type Operand, type Routine } from "../../thumb/ir";
import type { Instance } from "../infer/instance";
import {
  BOOLEAN,
  hasHandles,
  hasNumbers,
  INT32,
  INT_MAX,
  INT_MIN,
  NULL,
  numbersOf,
  type Type,
  UNDEFINED,
  unionOf,
  ANY,
} from "../infer/type";
import { type Cell, type Layout, layoutOf } from "../infer/things";
import { isSetUpOnce, typeOfVariable } from "../infer/walk";
import type { World } from "../infer/world";
import { box, convert } from "./convert";
import type { Emitter } from "./emitter";
import { type Form, formOf, isInt, Need, Tag, type Value, wordCount } from "./forms";
import type { Image } from "./image";
import * as helpers from "./tagged";
import type { Needs } from "./needs";

export interface Variable {
  name: string;
  type: Type;
  form: Form | "named";
  /** Whether it may change once the scheduler has started. */
  changes: boolean;
  hasAccessors: boolean;
}

/** The variables that have to be handed to the machine code. */
export function planVariables(world: World, needs: Needs): Map<string, Variable> {
  const mentions = new Map<string, { instance: Instance; writes: boolean; isNeeded: boolean }[]>();
  for (const instance of world.live.filter(({ phase }) => phase !== "start"))
    for (const node of instance.liveNodes()) {
      if ((node.op !== "read" && node.op !== "write") || !world.premises.names.captured.has(node.name))
        continue;
      const isNeeded = instance.isCompiled && (needs.runs(instance, node) || isKeptVariable(node.name));
      mentions.set(node.name, [
        ...(mentions.get(node.name) ?? []),
        { instance, writes: node.op === "write", isNeeded },
      ]);
    }
  const variables = new Map<string, Variable>();
  for (const [name, uses] of mentions) {
    if (!uses.some(({ isNeeded }) => isNeeded)) continue;
    const type = typeOfVariable(world, name);
    const changes = uses.some(({ writes }) => writes) || (isKeptVariable(name) && !isSetUpOnce(world, name));
    const hasAccessors =
      isKeptVariable(name) ||
      (changes && (isKept(name) || uses.some(({ instance }) => !instance.isCompiled)));
    const compiled = uses.filter(({ instance }) => instance.isCompiled);
    // What only the app's interpreted code writes keeps its precision there.
    const isSingle =
      compiled.every(({ instance }) => instance.phase === "float") &&
      (compiled.some(({ writes }) => writes) ||
        uses.every(({ instance }) => instance.isCompiled || instance.phase === "console"));
    const form = formOf(type, isSingle, Need.ALL);
    const isNamed = changes && hasHandles(type) && form !== "view";
    if (form !== "constant")
      variables.set(name, {
        name,
        type,
        form: isNamed ? "named" : form,
        changes,
        hasAccessors: hasAccessors && !isNamed,
      });
  }
  return variables;
}

const DOUBLE_BIT = Tag.HANDLE + 1;
const FORMS: Form[] = ["int", "uint", "bool", "single", "double", "tagged", "handle", "view"];
/** An entry of the table: where the cell is, its form, a bit for each tag that it takes, and the range of an int or a length. */
const ENTRY = { PLACE: 0, FORM: 2, TAGS: 3, LEAST: 4, MOST: 8, BYTES: 12 };

export class Cells {
  readonly list: Variable[];
  /** Those of the records. Their rows follow the variables'. */
  readonly fields: Cell[];
  private readonly data: Datum[];

  constructor(
    private readonly image: Image,
    variables: Map<string, Variable>,
    readonly layouts: Layout[],
  ) {
    this.fields = layouts
      .flatMap(({ cells }) => [...cells.values()])
      .filter(({ form }) => form !== "constant");
    this.list = [...variables.values()].filter(({ form }) => form !== "named");
    this.data = this.list.map(({ name, form }) =>
      image.addData(
        `cell ${name}`,
        form === "tagged" ? [int(0), int(Tag.UNDEFINED)] : Array(wordCount(form as Form)).fill(int(0)),
        form === "single",
      ),
    );
  }

  private placesOf(variable: Variable): Operand[][] {
    const symbol = this.data[this.list.indexOf(variable)];
    return symbol.initial.map((_, at) => [BASE, { value: 4 * at, symbol }]);
  }

  read(b: Emitter, variable: Variable, type: Type): Value {
    const details = { width: 4, isInvariant: !variable.changes, region: variable } as const;
    return {
      form: variable.form as Form,
      type,
      words: this.placesOf(variable).map((args) => b.compute("load", args, details)),
    };
  }

  write(b: Emitter, variable: Variable, value: Value): void {
    const words = convert(b, value, variable.form as Form);
    this.placesOf(variable).forEach((args, at) =>
      b.add({ op: "store", args: [...args, words[at]], width: 4, region: variable }),
    );
  }

  /** `(index, value, address?)`, which throws if the cell cannot hold the value, and `(index)`. One past the last takes nothing. */
  entries(): Record<string, Routine> {
    if (this.list.length === 0) return {};
    const { image } = this;
    const all = [...this.list, ...this.fields].map(asLoaded);
    const rows = all.flatMap((cell, at) => rowOf(cell, this.data[at]));
    const refuses = this.list.some(({ changes, hasAccessors }) => hasAccessors && !changes);
    const table = image.addData("cell table", refuses ? [...rows, int(0)] : rows);
    const eachForm = (
      b: Emitter,
      index: Operand,
      variables: Pick<Variable, "form">[],
      act: (form: Form, cell: Operand, row: Operand) => void,
      first?: (row: Operand) => void,
    ): void => {
      const row = b.compute("add", [
        b.compute("add", [BASE, { value: 0, symbol: table }]),
        b.compute("mul", [index, int(ENTRY.BYTES)]),
      ]);
      first?.(row);
      const cell = b.compute("add", [BASE, b.load(row, ENTRY.PLACE, { width: 2 })]);
      const found = b.load(row, ENTRY.FORM, { width: 1 });
      const forms = [...new Set(variables.map(({ form }) => form as Form))];
      for (const form of forms) {
        const onward = newBlock();
        if (form !== forms.at(-1)) b.leaveIf("ne", found, int(FORMS.indexOf(form)), onward);
        act(form, cell, row);
        b.enter(onward);
      }
    };
    const setCell = image.entry("setCell", 3, 0, (b, [index, handle, address]) => {
      const words = b.call(helpers.unbox(image), [b.runtime("lock", handle)]);
      const [low, tag] = words;
      const refusal = newBlock();
      const requireRange = (word: Operand, row: Operand): void => {
        b.leaveIf("lt", word, b.load(row, ENTRY.LEAST), refusal);
        b.leaveIf("gt", word, b.load(row, ENTRY.MOST), refusal);
      };
      const requireTag = (row: Operand): void => {
        const [bit] = b.either(1, (other) => (b.leaveIf("hi", tag, int(Tag.HANDLE), other), [tag]), [
          () => [int(DOUBLE_BIT)],
        ]);
        b.leaveIf(
          "eq",
          b.compute("and", [b.compute("shr", [b.load(row, ENTRY.TAGS, { width: 1 }), bit]), int(1)]),
          int(0),
          refusal,
        );
      };
      const store = (form: Form, own: Operand, row: Operand): void => {
        const [cell] =
          this.fields.length === 0
            ? [own]
            : b.either(1, (isOwn) => (b.leaveIf("eq", address, int(0), isOwn), [address]), [() => [own]]);
        let stored: Operand[] = form === "view" ? b.call(helpers.findView(image), [low]) : [low];
        if (form === "view") {
          b.leaveIf("eq", stored[0], int(0), refusal);
          requireRange(b.load(stored[0], RECORD.LENGTH), row);
          b.runtime("unlock", handle);
        } else if (form === "int") requireRange(low, row);
        else if (form !== "bool") stored = convert(b, { form: "tagged", words, type: numbersOf(ANY) }, form);
        stored.forEach((word, at) =>
          b.add({ op: "store", args: [cell, int(4 * at), word], width: 4, isVolatile: true }),
        );
        b.returns();
      };
      eachForm(b, index, all, store, requireTag);
      b.enter(refusal);
      b.either(0, (isHandle) => b.leaveIf("eq", tag, int(Tag.HANDLE), isHandle), [
        () => void b.runtime("unlock", handle),
      ]);
      b.runtime("raise", int(WRONG_TYPE));
      b.returns();
    });
    const shown = this.list.filter(({ hasAccessors }) => hasAccessors);
    if (shown.length === 0) return { setCell };
    const getCell = image.entry("getCell", 1, 1, (b, [index]) =>
      eachForm(b, index, shown, (form, cell) => {
        const words = Array.from({ length: wordCount(form) }, (_, at) =>
          b.load(cell, 4 * at, { isVolatile: true }),
        );
        b.returns(box(b, { form, words, type: ANY }));
      }),
    );
    return { setCell, getCell };
  }
}

type Loaded = Pick<Variable, "type" | "form">;

/** The loader makes a record itself, and gives its address. */
const asLoaded = (cell: Loaded): Loaded => (layoutOf(cell.type) ? { type: INT32, form: "int" } : cell);

function rowOf({ type, form }: Loaded, symbol: Datum | undefined): Constant[] {
  const takes = [
    hasNumbers(type),
    type.bits & BOOLEAN,
    type.bits & NULL,
    type.bits & UNDEFINED,
    hasHandles(type),
    !isInt(numbersOf(type)),
  ];
  const tags = takes.reduce<number>((bits, isTaken, tag) => bits | (isTaken ? 1 << tag : 0), 0);
  const { min, max } = form === "view" ? unionOf(type.things.map(({ length }) => length.type)) : type;
  return [
    { value: (FORMS.indexOf(form as Form) << 16) | (tags << 24), symbol },
    int(Math.max(min, INT_MIN)),
    int(Math.min(max, INT_MAX)),
  ];
}
