/** Turns bundled board code into what the interpreter runs fastest. It changes no decision. */
import generate from "@babel/generator";
import { parse } from "@babel/parser";
import traverse from "@babel/traverse";
import * as t from "@babel/types";
import { type CompressOptions, minify } from "terser";
import { arrange } from "./arrange";
import { inlineCalls, type Marks } from "./inline";

/** Folds constants and drops what is dead. Terser's own inlining makes function expressions, which cost more. */
const FOLD: CompressOptions = {
  ecma: 5,
  toplevel: true,
  passes: 2,
  inline: false,
  reduce_funcs: false,
  keep_fargs: false,
  pure_getters: true,
  sequences: false,
  join_vars: false,
  loops: false,
  if_return: false,
};

export async function specialise(bundled: string, marks: Marks): Promise<string> {
  let code = transformed(bundled, (file) => lower(file));
  // Inlining shows constants to the folder, and folding leaves more functions small or called once.
  for (let round = 0; round < 3; round++) {
    code = transformed(await fold(code, false), (file) => inlineCalls(withUniqueNames(file).program, marks));
  }
  code = transformed(await fold(code, true), (file) => arrange(file.program, marks));
  return (
    await minify(`(function(){${code}})()`, { compress: false, mangle: true, format: { ascii_only: true } })
  ).code!;
}

/** `merge` folds single-use variables into expressions, where the inliner could no longer reach their calls. */
async function fold(code: string, merge: boolean): Promise<string> {
  return (
    await minify(code, { compress: { ...FOLD, collapse_vars: merge }, mangle: false, keep_fnames: true })
  ).code!;
}

function transformed(code: string, change: (file: t.File) => void): string {
  const file = parse(code);
  change(file);
  return generate(file, { comments: false, compact: true }).code;
}

/** Board code has no closure in a loop, so with unique names a `let` is as good as a `var`. */
function lower(file: t.File): void {
  t.traverseFast(withUniqueNames(file), (node) => {
    if (t.isVariableDeclaration(node)) node.kind = "var";
  });
}

function withUniqueNames(file: t.File): t.File {
  let count = 0;
  const renamed = new Set<object>();
  traverse(file, {
    Scopable({ scope }) {
      if (!scope.parent || renamed.has(scope)) return;
      renamed.add(scope);
      for (const name of Object.keys(scope.bindings)) scope.rename(name, `${name.split("_")[0]}_${count++}`);
    },
    ObjectProperty({ node }) {
      node.shorthand = false;
    },
  });
  return file;
}
