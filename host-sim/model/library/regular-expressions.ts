import { toInt, typeName } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Fault, List, option, plain, Thing, type Value } from "../interpreter/values";
import { installClass } from "./install";
import { type Match, Matcher } from "./matcher";

export type { Match };

export function installRegularExpressions(runtime: Runtime): void {
  installClass(runtime, "RegExp", {
    construct(source, flags) {
      if (typeof plain(source) !== "string" || (flags !== undefined && typeof flags !== "string"))
        throw new Fault(`Expecting String as first argument, got ${typeName(source)}`, "TypeError");
      const pattern = runtime.classes.instanceOf("RegExp");
      pattern.put("source", plain(source));
      if (flags !== undefined) pattern.put("flags", flags);
      pattern.put("lastIndex", 0);
      return pattern;
    },
    methods: {
      exec(subject) {
        const [pattern, text] = [this as Thing, textOf(runtime, subject)];
        if (toInt(pattern.field("lastIndex")) > text.length) return undefined;
        const match = execute(runtime, pattern, text);
        return match ? matchList(match, text) : null;
      },
      test(subject) {
        return execute(runtime, this as Thing, textOf(runtime, subject)) !== undefined;
      },
    },
  });
}

export function isRegExp({ classes }: Runtime, value: Value): value is Thing {
  return value instanceof Thing && value.proto === classes.named("RegExp").prototype;
}

export function hasFlag(pattern: Thing, flag: string): boolean {
  return String(option(pattern, "flags") ?? "").includes(flag);
}

/** From the pattern's `lastIndex`, which it moves on. */
export function execute(runtime: Runtime, pattern: Thing, text: string): Match | undefined {
  const start = toInt(pattern.field("lastIndex"));
  if (start > text.length) return undefined;
  runtime.meter.charge("regExpRun");
  runtime.meter.charge("passedChar", text.length + start);
  const match = new Matcher(
    runtime,
    textOf(runtime, pattern.field("source")),
    text,
    hasFlag(pattern, "i"),
  ).search(start);
  pattern.put("lastIndex", match && hasFlag(pattern, "g") ? match.index + match.groups[0].length : 0);
  return match;
}

export function matchList({ index, groups }: Match, input: string): List {
  const list = new List(groups);
  list.put("index", index);
  list.put("input", input);
  return list;
}
