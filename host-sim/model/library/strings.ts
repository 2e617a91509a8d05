import { toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { convertToText, textOf, withinMemory } from "../interpreter/text";
import {
  Callable,
  Fault,
  isNumeric,
  List,
  MOST_ITEMS,
  OutOfMemory,
  type Thing,
  type Value,
} from "../interpreter/values";
import { installClass, type Members } from "./install";
import { execute, hasFlag, isRegExp, type Match, matchList } from "./regular-expressions";

type TextMethod = (text: string, ...args: Value[]) => Value;

export function installStrings(runtime: Runtime): void {
  const methods: Members = {};
  for (const [name, method] of Object.entries({
    ...cutting(runtime),
    ...searching(runtime),
    ...matching(runtime),
  })) {
    methods[name] = function (...args) {
      return method(textOf(runtime, this), ...args);
    };
  }
  installClass(runtime, "String", {
    construct: (...values) => (values.length > 0 ? convertToText(runtime, values[0]) : ""),
    statics: { fromCharCode: (...codes) => String.fromCharCode(...codes.map((code) => toInt(code) & 255)) },
    methods,
  });
}

function cutting(runtime: Runtime): Record<string, TextMethod> {
  const endAt = (end: Value): number | undefined => (end === undefined ? end : toInt(end));
  const padding = (text: string, length: Value, filler: Value): string => {
    if (toInt(length) > MOST_ITEMS) throw new OutOfMemory();
    return "".padEnd(toInt(length) - text.length, filler === undefined ? " " : textOf(runtime, filler));
  };
  return {
    charAt: (text, index) => text.charAt(toInt(index)),
    charCodeAt: (text, index) => text.charCodeAt(toInt(index)),
    slice: (text, start, end) => text.slice(toInt(start), endAt(end)),
    substring: (text, start, end) => text.substring(toInt(start), endAt(end)),
    substr: (text, start, length) => text.slice(toInt(start)).substring(0, endAt(length)),
    trim: (text) => text.replace(/^[ \t-\r]+|[ \t-\r]+$/g, ""),
    toLowerCase: (text) => text.replace(/[A-Z\xc0-\xd6\xd8-\xde]/g, (letter) => letter.toLowerCase()),
    toUpperCase: (text) => text.replace(/[a-z\xe0-\xf6\xf8-\xfe]/g, (letter) => letter.toUpperCase()),
    concat: (text, ...parts) =>
      withinMemory(text + parts.map((part) => (part === undefined ? "" : textOf(runtime, part))).join("")),
    padStart: (text, length, filler) => padding(text, length, filler) + text,
    padEnd: (text, length, filler) => text + padding(text, length, filler),
    repeat(text, times) {
      const length = text.length * toInt(times);
      if (toInt(times) < 0) throw new Fault("Invalid count value");
      if (length > MOST_ITEMS) throw new OutOfMemory();
      runtime.meter.charge("passedChar", (length * toInt(times)) / 2);
      return text.repeat(toInt(times));
    },
  };
}

function searching(runtime: Runtime): Record<string, TextMethod> {
  const { meter } = runtime;
  const indexOf = (text: string, sought: Value, from: Value): number => {
    const start = isNumeric(from) ? Math.max(0, toInt(from)) : 0;
    const found = start < text.length ? text.indexOf(textOf(runtime, sought), start) : -1;
    meter.charge("String searched", Math.max(0, (found < 0 ? text.length : found) - start));
    return found;
  };
  const holdsAt = (text: string, part: string, at: number): boolean =>
    at >= 0 && at <= text.length && text.startsWith(part, at);
  return {
    indexOf,
    includes: (text, sought, from) => indexOf(text, sought, from) >= 0,
    lastIndexOf(text, sought, from) {
      const found = text.lastIndexOf(textOf(runtime, sought), isNumeric(from) ? toInt(from) : Infinity);
      // It walks the string from its start for each position that it tries.
      meter.charge("triedPosition", text.length - found);
      meter.charge("passedChar", ((text.length - found) * (text.length + found)) / 2);
      return found;
    },
    startsWith: (text, start, at) => holdsAt(text, textOf(runtime, start), toInt(at)),
    endsWith(text, end, length) {
      const part = textOf(runtime, end);
      return holdsAt(text, part, (isNumeric(length) ? toInt(length) : text.length) - part.length);
    },
  };
}

function matching(runtime: Runtime): Record<string, TextMethod> {
  /** `split` does not step over an empty match, so there it finds the same one until the memory is full. */
  function* matches(pattern: Thing, text: string, all: boolean, emptyStep = 1): Iterable<Match> {
    pattern.put("lastIndex", 0);
    for (let match, count = 0; (match = execute(runtime, pattern, text)); count++) {
      if (count > MOST_ITEMS) throw new OutOfMemory();
      yield match;
      if (!all) return;
      pattern.put("lastIndex", match.index + (match.groups[0].length || emptyStep));
    }
    pattern.put("lastIndex", 0);
  }
  const replace = (text: string, sought: Value, replacement: Value, all: boolean): string => {
    if (!isRegExp(runtime, sought)) {
      // Here a function is not called, and a dollar means nothing.
      const [part, substitute] = [textOf(runtime, sought), textOf(runtime, replacement)];
      runtime.meter.charge("String searched", (text + part).indexOf(part));
      return (
        text &&
        withinMemory(all ? text.replaceAll(part, () => substitute) : text.replace(part, () => substitute))
      );
    }
    let [result, done] = ["", 0];
    for (const { index, groups } of matches(sought, text, all || hasFlag(sought, "g"))) {
      const substitute =
        replacement instanceof Callable
          ? textOf(runtime, runtime.callBack(replacement, undefined, [...groups, index, text]))
          : textOf(runtime, replacement).replace(/\$(.?)/gs, (_, mark: string) =>
              /[1-9]/.test(mark) && Number(mark) < groups.length ? groups[Number(mark)] : `$${mark || "\0"}`,
            );
      result = withinMemory(result + text.slice(done, index) + substitute);
      done = index + groups[0].length;
    }
    return result + text.slice(done);
  };
  return {
    replace: (text, sought, replacement) => replace(text, sought, replacement, false),
    replaceAll: (text, sought, replacement) => replace(text, sought, replacement, true),
    match(text, sought) {
      if (sought === undefined) return undefined;
      if (!isRegExp(runtime, sought)) {
        const part = textOf(runtime, sought);
        return text && text.includes(part)
          ? matchList({ index: text.indexOf(part), groups: [part] }, part)
          : null;
      }
      const found = [...matches(sought, text, hasFlag(sought, "g"))];
      if (hasFlag(sought, "g")) return new List(found.map(({ groups }) => groups[0]));
      return found[0] ? matchList(found[0], text) : null;
    },
    split(text, separator) {
      if (separator === undefined) return new List([text]);
      if (!isRegExp(runtime, separator)) return new List(text.split(textOf(runtime, separator)));
      const parts: string[] = [];
      let done = 0;
      for (const { index, groups } of matches(separator, text, true, 0)) {
        parts.push(text.slice(done, index));
        done = index + groups[0].length;
      }
      return new List([...parts, text.slice(done)]);
    },
  };
}
