/*
 * Cuts a flat function into segments: short pieces of code, each of which returns the activation that is to run next.
 * An activation is an object that stands for one call. Beside the call's variables (see activations.ts) it has
 *   n  the next segment          u  the caller's activation     h  the segment that catches an exception
 *   r  a result or an exception  k  what `new` has made         d  the depth of a recursion
 * `$drive` runs them in turn. So no call waits on the stack, and a job stops and goes on as quickly at any depth.
 */
import * as t from "@babel/types";
import { runsOnce } from "../../syntax/marks";
import { block, children, expression, flatBody, type Fn, ownNodes, statements } from "../../syntax/tree";
import { uniqueName } from "../../syntax/variables";
import { checkpoint } from "./checkpoints";
import { skippingCycles, turnsOf } from "./costs";
import { suspendingCall } from "./flatten";

/** The work to aim at. Going on to the next takes half as much again. */
export const SEGMENT_CYCLES = 65_000;
/** Making a callee's activation, beside its arguments. */
const ENTRY_CYCLES = 15_000;
/** Calling a segment from another, which takes a quarter of the way through `$drive`. */
const SHORTCUT_CYCLES = 8_000;

export interface Segment {
  name: string;
  code: t.Statement[];
  /** The segment that catches what this one throws, at its start. */
  handler?: Segment;
  /** It is one loop, with a checkpoint at the end of each turn. */
  isLoop?: boolean;
}

/** Where the ways out of some code lead. With no `next`, the function returns. */
interface Ways {
  next?: Segment;
  broken?: Segment;
  continued?: Segment;
  handler?: Segment;
}

/** A way from one segment to another. `path` is what has run before it. */
interface Jump {
  to: Segment;
  path: number;
  /** The value that leads through `$drive`. */
  node: t.SequenceExpression;
}

/** What a segment costs: reading all its text, and on top of that, running its longest path. */
interface Load {
  text: number;
  longest: number;
  jumps: Jump[];
}

export interface Cutting {
  suspends(node: t.Node): boolean;
  givesNothing(call: t.Node): boolean;
  /** Of the longest path through code that calls nothing which suspends. */
  cyclesOf(node: t.Node, owner: Fn): number;
}

