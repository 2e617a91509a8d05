/** The names and signatures in the JSON comments of the firmware's C files. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import type { BuiltIn, ParameterType } from "../../hal/boards/facts/shape";
import type { Configuration } from "./configuration";

interface Comment {
  type: string;
  class?: string;
  name?: string;
  params?: [name: string, type: string][];
  return?: [type: string, description?: string];
  return_object?: string;
  instanceof?: string;
  typescript?: string | string[];
  generate?: string | false;
  patch?: boolean;
  ifdef?: string;
  ifndef?: string;
  "#if"?: string;
}

const TYPES: Record<string, ParameterType> = {
  int: "int",
  int32: "int",
  float: "float",
  bool: "bool",
  pin: "pin",
  JsVarArray: "rest",
};

/** Where the source gives no class for a result, its TypeScript signature or its first words may. */
const RESULT_HINTS: [RegExp, string][] = [
  [/^Promise\b|^an? promise/i, "Promise"],
  [/^Uint8Array$|^an? Uint8Array/i, "Uint8Array"],
  [/\[\]$|^Array<|^an? (array|list)\b/i, "Array"],
  [/^string( \| undefined)?$|^an? string/i, "String"],
  [/^number$/, "float"],
  [/^boolean$/, "bool"],
  [/^\{|^an object/i, "Object"],
];

export function builtInsOf(checkout: string, configuration: Configuration): BuiltIn[] {
  const { wrapperFiles, scriptModules, macros, blocklist } = configuration;
  const read = (file: string): string => readFileSync(join(checkout, file), "utf8");
  const blocked: Comment[] = blocklist ? JSON.parse(read(blocklist)) : [];
  const sources = wrapperFiles.map(read);
  const named = sources
    .flatMap(commentsIn)
    .filter((comment) => !comment.patch && isCompiled(comment, macros))
    .filter((comment) => !blocked.some((each) => each.class === comment.class && each.name === comment.name))
    .flatMap(builtInFrom);

  const modules = new Set(named.filter(({ kind }) => kind === "module").map(({ name }) => name));
  // A class exists as soon as it has a member.
  const classes = named.flatMap(({ owner }) => (owner && !modules.has(owner) ? [owner] : []));
  const screens = sources.some((source) => source.includes('jsvObjectSetChild(execInfo.root, "g"'))
    ? ["g"]
    : [];
  return [
    ...named,
    ...classes.map((name): BuiltIn => ({ name, kind: "class" })),
    ...scriptModules.map((name): BuiltIn => ({ name, kind: "module" })),
    ...screens.map((name): BuiltIn => ({ name, kind: "value", type: "Graphics" })),
  ];
}

function commentsIn(source: string): Comment[] {
  return [...source.matchAll(/\/\*JSON(\{[^]*?)\*\//g)].map(([, text]) => {
    const end = text.indexOf("\n}");
    return JSON.parse(end < 0 ? text : text.slice(0, end + 2));
  });
}

function isCompiled(comment: Comment, macros: Map<string, string>): boolean {
  if ((comment.ifdef && !macros.has(comment.ifdef)) || macros.has(comment.ifndef ?? "")) return false;
  const condition = (comment["#if"] ?? "1")
    .replace(/defined\((\w+)\)/g, (_, name: string) => (macros.has(name) ? "1" : "0"))
    .replace(/[A-Za-z_]\w*/g, (name) => String(Number(macros.get(name)) || 0));
  return Boolean(runInNewContext(condition));
}

function builtInFrom(comment: Comment): BuiltIn[] {
  const { type, class: owner, name = "" } = comment;
  const parameters = (comment.params ?? []).map(([label, kind]): [string, ParameterType] => [
    label,
    TYPES[kind] ?? "any",
  ]);
  const ofInstances = type === "method" || type === "property" || undefined;
  switch (type) {
    case "class":
      return [{ name: owner ?? name, kind: "class" }];
    case "library":
      return [{ name: owner ?? name, kind: "module" }];
    case "constructor":
      return [{ owner: name, name, kind: "constructor", parameters }];
    case "function":
    case "staticmethod":
    case "method":
      return [{ owner, name, kind: "function", ofInstances, parameters, type: resultOf(comment) }];
    case "object":
      return [{ name, kind: "value", type: comment.instanceof }];
    case "variable":
    case "staticproperty":
    case "property":
      return [{ owner, name, kind: "value", ofInstances, type: resultOf(comment) ?? "any" }];
    default:
      return [];
  }
}

function resultOf(comment: Comment): string | undefined {
  if (!comment.return) return undefined;
  const [type, description = ""] = comment.return;
  if (TYPES[type]) return TYPES[type];
  const named = comment.return_object?.replace(/<.*/, "");
  if (named) return named === "string" ? "String" : named;
  const signature = [comment.typescript ?? ""].flat().at(-1) ?? "";
  const declared = /.*\): (.*?);?$/.exec(signature)?.[1] ?? "";
  return RESULT_HINTS.find(([hint]) => hint.test(declared) || hint.test(String(description)))?.[1] ?? "any";
}
