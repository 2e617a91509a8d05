import type * as Tree from "acorn";
import { isTruthy, lengthOf, typeName } from "./convert";
import { indexesOf, isIterable, itemAt, namesOf } from "./iteration";
import { translatePlace } from "./places";
import { valueIn, write } from "./properties";
import type { Runtime } from "./runtime";
import type { Execute, Place, Scope } from "./scope";
import { declare, scoped } from "./statements";
import type { Translator } from "./translator";
import { Fault, isHidden, isObject, List, Thing, type Value } from "./values";

export function translateLoop(
  translator: Translator,
  node: Tree.ForStatement | Tree.WhileStatement | Tree.DoWhileStatement,
): Execute {
  const { meter } = translator.runtime;
  const { init, update } = node as Partial<Tree.ForStatement>;
  const start =
    init && (init.type === "VariableDeclaration" ? translator.statement(init) : translator.expression(init));
  const test = node.test ? translator.expression(node.test) : () => true;
  const step = update && translator.expression(update);
  const body = translator.statement(node.body);
  const entry = translator.bill(node, [init, node.test, update, node.body], { loop: 1 });
  // To find where they end, the board passes over the step once, and over a body that never runs.
  const [skipStep, skipBody] = [translator.skipping(update), translator.skipping(node.body)];
  const turn = translator.jit ? "jit turn" : node.type === "ForStatement" ? "forTurn" : "whileTurn";
  return scoped([init], (scope) => {
    meter.pay(entry);
    start?.(scope);
    meter.pay(skipStep);
    if (node.type !== "DoWhileStatement" && !isTruthy(test(scope))) return void meter.pay(skipBody);
    do {
      const exit = body(scope);
      if (exit === "break") break;
      if (exit === "return") return exit;
      meter.charge(turn);
      // A turn always takes time, so that a loop cannot hold the emulator's clock still.
      meter.cycles++;
      step?.(scope);
    } while (isTruthy(test(scope)));
    return undefined;
  });
}

export function translateForEach(
  translator: Translator,
  node: Tree.ForInStatement | Tree.ForOfStatement,
): Execute {
  const { runtime } = translator;
  const locate = loopVariable(translator, node.left);
  const subject = translator.expression(node.right);
  const body = translator.statement(node.body);
  const entry = translator.bill(node, [node.right, node.body], { forEach: 1 });
  const skipBody = translator.skipping(node.body);
  const [items, turn] = node.type === "ForInStatement" ? [keysOf, "forInTurn"] : [valuesOf, "forOfTurn"];
  return scoped([node.left], (scope) => {
    const place = locate(scope);
    runtime.meter.pay(entry);
    runtime.meter.pay(skipBody);
    const whole = subject(scope);
    if (whole !== undefined && !isIterable(whole))
      throw new Fault(`FOR loop can only iterate over Arrays, Strings or Objects, not ${typeName(whole)}`);
    for (const item of items(runtime, whole)) {
      runtime.meter.charge(turn);
      write(runtime, place, item);
      const exit = body(scope);
      if (exit === "break") break;
      if (exit === "return") return exit;
    }
    return undefined;
  });
}

function loopVariable(translator: Translator, left: Tree.AnyNode): (scope: Scope) => Place {
  if (left.type !== "VariableDeclaration") return translatePlace(translator, left, true);
  const { id } = left.declarations[0];
  if (id.type !== "Identifier") return translator.unsupported(id);
  return (scope) => declare(translator, left.kind === "var" ? scope.base : scope, id.name);
}

/** A name comes again for each prototype that has it. */
function* keysOf({ classes }: Runtime, subject: Value): Iterable<string> {
  if (!(subject instanceof Thing) || subject instanceof List)
    for (const index of indexesOf(subject)) yield String(index);
  if (!(subject instanceof Thing)) return;
  const all = classes.named("Object").prototype;
  const next = (link: Thing): Value => {
    if (link instanceof List) return classes.named("Array").prototype;
    return link.proto instanceof Thing ? link.proto : isObject(link) && link !== all ? all : undefined;
  };
  for (let link: Value = subject; link instanceof Thing; link = next(link)) {
    for (const name of namesOf(link)) if (!isHidden(name)) yield name;
    // An empty list of names gives the loop no turn in which to go on to the next.
    if (link.names.length + lengthOf(link) === 0 && !link.proto) return;
  }
}

function* valuesOf(runtime: Runtime, subject: Value): Iterable<Value> {
  for (let index = 0; index < lengthOf(subject); index++) yield itemAt(subject, index);
  if (!(subject instanceof Thing) || subject instanceof List) return;
  for (const name of namesOf(subject))
    if (!isHidden(name)) yield valueIn(runtime, subject.own(name), subject);
}
