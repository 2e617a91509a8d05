import type * as t from "@babel/types";
import { keptNameOf } from "../../syntax/kept";
import { localsOf, variablesIn } from "../../syntax/variables";

const KERNEL_NAME = /^\$[A-Z]$/;

/**
 * Gives the kept names back, and shortens the other top-level names. The console and code in Storage share
 * their scope, and use names such as `a` and `i` freely, so ours start with `$`.
 */
export function nameGlobals(program: t.Program): void {
  const mentions = new Map<string, t.Identifier[]>();
  for (const node of new Set(variablesIn(program))) {
    if (!mentions.has(node.name)) mentions.set(node.name, []);
    mentions.get(node.name)?.push(node);
  }
  const countOf = (name: string): number => mentions.get(name)?.length ?? 0;
  const declared = [...new Set(localsOf(program))].filter((name) => !KERNEL_NAME.test(name));
  let serial = 0;
  const shortName = (): string => {
    const name = `$${(serial++).toString(36)}`;
    return mentions.has(name) ? shortName() : name;
  };
  for (const name of declared.sort((a, b) => countOf(b) - countOf(a))) {
    const final = keptNameOf(name) ?? shortName();
    for (const node of mentions.get(name) ?? []) node.name = final;
  }
}
