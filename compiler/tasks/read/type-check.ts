import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { InputError } from "../../../formats/input-error";
import { typingsFolder } from "../../analysis/builtins";
import type { SourceFiles } from "./source-files";

const SHOWN_ERRORS = 10;
const EXACT_TYPINGS = ["espruino.d.ts"];
/** TypeScript tries the signatures of a later file first. */
const LENIENT_TYPINGS = ["espruino.d.ts", "lenient.d.ts"];
/** "Cannot find name", without and with a suggestion. */
const UNKNOWN_NAME_CODES = [2304, 2552];
const UNKNOWN_NAME_ADVICE =
  'Import what is missing, or declare a global of your board, as in "declare const Pixl: any;".';
const PLAIN_SCRIPT_ADVICE =
  "A program in plain JavaScript is not checked for types if its file's name ends in .js.";
/** Whether the board has a pin is for the build's checks to say. */
const PIN_NAME = /^[A-H]\d\d?$/;

const strictOptions: ts.CompilerOptions = {
  strict: true,
  noImplicitAny: false,
  useUnknownInCatchVariables: false,
  noEmit: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ["lib.es2023.d.ts"],
  types: [],
  allowJs: true,
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  paths: { "espruino-dvs": [join(__dirname, "../../../firmware/app")] },
};

/** TypeScript's libraries and our typings are most of the work, and never change. */
const parsedLibraries = new Map<string, ts.SourceFile | undefined>();

/**
 * Throws on type errors. Those that only the exact signatures of Espruino's calls find are returned as warnings,
 * since such an app built before there were any.
 */
export function checkTypes(file: string, files: SourceFiles): string[] {
  const strict = programFor(file, files, strictOptions, EXACT_TYPINGS);
  if (errorsOf(strict).length === 0) return [];
  // Some sound code passes only with `strict` and some only without it, so an error has to show in both.
  const errorsWith = (typings: string[], isStrict: boolean): ts.Diagnostic[] =>
    errorsOf(programFor(file, files, { ...strictOptions, strict: isStrict }, typings));
  const exact = errorsWith(EXACT_TYPINGS, false);
  if (exact.length === 0) return [];
  const errors = errorsWith(LENIENT_TYPINGS, false);
  if (errors.length === 0 || errorsWith(LENIENT_TYPINGS, true).length === 0) return warningsOf(exact, file);

  const lines = errors.slice(0, SHOWN_ERRORS).map((error) => describe(error, file));
  if (errors.length > SHOWN_ERRORS) lines.push(`and ${errors.length - SHOWN_ERRORS} more type errors`);
  if (errors.some(({ code }) => UNKNOWN_NAME_CODES.includes(code))) lines.push(UNKNOWN_NAME_ADVICE);
  if (!hasAnnotations(strict.getSourceFile(resolve(file)))) lines.push(PLAIN_SCRIPT_ADVICE);
  throw new InputError(lines.join("\n"));
}

/** A name of a mode that has been through a variable is a plain string to TypeScript, and most likely right. */
function warningsOf(errors: ts.Diagnostic[], file: string): string[] {
  return errors
    .map((error) => describe(error, file).replace(/\n\s*/g, " "))
    .filter(
      (warning) =>
        !/type 'string' is not assignable to (parameter of )?type '(PinMode|(number \| )?")/i.test(warning),
    )
    .slice(0, SHOWN_ERRORS);
}

