/*
 * Makes a function resumable. The function itself only gains a `try`, whose handler saves its place and its locals
 * as the stop passes through. All the code for getting back in is in a resumer, which runs only after a suspension:
 * it takes the place as `at`, skips to it, sets `at` to 0, and from there runs as the function would have.
 */
import * as t from "@babel/types";
import { takeArguments } from "./arguments";
import { checkpoint, isChecked, isCheckpoint, loopTest } from "./checkpoints";
import {
  block,
  expression,
  flatBody,
  type Fn,
  functionsIn,
  isFn,
  ownNodes,
  rewriteOwn,
  statements,
} from "../../syntax/tree";
import { changeCode, localsOf, newLocal, uniqueName, variablesIn } from "../../syntax/variables";
import { mark } from "../../syntax/marks";
import { suspendingCall } from "./flatten";

/**
 * `fn` must be flat. `locals` are the names of all functions' variables.
 * Returns the resumer, if it can stand at the top level.
 */
export function makeResumable(
  fn: Fn,
  suspends: (node: t.Node) => boolean,
  locals: Set<string>,
): t.Statement[] {
  const callOf = (node: t.Node): t.Node | undefined => suspendingCall(node, suspends);
  const sites = ownNodes(fn.body).filter((node) => isCheckpoint(node) || isChecked(node) || callOf(node));
  const numberOf = (node: t.Node): number => sites.indexOf(node) + 1;
  const lastIn = (node: t.Node): number => Math.max(0, ...ownNodes(node).map(numberOf));

  // A checkpoint tells $S its number. A call leaves its own in a variable, unless it is the only one.
  const calls = sites.filter(callOf);
  const entry = takeArguments(fn);
  const saved = localsOf(fn);
  const place = calls.length > 1 ? newLocal(fn, "place") : String(calls.length && numberOf(calls[0]));
  const at = uniqueName("at");

  const numbered = (node: t.Statement): t.Statement => {
    if (isCheckpoint(node)) return t.expressionStatement(checkpoint(numberOf(node)));
    if (isChecked(node))
      return mark(Object.assign(node, { test: loopTest(node, numberOf(node)) }), { isChecked: false });
    const { expression: call } = node as t.ExpressionStatement;
    return calls.length > 1 ? t.expressionStatement(expression`${place} = ${numberOf(node)}, ${call}`) : node;
  };

  /** `isFirst` says that no place to go on from lies before it, so that its start never runs and is left out. */
  const reenterAll = (body: t.Statement | null | undefined, isFirst: boolean): t.BlockStatement => {
    const code = flatBody(body);
    const last = code.findLastIndex(lastIn);
    if (isFirst && last < 0) return t.blockStatement([]);
    const out: t.Statement[] = [];
    let skipped: t.Statement[] = [];
    code.slice(0, last + 1).forEach((node, index) => {
      if (!lastIn(node)) return void skipped.push(t.cloneNode(node));
      const entered = reenter(node, isFirst && out.length === 0);
      if (skipped.length && !(isFirst && out.length === 0)) out.push(...statements`if (!${at}) ${skipped}`);
      skipped = [];
      out.push(...(index < last ? statements`if (${at} <= ${lastIn(node)}) ${entered}` : entered));
    });
    return t.blockStatement([...out, ...code.slice(last + 1).map((node) => t.cloneNode(node))]);
  };

  /** For a statement that is reached with `at` either 0 or one of its own sites. */
  const reenter = (node: t.Statement, isFirst: boolean): t.Statement[] => {
    if (isCheckpoint(node)) return statements`${at} = 0; ${checkpoint(numberOf(node))};`;
    if (t.isIfStatement(node)) {
      const isTaken = expression`${at} <= ${lastIn(node.consequent)}`;
      const test = isFirst ? isTaken : expression`${at} ? ${isTaken} : ${t.cloneNode(node.test)}`;
      const [yes, no] = [node.consequent, node.alternate].map((branch) => reenterAll(branch, isFirst));
      return [t.ifStatement(test, yes, node.alternate && no)];
    }
    if (t.isTryStatement(node))
      return [t.tryStatement(reenterAll(node.block, isFirst), node.handler && t.cloneNode(node.handler))];
    if (t.isForStatement(node)) {
      const loop = t.cloneNode(node);
      if (isChecked(node)) loop.test = loopTest(loop, numberOf(node));
      mark(loop, { isChecked: false });
      if (!lastIn(node.body)) return statements`${at} = 0; ${loop}`;
      loop.test &&= expression`${at} || ${loop.test}`;
      loop.body = reenterAll(node.body, false);
      return isChecked(node) ? statements`if (${at} === ${numberOf(node)}) ${at} = 0; ${loop}` : [loop];
    }
    const call = t.cloneNode((node as t.ExpressionStatement).expression);
    const result = `$V(${t.isNewExpression(callOf(node)) ? "true" : ""})`;
    const take = t.isAssignmentExpression(call) ? `${(call.left as t.Identifier).name} = ${result}` : result;
    if (isFirst) return statements`${at} = 0, ${take};`;
    return statements`if (${at}) ${at} = 0, ${take}; else ${calls.length > 1 ? `${place} = ${numberOf(node)},` : ""} ${call};`;
  };

  const standsAlone = sharesNoVariable(fn, locals);
  const state = [place, ...(standsAlone ? saved : [])].join();
  const saving = (code: t.Statement, resumer: t.Expression): t.Statement[] => {
    const stop = uniqueName("stop");
    return statements`try { ${code} } catch (${stop}) { if ($K) $K = [$K, ${resumer}, this, [${state}]]; throw ${stop}; }`;
  };

  let outside: t.Statement[] = [];
  changeCode(fn, (code) => {
    const hot = t.blockStatement(code);
    const resumer = saving(reenterAll(hot, true), expression`$Y`);
    rewriteOwn(hot, (node) => (sites.includes(node) ? numbered(node as t.Statement) : undefined));
    if (!standsAlone) return [...entry, ...saving(hot, expression`function (${at}) { ${resumer} }`)];
    const name = uniqueName("resumer");
    outside = statements`function ${name}(${[at, ...saved].join()}) { ${calls.length > 1 ? `var ${place};` : ""} ${block`${resumer}`} }`;
    return [...entry, ...saving(hot, t.identifier(name))];
  });
  return outside;
}

/** A variable that is shared with a closure cannot be copied out. Such a function's resumer is a closure too. */
function sharesNoVariable(fn: Fn, locals: Set<string>): boolean {
  const own = new Set(localsOf(fn));
  const inside = new Set(functionsIn(fn).flatMap(localsOf));
  const captured = ownNodes(fn.body)
    .filter(isFn)
    .flatMap((inner) => variablesIn(inner.body));
  const usesOuter = variablesIn(fn.body).some(({ name }) => locals.has(name) && !inside.has(name));
  return !usesOuter && !captured.some(({ name }) => own.has(name));
}