/** `guard` limits a recursion, and `self` is the variable that holds the activation. The first segment is the entry. */
export function cutIntoSegments(
  fn: Fn,
  guard: t.Statement[],
  body: t.Statement[],
  self: string,
  cutting: Cutting,
): Segment[] {
  const { suspends } = cutting;
  const cyclesOf = (node: t.Node | null | undefined): number => (node ? cutting.cyclesOf(node, fn) : 0);
  const fillers = new Map<Segment, () => t.Statement[]>();
  const used = new Set<Segment>();
  const loads = new Map<Segment, Load>();
  /** Of the segment that is being filled. */
  let load: Load;

  /** It is filled only if something leads to it. */
  const later = (code: t.Statement[], ways: Ways): Segment => {
    const segment: Segment = { name: uniqueName("segment"), code: [], handler: ways.handler };
    fillers.set(segment, () => place(code, ways, 0));
    return segment;
  };
  const after = (code: t.Statement[], ways: Ways): Segment | undefined =>
    code.length ? later(code, ways) : ways.next;
  const nameOf = (segment: Segment | undefined): string =>
    segment ? used.add(segment) && segment.name : "0";

  const jump = (to: Segment | undefined, { handler }: Ways, path = load.longest): t.Statement[] => {
    if (!to) return statements`return ${self}.u;`;
    const catcher = to.handler === handler ? "" : `${self}.h = ${nameOf(to.handler)},`;
    const node = expression`${catcher} ${self}.n = ${nameOf(to)}, ${self}` as t.SequenceExpression;
    load.jumps.push({ to, path, node });
    return statements`return ${node};`;
  };

  /** Code that stays in one piece, with its jumps out of the piece rewritten. */
  const whole = (node: t.Statement, ways: Ways, isInLoop = false): t.Statement => {
    const inner = (body: t.Statement): t.Statement =>
      t.blockStatement(flatBody(body).map((each) => whole(each, ways, isInLoop || t.isLoop(node))));
    if (t.isReturnStatement(node))
      return t.inherits(
        block`return ${node.argument ? expression`${self}.u.r = ${node.argument}, ${self}.u` : `${self}.u`};`,
        node,
      );
    if (t.isBreakStatement(node) && !isInLoop) return block`${jump(ways.broken, ways)}`;
    if (t.isContinueStatement(node) && !isInLoop) return block`${jump(ways.continued, ways)}`;
    if (t.isForStatement(node)) node.body = inner(node.body);
    if (t.isIfStatement(node))
      [node.consequent, node.alternate] = [inner(node.consequent), node.alternate && inner(node.alternate)];
    if (t.isTryStatement(node) && node.handler)
      [node.block, node.handler.body] = [inner(node.block), inner(node.handler.body)] as t.BlockStatement[];
    return node;
  };
  const isShort = (...parts: (t.Node | null | undefined)[]): boolean =>
    parts
      .flatMap((part) => (part ? ownNodes(part) : []))
      .every((node) => !suspends(node) && (!t.isLoop(node) || turnsOf(node) !== undefined)) &&
    parts.reduce((sum, part) => sum + cyclesOf(part), 0) <= SEGMENT_CYCLES;

  const call = (statement: t.Statement, made: t.Node, rest: t.Statement[], ways: Ways): t.Statement[] => {
    const { expression: whole } = statement as t.ExpressionStatement;
    const target = t.isAssignmentExpression(whole) ? whole.left : undefined;
    const isNew = t.isNewExpression(made);
    // A last call hands its result straight to the caller. In a recursion that would hide the depth.
    const handsOver = target
      ? t.isReturnStatement(rest[0]) &&
        t.isIdentifier(target) &&
        t.isIdentifier(rest[0].argument, { name: target.name }) &&
        !isNew
      : !rest.length && !ways.next && cutting.givesNothing(made);
    if (handsOver && !guard.length && !ways.handler)
      return statements`return $callee = ${self}.u, ${target ? `${self}.u.r =` : ""} ${made}, $callee;`;
    const taking = target ? statements`${target} = ${isNew ? `$made(${self})` : `${self}.r`};` : [];
    const isLast = !target && !rest.length && ways.next && ways.next.handler === ways.handler;
    const next = nameOf(isLast ? ways.next : later([...taking, ...rest], ways));
    const keeping = !target ? "" : isNew ? `${self}.r = 0, ${self}.k =` : `${self}.r =`;
    return statements`return ${self}.n = ${next}, $callee = ${self}, ${keeping} ${made}, $callee;`;
  };

  const loop = (node: t.ForStatement, ways: Ways): Segment => {
    const { test, update } = node;
    const head = later([], ways);
    if (isShort(test, update, node.body)) {
      node.update = t.sequenceExpression([...(update ? [update] : []), checkpoint()]);
      fillers.set(head, () => {
        load.longest = Infinity;
        return [whole(node, ways), ...jump(ways.next, ways)];
      });
      return Object.assign(head, { isLoop: true });
    }
    const next = update ? later([t.expressionStatement(update)], { ...ways, next: head }) : head;
    const code = [...(test ? statements`if (!${test}) break;` : []), ...flatBody(node.body)];
    const inside = { ...ways, next, continued: next, broken: ways.next };
    fillers.set(head, () => place(code, inside, 0));
    return head;
  };

  /** As much of `code` as the segment has room for, and the way to the rest. `path` is what has run before it. */
  function place(code: t.Statement[], ways: Ways, path: number): t.Statement[] {
    const [node, ...rest] = code;
    if (!node) return jump(ways.next, ways, path);
    const made = suspendingCall(node, suspends);
    const isWhole =
      !made && (isShort(node) || !(t.isIfStatement(node) || t.isLoop(node) || t.isTryStatement(node)));
    const first = isWhole || made ? node : t.isIfStatement(node) ? node.test : undefined;
    const text = skippingCycles(first);
    const cycles = made
      ? children(made).reduce((sum, part) => sum + cyclesOf(part), ENTRY_CYCLES)
      : cyclesOf(first);
    const spent = path + Math.max(0, cycles - text);
    if (first && load.text > 0 && load.text + text + Math.max(load.longest, spent) > SEGMENT_CYCLES)
      return jump(later(code, ways), ways, path);
    Object.assign(load, { text: load.text + text, longest: Math.max(load.longest, spent) });

    if (made) return call(node, made, rest, ways);
    if (isWhole)
      return [whole(node, ways), ...(t.isCompletionStatement(node) ? [] : place(rest, ways, spent))];
    if (t.isIfStatement(node)) {
      const [yes, no] = [flatBody(node.consequent), flatBody(node.alternate)];
      const leaves = t.isCompletionStatement(yes.at(-1));
      const inside = leaves ? ways : { ...ways, next: after(rest, ways) };
      const taken = place(yes, inside, spent);
      return statements`if (${node.test}) ${taken} ${place(leaves ? [...no, ...rest] : no, inside, spent)}`;
    }
    const onward = { ...ways, next: after(rest, ways) };
    if (t.isForStatement(node))
      return runsOnce(node)
        ? place(flatBody(node.body), { ...onward, broken: onward.next }, spent)
        : jump(loop(node, onward), ways);
    const { block: tried, handler: clause } = node as t.TryStatement & { handler: t.CatchClause };
    const caught = statements`${self}.h = ${nameOf(ways.handler)}; ${clause.param as t.Identifier} = ${self}.r;`;
    const handler = later([...caught, ...flatBody(clause.body)], onward);
    return statements`${self}.h = ${nameOf(handler)}; ${place(flatBody(tried), { ...onward, handler }, spent)}`;
  }

  /** Has a segment call the next itself, where the two together are short enough. Returns the most that it then takes. */
  const totals = new Map<Segment, number>();
  const shorten = (segment: Segment): number => {
    if (totals.has(segment)) return totals.get(segment)!;
    // One that is met again on the way closes a loop.
    totals.set(segment, Infinity);
    const { text, longest, jumps } = loads.get(segment)!;
    const chains = jumps.map(({ to, path, node }) => {
      const chain = path + SHORTCUT_CYCLES + shorten(to);
      if (text + chain > SEGMENT_CYCLES) return 0;
      node.expressions.splice(-2, 2, expression`${to.name}(${self})`);
      return chain;
    });
    return totals.set(segment, text + Math.max(longest, ...chains)).get(segment)!;
  };

  nameOf(later([...guard, ...body], {}));
  for (const segment of used) {
    loads.set(segment, (load = { text: 0, longest: 0, jumps: [] }));
    segment.code = fillers.get(segment)!().flatMap(flatBody);
  }
  // A loop's way back is the one that is taken most often.
  [...used].reverse().forEach(shorten);
  return [...used];
}
