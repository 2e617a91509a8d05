/* A file with `import` is in strict mode, which Espruino does not have. This rewrites what programs do without it. */
import ts from "typescript";

type Edit = [node: ts.Node, text: string];

/** Every line stays where it is. */
export function withoutLooseForms(file: string, text: string): string {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const edits = replacedFunctions(source).map((fn): Edit => [fn, fn.getText(source).replace(/\S/g, " ")]);
  const visit = (node: ts.Node, isTopLevel: boolean): void => {
    if (edits.some(([edited]) => edited === node)) return;
    if (ts.isNumericLiteral(node) && /^0\d/.test(node.getText(source))) edits.push([node, node.text]);
    if (ts.isStringLiteral(node) && /\\\d/.test(node.getText(source)))
      edits.push([node, withHexEscapes(node.getText(source))]);
    if (node.kind === ts.SyntaxKind.ThisKeyword && isTopLevel && ts.isExternalModule(source))
      edits.push([node, "global"]);
    if (ts.isFunctionDeclaration(node) && isUsedOutsideItsBlock(node, source)) {
      const first = node.getFirstToken(source)!;
      edits.push([first, `var ${node.name!.text} = ${first.getText()}`], [node.getLastToken(source)!, "};"]);
    }
    const hasOwnThis = ts.isClassLike(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node));
    ts.forEachChild(node, (child) => visit(child, isTopLevel && !hasOwnThis));
  };
  visit(source, true);
  return edits
    .sort(([a], [b]) => b.pos - a.pos)
    .reduce(
      (edited, [node, part]) => edited.slice(0, node.getStart(source)) + part + edited.slice(node.end),
      text,
    );
}

/** A second declaration replaces the function, also for those who hold the first. */
function replacedFunctions({ statements }: ts.SourceFile): ts.FunctionDeclaration[] {
  const functions = statements.filter(ts.isFunctionDeclaration).filter(({ name, body }) => name && body);
  return functions.filter((fn) => functions.findLast(({ name }) => name?.text === fn.name?.text) !== fn);
}

/** To Espruino, a function that is declared in a block is a `var`. */
function isUsedOutsideItsBlock(
  { name, parent: block }: ts.FunctionDeclaration,
  source: ts.SourceFile,
): boolean {
  if (!name || !ts.isBlock(block) || ts.isFunctionLike(block.parent)) return false;
  const mentionsIn = (node: ts.Node): ts.Identifier[] => {
    if (ts.isIdentifier(node)) return node.text === name.text ? [node] : [];
    return node === block ? [] : node.getChildren(source).flatMap(mentionsIn);
  };
  const mentions = mentionsIn(ts.findAncestor(block, ts.isFunctionLike) ?? source);
  // A `var` may not share its name with any of these.
  const clashes = ({ parent }: ts.Identifier): boolean =>
    ts.isImportSpecifier(parent) ||
    ts.isImportClause(parent) ||
    ts.isClassDeclaration(parent) ||
    (ts.isFunctionDeclaration(parent) && parent.parent === source) ||
    (ts.isVariableDeclaration(parent) &&
      parent.name.getText() === name.text &&
      (ts.getCombinedNodeFlags(parent) & ts.NodeFlags.BlockScoped) !== 0);
  return mentions.length > 0 && !mentions.some(clashes);
}

function withHexEscapes(literal: string): string {
  return literal.replace(/\\(?:([0-3][0-7]{0,2}|[4-7][0-7]?)|[^])/g, (escape, octal?: string) =>
    octal ? `\\x${parseInt(octal, 8).toString(16).padStart(2, "0")}` : escape,
  );
}
