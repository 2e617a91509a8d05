/** Makes routines of functions: one for each set of arguments that exist only at build time. */
import type * as t from "@babel/types";
import { newRoutine } from "../thumb/builder";
import { BASE, newRegister, type Register, type Routine } from "../thumb/ir";
import { Builder } from "./builder";
import { operandAs, typeOf } from "./conversions";
import type { Declaration } from "./modules";
import { identityOf } from "./operators";
import type { Program } from "./program";
import { located, refuse, refuseSyntax } from "./refusal";
import { execute } from "./statements";
import { bankOf, type Declared, declaredBy, machineType, type Type, withoutThis } from "./types";
import { asDeclared, NOTHING, type Value } from "./values";

const MOST_PARAMETERS = 10;
const MOST_ENTRY_PARAMETERS = 4;

interface Instance {
  routine: Routine;
  /** Undefined for those that are fixed. */
  parameters: (Type | undefined)[];
  fixed: (Value | undefined)[];
  result?: Type;
  constantResult?: Value;
  state: "waiting" | "compiling" | "done";
}

export function parametersOf({
  node,
  module,
}: Declaration): { name: string; declared: Declared[]; type?: Type }[] {
  return withoutThis((node as t.FunctionDeclaration).params).map((parameter) =>
    module.at(parameter, () => {
      if (parameter.type !== "Identifier") refuseSyntax(parameter);
      const declared = declaredBy(parameter, module);
      return { name: parameter.name, declared, type: parameter.optional ? undefined : machineType(declared) };
    }),
  );
}

/** Outside, an array is an address. Inside, it is a distance from the base. */
function crossing(builder: Builder, register: Register, { kind }: Type, op: "add" | "sub"): Register {
  if (kind === "function")
    refuse("a function value cannot pass to or from outside. Use addressOf and callC.");
  return kind === "array" ? builder.compute(op, [register, BASE]) : register;
}

export class Functions {
  private readonly instances = new Map<Declaration, Instance[]>();
  private readonly entries = new Map<Declaration, Routine>();

  constructor(private readonly program: Program) {}

  /** It is compiled at once, since its caller may be able to use a constant result. */
  instance(declaration: Declaration, values: Value[]): Instance {
    const instance = this.find(declaration, values);
    if (instance.state === "compiling") refuse(`${declaration.name} is recursive. Use a loop.`);
    if (instance.state === "waiting") this.compile(declaration, instance);
    return instance;
  }

  /** It is compiled by `finish`, since a function may well pass on itself or one of its callers. */
  asValue(declaration: Declaration): Routine {
    const untyped = parametersOf(declaration).find(({ type }) => !type);
    if (untyped) refuse(`${untyped.name} of ${declaration.name} needs a type that fits a register.`);
    return this.find(declaration, []).routine;
  }

  /** A way in from outside, with every argument in a core register. */
  asEntry(declaration: Declaration, isStartUp = false): Routine {
    const known = this.entries.get(declaration);
    if (known && !isStartUp) return known;
    const callee = this.asValue(declaration);
    const instance = this.find(declaration, []);
    const { parameters, result } = callee.signature;
    if (parameters.length > MOST_ENTRY_PARAMETERS)
      refuse(
        `${declaration.name} is called from outside, so it can have at most ${MOST_ENTRY_PARAMETERS} parameters.`,
      );
    const entry = newRoutine(declaration.name);
    entry.isEntry = true;
    entry.isStartUp = isStartUp;
    entry.signature = { parameters: parameters.map(() => "core"), result: result && "core" };
    entry.parameters = parameters.map(() => newRegister(entry));
    const builder = new Builder(this.program, entry, declaration.module);
    const target = result && newRegister(entry);
    const args = entry.parameters.map((each, index) =>
      crossing(builder, each, instance.parameters[index]!, "sub"),
    );
    builder.add({ op: "call", callee, target, args });
    builder.close({
      op: "return",
      args: target === undefined ? [] : [crossing(builder, target, instance.result!, "add")],
    });
    if (!isStartUp) this.entries.set(declaration, entry);
    return entry;
  }

  finish(): void {
    for (const [declaration, instances] of this.instances) {
      const waiting = instances.find(({ state }) => state === "waiting");
      if (!waiting) continue;
      this.compile(declaration, waiting);
      return this.finish();
    }
  }

  private find(declaration: Declaration, values: Value[]): Instance {
    const declared = parametersOf(declaration);
    if (declared.length > MOST_PARAMETERS)
      refuse(`${declaration.name} has more than ${MOST_PARAMETERS} parameters.`);
    const given = declared.map((each, index) => asDeclared(values[index] ?? NOTHING, each.declared));
    const parameters = declared.map(
      ({ type }, index) => type ?? (given[index].kind === "machine" ? typeOf(given[index]) : undefined),
    );
    const fixed = given.map((value, index) => (parameters[index] ? undefined : value));
    const instances = this.instances.get(declaration) ?? [];
    this.instances.set(declaration, instances);
    const matches = (other: Instance): boolean =>
      JSON.stringify(other.parameters) === JSON.stringify(parameters) &&
      other.fixed.every((value, index) => !value || Object.is(identityOf(value), identityOf(fixed[index]!)));
    const known = instances.find(matches);
    if (known) return known;

    const routine = newRoutine(declaration.name);
    const result = machineType(
      declaredBy((declaration.node as t.FunctionDeclaration).returnType, declaration.module),
    );
    routine.signature = {
      parameters: parameters.flatMap((type) => (type ? [bankOf(type)] : [])),
      result: result && bankOf(result),
    };
    instances.push({ routine, parameters, fixed, result, state: "waiting" });
    return instances.at(-1)!;
  }

  private compile(declaration: Declaration, instance: Instance): void {
    const { module } = declaration;
    const node = declaration.node as t.FunctionDeclaration;
    const { routine, result } = instance;
    instance.state = "compiling";
    if (node.async || node.generator)
      module.at(node, () => refuse("a function cannot be async or a generator."));
    const builder = new Builder(this.program, routine, module);
    for (const [index, { name }] of parametersOf(declaration).entries()) {
      const type = instance.parameters[index];
      if (type) routine.parameters.push(newRegister(routine));
      builder.declare(
        name,
        type ? { kind: "local", type, register: routine.parameters.at(-1)! } : instance.fixed[index]!,
      );
    }
    builder.wantsIntResult = result?.kind === "int";
    execute(builder, node.body);
    const { returns } = builder;
    if (builder.current)
      returns.push({ block: builder.suspend(), value: NOTHING, place: () => module.placeOf(node) });

    const declared = declaredBy(node.returnType, module);
    if (returns.length === 1 && returns[0].value.kind !== "machine") {
      instance.constantResult = located(returns[0].place, () => asDeclared(returns[0].value, declared));
    }
    for (const { block, value, place } of returns) {
      builder.current = block;
      located(place, () => {
        const isLost =
          !result && !instance.constantResult && value !== NOTHING && declared[0]?.kind !== "nothing";
        if (isLost) refuse(`${declaration.name} needs a result type that fits a register.`);
        builder.close({ op: "return", args: result ? [operandAs(builder, value, result)] : [] });
      });
    }
    instance.state = "done";
  }
}
