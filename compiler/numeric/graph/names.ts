/* Whom each name of a program belongs to. Names are unique by now, so there are no scopes to look through. */
import * as t from "@babel/types";
import { isKept } from "../../syntax/kept";
import { allNodes, functionsIn, isFn, ownNodes, propertyName, targetOf } from "../../syntax/tree";
import { bodyOf, isBuiltIn, localsOf, type Owner, variablesIn } from "../../syntax/variables";

export class Names {
  readonly owners = new Map<string, Owner>();
  /** The variables that another function, a `catch` or the console can see. */
  readonly shared = new Set<string>();
  /** Of those, all but the ones that only a `catch` can see. */
  readonly captured = new Set<string>();
  /** What the app puts in the place of a built-in, or adds to one: "print", "Math.sign", "prototype.last". */
  readonly replaced = new Set<string>();
  /** The names under which the app may have a getter or a setter. */
  readonly accessors = new Set<string>();
  /** The names under which the app gives any object a member, or could, since it spells them in a string. */
  readonly defined = new Set<string | undefined>();

  private readonly functionNames = new Set<string>();
  private readonly ids = new Map<t.Node, number>();
  private readonly parents = new Map<t.Node, Owner>();
  /** How often each variable is given a value. Within a loop, once counts as twice. */
  private readonly assignments = new Map<string, number>();

  constructor(
    program: t.Program,
    private readonly firmwareGlobals: ReadonlySet<string>,
    /** Whether a list may be a `Map` or a `Set`. */
    readonly hasCollections: boolean,
  ) {
    const owners = [program, ...functionsIn(program)];
    for (const owner of owners) {
      const nodes = ownNodes(bodyOf(owner));
      this.ids.set(owner, this.ids.size);
      for (const fn of nodes.filter(isFn)) this.parents.set(fn, owner);
      const inLoops = nodes.filter((node) => t.isLoop(node)).flatMap((loop) => ownNodes(loop));
      const parameters = t.isProgram(owner) ? [] : owner.params;
      const declared = nodes.map((node) => (t.isFunctionDeclaration(node) ? node.id : undefined));
      for (const target of [...parameters, ...declared, ...[...nodes, ...inLoops].map(targetOf)])
        if (t.isIdentifier(target))
          this.assignments.set(target.name, (this.assignments.get(target.name) ?? 0) + 1);
      for (const node of nodes)
        if (t.isTryStatement(node))
          for (const name of leftBehind(node, nodes, inLoops.includes(node))) this.shared.add(name);
      const catches = nodes.filter((node) => t.isCatchClause(node));
      const names = [...localsOf(owner), ...catches.map(({ param }) => (param as t.Identifier).name)];
      for (const name of names) {
        this.owners.set(name, owner);
        if (isKept(name)) this.captured.add(name);
      }
    }
    for (const fn of owners.filter(isFn)) {
      const inside = new Set<Owner | undefined>(functionsIn(fn));
      for (const { name } of variablesIn(fn.body))
        if (this.owners.has(name) && !inside.has(this.owners.get(name))) this.captured.add(name);
    }
    for (const name of this.shared) if (!this.owners.has(name)) this.shared.delete(name);
    for (const name of this.captured) this.shared.add(name);
    for (const node of allNodes(program)) {
      this.noteReplacement(targetOf(node));
      this.noteAccessor(node);
      this.defined.add(propertyName(t.isObjectMember(node) ? node : (targetOf(node) ?? program)));
      if (t.isStringLiteral(node)) this.defined.add(node.value);
      const named = t.isFunctionDeclaration(node)
        ? node.id
        : t.isAssignmentExpression(node) && isFn(node.right) && node.left;
      if (named && t.isIdentifier(named)) this.functionNames.add(named.name);
    }
    for (const name of this.accessors) this.defined.add(name);
  }

  /** One that is the same value for as long as the app runs. */
  isFirmwareGlobal(name: string): boolean {
    return this.firmwareGlobals.has(name) && !this.replaced.has(name);
  }

  isReplaced(builtIn: string, member: string): boolean {
    return this.replaced.has(`${builtIn}.${member}`) || this.replaced.has(`prototype.${member}`);
  }

  mayBeAccessor(name: string): boolean {
    return this.accessors.has(name) || this.accessors.has("*");
  }

  isAssignedOnce(name: string): boolean {
    return this.assignments.get(name) === 1;
  }

  /** Whether the app gives the variable a function, and nothing else. */
  isFunction(name: string): boolean {
    return this.functionNames.has(name) && this.isAssignedOnce(name);
  }

  idOf(owner: Owner): number {
    return this.ids.get(owner)!;
  }

  /** The function, or the program, that makes this function. */
  ownerOfFunction(fn: Owner): Owner {
    return this.parents.get(fn)!;
  }

  private noteReplacement(target: t.Node | undefined): void {
    if (isBuiltIn(target)) this.replaced.add(target.name);
    if (!t.isMemberExpression(target)) return;
    const { object } = target;
    const name = propertyName(target) ?? "";
    if (isBuiltIn(object))
      this.replaced.add(/^global(This)?$/.test(object.name) ? name : `${object.name}.${name}`);
    else if (t.isMemberExpression(object) && propertyName(object) === "prototype" && isBuiltIn(object.object))
      this.replaced.add(`prototype.${name}`);
  }

  private noteAccessor(node: t.Node): void {
    const nameIn = (key: t.Node | undefined): string => (t.isStringLiteral(key) ? key.value : "*");
    if (t.isObjectMethod(node) && node.kind !== "method") this.accessors.add(propertyName(node) ?? "*");
    // A class's, as Babel lists them.
    if (t.isObjectProperty(node) && propertyName(node) === "key" && !node.loc)
      this.accessors.add(nameIn(node.value));
    if (!t.isCallExpression(node)) return;
    if (propertyName(node.callee) === "defineProperty") this.accessors.add(nameIn(node.arguments[1]));
    if (
      propertyName(node.callee) === "defineProperties" ||
      t.isIdentifier(node.callee, { name: "$defineAccessor" })
    )
      this.accessors.add("*");
  }
}

/** The variables that a `try` assigns, and that anything could read after it has thrown. */
function leftBehind({ block }: t.TryStatement, all: t.Node[], isInLoop: boolean): string[] {
  const inside = new Set(ownNodes(block));
  const isMentionedOutside = (name: string): boolean =>
    all.some((node) => t.isIdentifier(node, { name }) && !inside.has(node) && !isDeclared(node));
  const isDeclared = (node: t.Node): boolean =>
    all.some((each) => t.isVariableDeclarator(each) && each.id === node);
  const isSetFirst = (name: string): boolean => {
    const mentions = (node: t.Node): boolean => variablesIn(node).some((each) => each.name === name);
    const first = block.body.find(mentions);
    const action = t.isExpressionStatement(first) ? first.expression : undefined;
    return (
      t.isAssignmentExpression(action, { operator: "=" }) &&
      t.isIdentifier(action.left, { name }) &&
      !mentions(action.right)
    );
  };
  const assigned = new Set(
    [...inside].map(targetOf).flatMap((target) => (t.isIdentifier(target) ? [target.name] : [])),
  );
  return [...assigned].filter((name) => isMentionedOutside(name) || (isInLoop && !isSetFirst(name)));
}