function programFor(
  file: string,
  files: SourceFiles,
  options: ts.CompilerOptions,
  typings: string[],
): ts.Program {
  const folder = dirname(resolve(file));
  const declarations = readdirSync(folder).filter((name) => name.endsWith(".d.ts"));
  const roots = [resolve(file), ...declarations.map((name) => join(folder, name)).filter(existsSync)];
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  const libraryFolder = dirname(ts.getDefaultLibFilePath(options));
  const isOurs = (name: string): boolean => resolve(dirname(name)) === typingsFolder;
  let declared = new Set<string>();
  const readPlainly = host.readFile;
  host.readFile = (name) =>
    resolve(dirname(name)) === resolve(libraryFolder) || !host.fileExists(name)
      ? readPlainly(name)
      : files.textOf(name);
  host.getSourceFile = (name, version) => {
    const isFixed =
      resolve(dirname(name)) === resolve(libraryFolder) || (isOurs(name) && declared.size === 0);
    if (!isFixed) return parse(name, version);
    if (!parsedLibraries.has(name)) parsedLibraries.set(name, parse(name, version));
    return parsedLibraries.get(name);
  };

  // The app's own declaration of one of Espruino's globals replaces ours.
  const bare = ts.createProgram(roots, options, host);
  declared = new Set(
    bare
      .getSourceFiles()
      .filter((source) => !bare.isSourceFileDefaultLibrary(source) && !isOurs(source.fileName))
      .flatMap(globalStatements)
      .flatMap(declaredValues),
  );
  const read = host.readFile;
  host.readFile = (name) => {
    const text = read(name);
    if (text === undefined || !isOurs(name) || declared.size === 0) return text;
    return ts
      .createSourceFile(name, text, ts.ScriptTarget.Latest)
      .statements.filter((statement) => !declaredValues(statement).some((value) => declared.has(value)))
      .map((statement) => text.slice(statement.pos, statement.end))
      .join("");
  };
  return ts.createProgram([...roots, ...typings.map((name) => join(typingsFolder, name))], options, host);
}

function globalStatements(source: ts.SourceFile): readonly ts.Statement[] {
  if (!ts.isExternalModule(source)) return source.statements;
  return source.statements.flatMap((statement) =>
    ts.isModuleDeclaration(statement) &&
    statement.name.text === "global" &&
    statement.body &&
    ts.isModuleBlock(statement.body)
      ? [...statement.body.statements]
      : [],
  );
}

function declaredValues(statement: ts.Statement): string[] {
  const names = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations.map((declaration) => declaration.name)
    : ts.isFunctionDeclaration(statement) ||
        ts.isClassDeclaration(statement) ||
        ts.isModuleDeclaration(statement)
      ? [statement.name]
      : [];
  return names.flatMap((name) => (name && ts.isIdentifier(name) ? [name.text] : []));
}

function appFiles(program: ts.Program): ts.SourceFile[] {
  const firmware = resolve(__dirname, "../../../firmware");
  return program
    .getSourceFiles()
    .filter((source) => !source.isDeclarationFile && /\.[cm]?ts$/.test(source.fileName))
    .filter((source) => resolve(dirname(source.fileName)) !== firmware);
}

function errorsOf(program: ts.Program): ts.Diagnostic[] {
  const syntax = appFiles(program).flatMap((source) => program.getSyntacticDiagnostics(source));
  return syntax.length
    ? syntax
    : appFiles(program)
        .flatMap((source) => program.getSemanticDiagnostics(source))
        .filter((error) => !isUnknownPin(error));
}

function isUnknownPin({ code, file, start = 0, length = 0 }: ts.Diagnostic): boolean {
  return UNKNOWN_NAME_CODES.includes(code) && PIN_NAME.test(file?.text.slice(start, start + length) ?? "");
}

function hasAnnotations(node: ts.Node | undefined): boolean {
  return !!node && (ts.isTypeNode(node) || !!ts.forEachChild(node, hasAnnotations));
}

function describe(error: ts.Diagnostic, app: string): string {
  const message = ts.flattenDiagnosticMessageText(error.messageText, "\n");
  if (!error.file) return `${app}: ${message}`;
  const { line, character } = error.file.getLineAndCharacterOfPosition(error.start ?? 0);
  const file = join(dirname(app), relative(dirname(app), error.file.fileName));
  return `${file}:${line + 1}:${character + 1}: ${message} (TS${error.code})`;
}
