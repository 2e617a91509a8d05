import { realpathSync } from "node:fs";
import { dirname, extname, join, relative, resolve } from "node:path";
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import * as esbuild from "esbuild";
import { InputError } from "../../../formats/input-error";
import { FIRMWARES, modulesOf } from "../../../hal/boards/facts";
import { type Declared, declaredIn, keeperOf } from "./kept-names";
import { withoutLooseForms } from "./loose-forms";
import { fileNameOf, isLibrary, loadModulesAsEspruino, localModule, modulesAddedBy } from "./modules";
import type { SourceFiles } from "./source-files";

export const PACKAGE_NAME = "espruino-dvs";
const MODULES_OF_ANY_BOARD = new Set(FIRMWARES.flatMap(modulesOf));

const LOADERS: Record<string, esbuild.Loader | undefined> = { js: "js", ts: "ts", json: "json", txt: "text" };

export interface BundleChoices {
  /** The board has these, so a file of the same name is passed over. */
  builtInModules: string[];
  keeps(declared: Declared): boolean;
}

interface Findings {
  declared: Declared[];
  /** By the names that `require` was given. */
  bundledModules: string[];
}

export interface Bundle extends Findings {
  script: t.File;
}

/** Joins the app and all that it imports into one module, whose nodes carry their places in the author's files. */
export async function bundleApp(file: string, files: SourceFiles, choices: BundleChoices): Promise<Bundle> {
  const found: Findings = { declared: [], bundledModules: [] };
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
      // Left as it is, so that it can be refused with its place.
      supported: { using: true },
      tsconfigRaw: {},
      sourcemap: "external",
      logLevel: "silent",
      plugins: [appFiles(resolve(file), files, choices, found)],
    })
    .catch((failure: esbuild.BuildFailure) => {
      if (!failure.errors) throw failure;
      throw new InputError(failure.errors.map((error) => describe(error, file)).join("\n"));
    });
  const [map, code] = outputFiles.map((output) => output.text);
  const places = new TraceMap(map);
  const tree = parseBundle(code, places);
  useOriginalPlaces(tree, places);
  useBoardRequire(tree.program);
  loadModulesAsEspruino(tree);
  return { ...found, script: tree };
}

/** Looks for `require("X")` as Espruino's tools do: in the firmware, then in modules/. */
function appFiles(
  entry: string,
  files: SourceFiles,
  choices: BundleChoices,
  found: Findings,
): esbuild.Plugin {
  const folder = dirname(entry);
  const onBoard = new Set([PACKAGE_NAME, ...choices.builtInModules]);
  return {
    name: "app-files",
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, ({ path, kind, resolveDir }) => {
        if (kind === "entry-point") return undefined;
        const local = onBoard.has(path) ? undefined : localModule(path, [folder, resolveDir]);
        if (local) {
          found.bundledModules.push(path);
          return { path: local };
        }
        if (/^https?:/.test(path)) return { errors: [{ text: `Could not resolve "${path}"` }] };
        // Whether this board has the module is checked with the other names that the app uses.
        return onBoard.has(path) || MODULES_OF_ANY_BOARD.has(path) ? { path, external: true } : undefined;
      });
      build.onLoad({ filter: /./ }, ({ path }) => {
        const loader =
          LOADERS[
            extname(path)
              .toLowerCase()
              .replace(/^\.[cm]?/, "")
          ];
        if (!loader) return undefined;
        const isOwnCode = (loader === "js" || loader === "ts") && !isLibrary(relative(folder, path));
        const text =
          isOwnCode && loader === "js" ? withoutLooseForms(path, files.textOf(path)) : files.textOf(path);
        for (const name of modulesAddedBy(text)) onBoard.add(name);
        const declared = isOwnCode
          ? declaredIn(relative(realpathSync(folder), path), text, path === realpathSync(entry))
          : [];
        found.declared.push(...declared);
        return { contents: text + keeperOf(declared.filter(choices.keeps)), loader };
      });
    },
  };
}

function describe({ text, location, detail }: esbuild.Message, app: string): string {
  const place = location
    ? `${join(dirname(app), location.file)}:${location.line}:${location.column + 1}`
    : app;
  if (detail instanceof InputError) return `${place}: ${detail.message}`;
  const missing = /^Could not resolve "([^./].*)"/.exec(text)?.[1];
  const cure = missing
    ? `. It is not built into Espruino: save the module as modules/${fileNameOf(missing)}.js beside the app. ` +
      `For one in the board's Storage, write global.require("${missing}").`
    : "";
  return `${place}: ${text}${cure}`;
}

function parseBundle(code: string, places: TraceMap): t.File {
  try {
    // Espruino has no strict mode, so what only that forbids is no error.
    return parse(code, { sourceType: "module", strictMode: false, attachComment: false });
  } catch (error) {
    const { loc, message } = error as SyntaxError & { loc?: { line: number; column: number } };
    const found = loc && originalPositionFor(places, loc);
    if (!found?.source) throw error;
    throw new InputError(
      `${relative(".", found.source)}:${found.line}:${found.column + 1}: ${message.replace(/ \(\d+:\d+\)$/, "")}`,
    );
  }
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
