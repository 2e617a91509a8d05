/** The front end: from the entry module's exports to routines and data. */
import type { Links } from "../kernel/bundle";
import { type Datum, type Routine, symbolOf } from "../thumb/ir";
import { Program } from "./program";
import { located, refuse } from "./refusal";

export interface Exports {
  entries: Map<string, Routine>;
  variables: Map<string, Datum>;
}

export function readProgram(root: string, entryPath: string, links: Links, startUp: string[]): Exports {
  const program = new Program(root, links);
  const exports: Exports = { entries: new Map(), variables: new Map() };
  located(
    () => entryPath,
    () => {
      const module = program.load(entryPath);
      module.refuseActions();
      for (const name of module.exportedNames()) {
        const declaration = module.findExport(name)!;
        if (declaration.node.type !== "FunctionDeclaration" && declaration.node.type !== "VariableDeclarator")
          continue;
        declaration.module.at(declaration.node, () => {
          const binding = program.bindingOf(declaration);
          if (binding.kind === "function")
            exports.entries.set(name, program.functions.asEntry(binding.declaration, startUp.includes(name)));
          const operand =
            binding.kind === "memory"
              ? binding.address[1]
              : binding.kind === "machine"
                ? binding.operand
                : undefined;
          const datum =
            binding.kind === "table" ? program.storageOf(binding, binding.element) : symbolOf(operand);
          if (!datum || datum.kind === "routine") return;
          datum.isExported = true;
          exports.variables.set(name, datum);
        });
      }
      const missing = startUp.find((name) => !exports.entries.has(name));
      if (missing) refuse(`it exports no function ${missing}.`);
      program.functions.finish();
    },
  );
  return exports;
}
