/** The types of the subset, and what an annotation says about them. */
import type * as t from "@babel/types";
import type { Bank, Signature, Width } from "../thumb/ir";
import type { Module } from "./modules";
import { refuse } from "./refusal";

export type Element = "uint8" | "uint16" | "int" | "float";

export interface ArrayType {
  kind: "array";
  element: Element;
}

export interface FunctionType {
  kind: "function";
  parameters: Type[];
  result?: Type;
}

/** What a register can hold. */
export type Type = { kind: "int" | "float" | "boolean" } | ArrayType | FunctionType;

/** One member of a union. An object, a string and the like can only be constants. */
export type Declared =
  Type | { kind: "nothing" | "other" } | { kind: "object"; member(name: string): Declared[] };

export const INT: Type = { kind: "int" };
export const FLOAT: Type = { kind: "float" };
export const BOOLEAN: Type = { kind: "boolean" };

export const TYPED_ARRAYS = new Map<string, Element>([
  ["Uint8Array", "uint8"],
  ["Uint16Array", "uint16"],
  ["Int32Array", "int"],
  ["Float32Array", "float"],
  ["Float64Array", "float"],
]);

export const WIDTHS: Record<Element, Width> = { uint8: 1, uint16: 2, int: 4, float: 4 };

type Annotation = t.Node | null | undefined;
const OTHER: Declared[] = [{ kind: "other" }];

export function declaredBy(node: Annotation, module: Module): Declared[] {
  switch (node?.type) {
    case undefined:
      return [];
    case "Identifier":
    case "TSTypeAnnotation":
    case "TSParenthesizedType":
    case "TSTypeOperator":
    case "TSTypeAliasDeclaration":
    case "TSPropertySignature":
      return declaredBy(node.typeAnnotation, module);
    case "TSNumberKeyword":
      return [FLOAT];
    case "TSBooleanKeyword":
    case "BooleanLiteral":
      return [BOOLEAN];
    case "TSVoidKeyword":
    case "TSUndefinedKeyword":
      return [{ kind: "nothing" }];
    case "TSLiteralType":
      return declaredBy(node.literal, module);
    case "UnaryExpression":
      return declaredBy(node.argument, module);
    case "NumericLiteral":
      return [Number.isInteger(node.value) ? INT : FLOAT];
    case "TSUnionType":
    case "TSIntersectionType":
      return node.types.flatMap((each) => declaredBy(each, module));
    case "TSArrayType":
      return arrayOf(node.elementType, module);
    case "TSFunctionType":
      return [functionType(node.parameters, node.typeAnnotation, module)];
    case "TSTypeLiteral":
      return [objectOf(node.members, module)];
    case "TSInterfaceDeclaration":
      return [
        objectOf(node.body.body, module),
        ...(node.extends ?? []).flatMap((each) => declaredBy(each, module)),
      ];
    case "TSTypeReference":
      return named(node.typeName, node.typeParameters?.params[0], module);
    case "TSExpressionWithTypeArguments":
      return named(node.expression, node.typeParameters?.params[0], module);
    case "TSTypeQuery":
      return node.exprName.type === "Identifier" ? named(node.exprName, undefined, module) : OTHER;
    case "VariableDeclarator":
      return declaredBy((node.id as t.Identifier).typeAnnotation ?? node.init, module);
    case "FunctionDeclaration":
      return [functionType(node.params, node.returnType, module)];
    default:
      return OTHER;
  }
}

function named(name: t.TSEntityName, argument: Annotation, module: Module): Declared[] {
  if (name.type !== "Identifier") return OTHER;
  if (name.name === "int") return [INT];
  const element = TYPED_ARRAYS.get(name.name);
  if (element) return [{ kind: "array", element }];
  if (["ArrayLike", "ReadonlyArray"].includes(name.name)) return arrayOf(argument, module);
  if (["Readonly", "Required", "Partial", "Pick", "Omit"].includes(name.name))
    return declaredBy(argument, module);
  const declaration = module.find(name.name);
  return declaration ? declaredBy(declaration.node, declaration.module) : OTHER;
}

function arrayOf(elementNode: Annotation, module: Module): Declared[] {
  const kind = machineType(declaredBy(elementNode, module))?.kind;
  return kind === "int" || kind === "float" ? [{ kind: "array", element: kind }] : OTHER;
}

function objectOf(members: t.TSTypeElement[], module: Module): Declared {
  const isNamed = (name: string) => (each: t.TSTypeElement) =>
    "key" in each && each.key.type === "Identifier" && each.key.name === name;
  return { kind: "object", member: (name) => declaredBy(members.find(isNamed(name)), module) };
}

export const withoutThis = (parameters: t.Node[]): t.Node[] =>
  parameters.filter((each) => each.type !== "Identifier" || each.name !== "this");

export function functionType(parameters: t.Node[], result: Annotation, module: Module): FunctionType {
  const typeOf = (parameter: t.Node): Type =>
    machineType(declaredBy(parameter, module)) ??
    refuse("each parameter of a function value needs a type that fits a register.");
  return {
    kind: "function",
    parameters: withoutThis(parameters).map(typeOf),
    result: machineType(declaredBy(result, module)),
  };
}

/** The one type that all the members of a union have. A reference may also be undefined. */
export function machineType(union: Declared[]): Type | undefined {
  const members = union.filter(({ kind }) => kind !== "nothing");
  const first = members[0];
  if (!first || first.kind === "other" || first.kind === "object") return undefined;
  if (members.length < union.length && !isReference(first as Type)) return undefined;
  return members.every((each) => describe(each) === describe(first)) ? (first as Type) : undefined;
}

export const isReference = ({ kind }: Type): boolean => kind === "array" || kind === "function";
export const bankOf = ({ kind }: Type): Bank => (kind === "float" ? "float" : "core");

export function signatureOf({ parameters, result }: FunctionType): Signature {
  return { parameters: parameters.map(bankOf), result: result && bankOf(result) };
}

/** As in TypeScript, a function may ignore its last arguments, and its caller may ignore its result. */
export function fits(given: Type, wanted: Type): boolean {
  if (given.kind !== "function" || wanted.kind !== "function") return describe(given) === describe(wanted);
  return (
    given.parameters.every(
      (each, index) => index < wanted.parameters.length && fits(wanted.parameters[index], each),
    ) &&
    (!wanted.result || (!!given.result && fits(given.result, wanted.result)))
  );
}

export function describe(type: Declared): string {
  if (type.kind === "array") return `${type.element}[]`;
  if (type.kind !== "function") return type.kind;
  return `(${type.parameters.map(describe).join(", ")}) => ${type.result ? describe(type.result) : "void"}`;
}
