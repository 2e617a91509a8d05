/** The front end for board code. docs/internals/machine-code.md describes its subset of TypeScript. */
import { dirname } from "node:path";
import type { Links } from "../kernel/bundle";
import { compileRoutines, type MachineCode } from "../thumb";
import { type Exports, symbolOf } from "../thumb/ir";
import { Program } from "./program";
import { located, refuse } from "./refusal";

/**
 * `entryPath` and the modules in `links` are absolute, or from the project's root.
 * `startUp` names the exported functions that are not needed for long.
 */
export function compileToThumb(entryPath: string, links: Links = {}, startUp: string[] = []): MachineCode {
  const root = dirname(require.resolve("espruino-dvs/package.json"));
  return compileRoutines(readProgram(root, entryPath, links, startUp));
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
