import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import * as esbuild from "esbuild";
import { InputError } from "../../../formats/input-error";
import { BUILT_IN_MODULES } from "../builtins";

export const PACKAGE_NAME = "espruino-dvs";

/** Joins the app and all that it imports into one module, whose nodes carry their places in the author's files. */
export async function bundleApp(file: string): Promise<t.File> {
  const folder = dirname(resolve(file));
  const { outputFiles } = await esbuild
    .build({
      entryPoints: [resolve(file)],
      absWorkingDir: folder,
      outfile: join(folder, "bundle.js"),
      write: false,
      bundle: true,
      format: "esm",
      platform: "neutral",
      mainFields: ["module", "main"],
      target: "es2022",
      tsconfigRaw: {},
      sourcemap: "external",
      logLevel: "silent",
      plugins: [espruinoModules(folder)],
    })
    .catch((failure: esbuild.BuildFailure) => {
      if (!failure.errors) throw failure;
      throw new InputError(failure.errors.map((error) => describe(error, file)).join("\n"));
    });
  const [map, code] = outputFiles.map((output) => output.text);
  const tree = parse(code, { sourceType: "module", attachComment: false });
  useOriginalPlaces(tree, new TraceMap(map));
  useBoardRequire(tree.program);
  return tree;
}

/** Looks for `require("X")` as Espruino's tools do: in the firmware, then in modules/. */
function espruinoModules(folder: string): esbuild.Plugin {
  return {
    name: "espruino-modules",
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, ({ path, kind, resolveDir }) => {
        if (kind === "entry-point") return undefined;
        if (path === PACKAGE_NAME || BUILT_IN_MODULES.has(path)) return { path, external: true };
        const local = [folder, resolveDir]
          .flatMap((base) => ["", ".js", ".min.js"].map((ending) => join(base, "modules", path + ending)))
          .find((candidate) => candidate.endsWith(".js") && existsSync(candidate));
        return local ? { path: local } : undefined;
      });
    },
  };
}

function describe({ text, location }: esbuild.Message, app: string): string {
  const missing = /^Could not resolve "([^./].*)"/.exec(text)?.[1];
  const cure = missing
    ? `. It is not built into Espruino: save the module as modules/${missing}.js beside the app.`
    : "";
  const place = location
    ? `${join(dirname(app), location.file)}:${location.line}:${location.column + 1}`
    : app;
  return `${place}: ${text}${cure}`;
}

function useOriginalPlaces(tree: t.File, map: TraceMap): void {
  t.traverseFast(tree, (node) => {
    const found = node.loc && originalPositionFor(map, node.loc.start);
    if (!found?.source) {
      node.loc = null;
      return;
    }
    const start = { line: found.line, column: found.column, index: node.start ?? 0 };
    node.loc = { start, end: start, filename: relative(".", found.source), identifierName: undefined };
  });
}

/** esbuild wraps `require` for hosts that lack it. Espruino has it. */
function useBoardRequire(program: t.Program): void {
  const isWrapper = (node: t.Node): boolean => t.isIdentifier(node, { name: "__require" });
  program.body = program.body.filter(
    (statement) => !(t.isVariableDeclaration(statement) && isWrapper(statement.declarations[0].id)),
  );
  t.traverseFast(program, (node) => {
    if (t.isCallExpression(node) && isWrapper(node.callee)) node.callee = t.identifier("require");
  });
}
