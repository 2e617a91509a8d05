/* What changes in the app's JavaScript once the other passes are done with it. */
import * as t from "@babel/types";
import { isKept, keptNameOf, markOf } from "../../syntax/kept";
import { marksOf } from "../../syntax/marks";
import { allNodes, expression, type Fn, rewrite, statements } from "../../syntax/tree";
import { bodyOf, changeCode, type Owner, uniqueName, variablesIn } from "../../syntax/variables";
import { ELEMENT_KINDS } from "../infer/things";
import { INT_MAX } from "../infer/type";

/** Makes a variable of a function that runs once a variable of the program, where the loader can see it. */
export function moveToTop(program: t.Program, owner: Owner, name: string): void {
  if (t.isProgram(owner)) return;
  declare(program, name);
  const { body } = owner.body;
  for (const node of body)
    if (t.isVariableDeclaration(node))
      node.declarations = node.declarations.filter(({ id }) => !t.isIdentifier(id, { name }));
  const parameter = owner.params.find((each) => t.isIdentifier(each, { name })) as t.Identifier | undefined;
  const declared = body.find((node) => t.isFunctionDeclaration(node) && node.id?.name === name) as
    t.FunctionDeclaration | undefined;
  if (!parameter && !declared) return;
  const standIn = uniqueName(name);
  (parameter ?? declared!.id!).name = standIn;
  changeCode(owner, (code) => [...statements`${name} = ${standIn};`, ...code]);
}

export function declare(program: t.Program, name: string): void {
  program.body.unshift(t.variableDeclaration("var", [t.variableDeclarator(t.identifier(name))]));
}

/** For top-level variables that are looked up by name: what each is called on the board. */
export const fixedNames = (names: string[]): Map<string, string> =>
  new Map(
    names.map((name, index) => [name, keptNameOf(name) ?? (/^\$[A-Z]$/.test(name) ? name : `$_${index}`)]),
  );

export function applyNames(program: t.Program, fixed: Map<string, string>): void {
  for (const node of new Set(variablesIn(program))) {
    const name = fixed.get(node.name);
    if (name && name !== node.name && !isKept(node.name)) node.name = markOf({ name, isConstant: false });
  }
}

/** Returns a top-level variable that holds the function, which is made once. */
export function holdFunction(program: t.Program, owner: Owner, fn: Fn): string {
  const name = uniqueName("function");
  declare(program, name);
  if (t.isFunctionDeclaration(fn))
    changeCode(owner, (code) => [...statements`${name} = ${fn.id!.name};`, ...code]);
  else rewrite(bodyOf(owner), (node) => (node === fn ? expression`${name} = ${fn}` : undefined));
  return name;
}

export function pinTypedArrays(program: t.Program): void {
  rewrite(program, (node) => {
    const { pinnedAs } = marksOf(node);
    if (!pinnedAs) return undefined;
    if (pinnedAs === "view") return expression`$listView(${node})`;
    const bytes = ELEMENT_KINDS.get(pinnedAs.replace(/Array$/, ""))?.bytes ?? 1;
    return expression`$newPinned(${pinnedAs}, ${bytes}, ${(node as t.NewExpression).arguments[0] ?? 0})`;
  });
}

/** Of a function that only ever runs as machine code. It still has to be there as a value. */
export function empty(fn: Fn): void {
  fn.params = [];
  fn.body = t.blockStatement([]);
}

/** Code with no place of its own counts as part of the line before it, and an exception would name that. */
export function withNoPlace(code: t.Statement[]): t.Statement[] {
  const start = { line: 1, column: 0, index: 0 };
  for (const node of code.flatMap(allNodes))
    node.loc = { start, end: start, filename: "", identifierName: undefined };
  return code;
}

/** Makes a function that the console can call pass a frame's number on. Returns the variable for what it calls. */
export function forward(program: t.Program, fn: Fn): string {
  const [name, frame] = [uniqueName("entry"), uniqueName("frame")];
  declare(program, name);
  fn.params = [t.identifier(frame)];
  fn.body = t.blockStatement(statements`${name}(${frame} & ${INT_MAX});`);
  return name;
}
