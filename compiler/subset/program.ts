/** What the names at the top level of modules stand for, and the routines and data made of them so far. */
import type * as t from "@babel/types";
import { basename, resolve } from "node:path";
import type { Links } from "../kernel/bundle";
import { newDatum, newRoutine } from "../thumb/builder";
import { BASE, type Constant, type Datum, float, int, isRegister, type Width } from "../thumb/ir";
import { Builder } from "./builder";
import { operandAs, typeOf } from "./conversions";
import { evaluate } from "./expressions";
import { Functions } from "./functions";
import { type Declaration, Module } from "./modules";
import { refuse, refuseSyntax } from "./refusal";
import { RUNTIME_SOURCE } from "./runtime";
import { declaredBy, type Element, isReference, machineType, WIDTHS } from "./types";
import { asDeclared, type Binding, isWhole, linkedValue, NOTHING, type Table, type Value } from "./values";

const SETUP_FILE = /^(board-)?setup\.ts$/;

export class Program {
  readonly functions = new Functions(this);
  private readonly modules = new Map<string, Module>();
  readonly runtime = new Module("runtime.ts", RUNTIME_SOURCE, this.modules);
  /** Null while it is being worked out. */
  private readonly bindings = new Map<Declaration, Binding | null>();
  private readonly storedTables = new Map<object, Map<Element, Datum>>();
  readonly texts = new Map<string, Table>();

  constructor(
    private readonly root: string,
    private readonly links: Links,
  ) {}

  load(path: string): Module {
    return Module.load(resolve(this.root, path), this.modules);
  }

  bindingOf(declaration: Declaration): Binding {
    const known = this.bindings.get(declaration);
    if (known === null) refuse(`${declaration.name} is defined by itself.`);
    if (known) return known;
    this.bindings.set(declaration, null);
    const binding = this.bind(declaration);
    this.bindings.set(declaration, binding);
    return binding;
  }

  newArray(name: string, element: Element, length: number, initial: Constant[] = []): Datum {
    return newDatum({
      kind: "array",
      name,
      width: WIDTHS[element],
      length,
      initial,
      isFloat: element === "float",
    });
  }

  storageOf({ name, numbers }: Table, element: Element): Datum {
    const forms = this.storedTables.get(numbers) ?? new Map<Element, Datum>();
    this.storedTables.set(numbers, forms);
    if (!forms.has(element)) {
      const convert = (each: number): Constant =>
        element === "float"
          ? float(each)
          : isWhole(each)
            ? int(each)
            : refuse(`${name} is used as ints, and holds ${each}.`);
      forms.set(element, this.newArray(name, element, numbers.length, Array.from(numbers, convert)));
    }
    return forms.get(element)!;
  }

  private bind(declaration: Declaration): Binding {
    const { module, name, node } = declaration;
    module.refuseActions();
    if (node.type === "Program") return { kind: "module", module };
    if (node.type === "FunctionDeclaration") return { kind: "function", declaration };
    if (node.type === "TSDeclareFunction") return { kind: "builtin", name };
    if (node.type !== "VariableDeclarator") refuseSyntax(node);
    if (SETUP_FILE.test(basename(module.path)) && !node.init) return this.linked(declaration);
    return module.at(node, () => this.variable(declaration, node));
  }

  private linked({ module, name, node }: Declaration): Value {
    const target = this.links[name] ?? refuse(`nothing is linked to ${name}.`);
    if (typeof target === "string") return { kind: "module", module: this.load(target) };
    return asDeclared(linkedValue(name, target), declaredBy(node, module));
  }

  private variable({ module, name, isConst }: Declaration, node: t.VariableDeclarator): Binding {
    const builder = new Builder(this, newRoutine(name), module, true);
    const declared = declaredBy(node.id, module);
    const value = node.init ? asDeclared(evaluate(builder, node.init), declared) : NOTHING;
    if (builder.hasCode() || (isConst && !node.init))
      refuse(`${name} must start as a constant. Assign it in a function.`);
    if (isConst) return value;

    const type = declared.length ? machineType(declared) : typeOf(value);
    if (!type)
      refuse(`${name} needs a type that fits a register: int, number, boolean, an array or a function.`);
    const initial = node.init ? operandAs(builder, value, type) : int(0);
    if (isRegister(initial)) refuse(`${name} must start as a constant. Assign it in a function.`);
    const width: Width = type.kind === "boolean" ? 1 : 4;
    const symbol = newDatum({
      kind: "variable",
      name,
      width,
      length: 1,
      initial: [initial],
      isFloat: type.kind === "float",
      isAssignedBeforeUse: !node.init && isReference(type) && declared.length === 1,
    });
    return { kind: "memory", type, width, address: [BASE, { value: 0, symbol }] };
  }
}
