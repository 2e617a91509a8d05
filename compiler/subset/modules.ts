/** Parses modules as they are needed, and follows a name through imports to its declaration. */
import { parse } from "@babel/parser";
import type * as t from "@babel/types";
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { refusalAt } from "../thumb/refusal";
import { located, refuse } from "./refusal";

export interface Declaration {
  module: Module;
  name: string;
  /** For `import * as name`, the module's whole program. */
  node: t.Node;
  isConst?: boolean;
}

/** A name in another module, or with no `from` in this one. "*" is the whole module. */
interface Reference {
  name: string;
  from?: string;
}

/** A long-lived process compiles the same files under many links. */
const parsed = new Map<string, { text: string; program: t.Program }>();

function parseFile(path: string, text: string): t.Program {
  const known = parsed.get(path);
  if (known?.text === text) return known.program;
  try {
    const { program } = parse(text, { sourceType: "module", plugins: ["typescript"], attachComment: false });
    parsed.set(path, { text, program });
    return program;
  } catch (error) {
    const { loc, message } = error as Error & { loc?: { line: number } };
    throw loc ? refusalAt(`${path}:${loc.line}`, message) : error;
  }
}

const nameOf = (node: t.Identifier | t.StringLiteral): string => ("name" in node ? node.name : node.value);

export class Module {
  /** Its own, and the imported ones that have been looked for. */
  private readonly declarations = new Map<string, Declaration>();
  private readonly imports = new Map<string, Reference>();
  private readonly exports = new Map<string, Reference>();
  private readonly exportsAllOf: string[] = [];
  private readonly whole: Declaration;
  /** The first statement that would run when the module is loaded. */
  private action?: t.Node;

  constructor(
    readonly path: string,
    text: string,
    private readonly loaded: Map<string, Module>,
  ) {
    this.whole = { module: this, name: "*", node: parseFile(path, text) };
    for (const statement of (this.whole.node as t.Program).body) this.note(statement);
  }

  static load(path: string, loaded: Map<string, Module>): Module {
    const file = [`${path}.ts`, `${path}.d.ts`, `${path}/index.ts`, path].find(
      (candidate) => loaded.has(candidate) || (candidate.endsWith(".ts") && existsSync(candidate)),
    );
    if (!file) refuse(`there is no module ${path}.`);
    if (!loaded.has(file)) loaded.set(file, new Module(file, readFileSync(file, "utf8"), loaded));
    return loaded.get(file)!;
  }

  placeOf(node: t.Node): string {
    const near = relative(process.cwd(), this.path);
    return `${near.startsWith("..") ? this.path : near}:${node.loc!.start.line}`;
  }

  at<Result>(node: t.Node, work: () => Result): Result {
    return located(() => this.placeOf(node), work);
  }

  /** Machine code has no moment at which a module is loaded. */
  refuseActions(): void {
    if (this.action)
      throw refusalAt(
        this.placeOf(this.action),
        "nothing runs at the top level of a module. Move it into a function.",
      );
  }

  find(name: string): Declaration | undefined {
    const imported = this.imports.get(name);
    if (imported && !this.declarations.has(name)) this.declarations.set(name, this.follow(imported)!);
    return this.declarations.get(name);
  }

  findExport(name: string): Declaration | undefined {
    const reference = this.exports.get(name);
    if (reference) return this.follow(reference);
    return this.exportsAllOf.map((from) => this.neighbour(from).findExport(name)).find(Boolean);
  }

  exportedNames(): string[] {
    return [
      ...this.exports.keys(),
      ...this.exportsAllOf.flatMap((from) => this.neighbour(from).exportedNames()),
    ];
  }

  private follow({ name, from }: Reference): Declaration | undefined {
    if (!from) return this.find(name);
    const module = this.neighbour(from);
    return name === "*"
      ? module.whole
      : (module.findExport(name) ?? refuse(`${from} does not export ${name}.`));
  }

  private neighbour(from: string): Module {
    if (!from.startsWith("."))
      refuse(`${from} is a package, and only the project's own files can be compiled.`);
    return Module.load(resolve(dirname(this.path), from), this.loaded);
  }

  private note(statement: t.Statement): void {
    if (statement.type === "ImportDeclaration") {
      if (!statement.specifiers.length) this.action ??= statement;
      for (const each of statement.specifiers) {
        const name =
          each.type === "ImportSpecifier"
            ? nameOf(each.imported)
            : each.type === "ImportDefaultSpecifier"
              ? "default"
              : "*";
        this.imports.set(each.local.name, { name, from: statement.source.value });
      }
    } else if (statement.type === "ExportAllDeclaration") {
      this.exportsAllOf.push(statement.source.value);
    } else if (statement.type === "ExportNamedDeclaration") {
      for (const name of statement.declaration ? this.declare(statement.declaration) : [])
        this.exports.set(name, { name });
      for (const each of statement.specifiers) {
        const name = each.type === "ExportSpecifier" ? each.local.name : "*";
        this.exports.set(nameOf(each.exported), { name, from: statement.source?.value });
      }
    } else this.declare(statement);
  }

  private declare(statement: t.Statement): string[] {
    const isConst = statement.type === "VariableDeclaration" && statement.kind === "const";
    return (statement.type === "VariableDeclaration" ? statement.declarations : [statement]).flatMap(
      (node) => {
        if (!("id" in node) || node.id?.type !== "Identifier") {
          if (node.type !== "EmptyStatement") this.action ??= node;
          return [];
        }
        this.declarations.set(node.id.name, { module: this, name: node.id.name, node, isConst });
        return [node.id.name];
      },
    );
  }
}
