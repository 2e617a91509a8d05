import { type Token, tokenizer, tokTypes } from "acorn";
import { toInt } from "../interpreter/convert";
import { readLiteral } from "../interpreter/numbers";
import type { Runtime } from "../interpreter/runtime";
import { asBytes, textOf } from "../interpreter/text";
import { Fault, isNumeric, List, Thing, type Value } from "../interpreter/values";
import { toJson } from "./inspect";
import { installClass } from "./install";

const MOST_INDENT = 10;
const CONSTANTS: Record<string, Value> = { true: true, false: false, null: null };

export function installJson(runtime: Runtime): void {
  installClass(runtime, "JSON", {
    statics: {
      parse: (text) => parseJson(textOf(runtime, text)),
      // The board ignores a replacer.
      stringify(value, _replacer, space) {
        if (value === undefined) return "null";
        const indent = isNumeric(space)
          ? "".padEnd(Math.min(toInt(space), MOST_INDENT))
          : textOf(runtime, space ?? "");
        return toJson(runtime, value, indent.slice(0, MOST_INDENT));
      },
    },
  });
  installClass(runtime, "E", { statics: { toJS: (value) => toJson(runtime, value, "", "js") } });
}

/**
 * The board reads JSON with its JavaScript lexer. So it takes comments, single quotes and a last comma, and
 * ignores what follows the first value.
 */
export function parseJson(text: string, takesBareKeys = false): Value {
  const tokens = tokenizer(text, { ecmaVersion: 5 });
  const refuse = (message: string): never => {
    throw new Fault(message, "SyntaxError");
  };
  let next: (Token & { value?: unknown }) | undefined;
  const peek = (): Token & { value?: unknown } => {
    try {
      return (next ??= tokens.getToken());
    } catch (error) {
      return refuse((error as Error).message);
    }
  };
  const take = (): string => {
    const { start, end } = peek();
    next = undefined;
    return text.slice(start, end);
  };
  const takes = (mark: string): boolean => text.slice(peek().start, peek().end) === mark && Boolean(take());
  const expect = (mark: string): boolean =>
    takes(mark) || refuse(`Got ${take() || "EOF"} expected '${mark}'`);
  const untilClosing = (mark: string, readEntry: () => void): void => {
    while (!takes(mark)) {
      readEntry();
      if (takes(mark)) return;
      expect(",");
    }
  };
  const readValue = (): Value => {
    const { type, value } = peek();
    const word = take();
    if (type === tokTypes.string) return asBytes(value as string);
    if (type === tokTypes.num) return readLiteral(word);
    if (Object.hasOwn(CONSTANTS, word)) return CONSTANTS[word];
    if (word === "-") return peek().type === tokTypes.num ? 0 - readLiteral(take()) : undefined;
    if (word !== "[" && word !== "{") return refuse(`Expecting valid value, got ${word || "EOF"}`);
    const whole = word === "[" ? new List() : new Thing();
    untilClosing(word === "[" ? "]" : "}", () => {
      if (whole instanceof List) return void whole.items.push(readValue());
      const isQuoted = peek().type === tokTypes.string;
      if (!isQuoted && !takesBareKeys) refuse(`Got ${take() || "EOF"} expected STRING`);
      const key = isQuoted ? (readValue() as string) : take();
      expect(":");
      whole.put(key, readValue());
    });
    return whole;
  };
  return readValue();
}
