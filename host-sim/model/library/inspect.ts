/** Values as text: for `print`, for the console, and for `JSON.stringify`. */
import { itemsOf } from "../interpreter/iteration";
import { fieldOf } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import { convertToText, ownToString, textOf, withinMemory } from "../interpreter/text";
import {
  Accessor,
  Callable,
  isHidden,
  isNumeric,
  List,
  Pin,
  plain,
  Thing,
  Unknown,
  type Value,
} from "../interpreter/values";
import { ARRAY_BUFFER, View } from "../interpreter/views";

/** "print" is for people, "json" for programs, and "js" is JSON with no more quotes than JavaScript needs. */
type Style = "print" | "json" | "js";

/** What stands for a value that holds itself. */
const CYCLE = " ... ";
const FIELDS_ON_A_LINE = 4;
const ESCAPES: Record<string, string> = {
  "\n": "n",
  "\t": "t",
  "\b": "b",
  "\f": "f",
  "\r": "r",
  "\\": "\\",
  '"': '"',
};

export function inspect(runtime: Runtime, value: Value): string {
  return new Writer(runtime, "print", "  ").write(value);
}

export function printedLine(runtime: Runtime, values: readonly Value[]): string {
  return values
    .map(plain)
    .map((value) => (typeof value === "string" ? value : inspect(runtime, value)))
    .join(" ");
}

export function toJson(runtime: Runtime, value: Value, indent = "", style: Style = "json"): string {
  return new Writer(runtime, style, indent).write(value);
}

class Writer {
  private readonly within: Value[] = [];

  constructor(
    private readonly runtime: Runtime,
    private readonly style: Style,
    private readonly indent: string,
  ) {}

  write(item: Value, name?: string, asksToJson = this.style !== "print"): string {
    const { runtime, style, within } = this;
    const value = plain(item);
    if (style !== "print") runtime.meter.charge("jsonValue");
    if (typeof value === "string" || (value instanceof Pin && style === "json"))
      return this.quote(textOf(runtime, value));
    if (value === undefined || value instanceof Unknown) return style === "print" ? "undefined" : "null";
    if (value instanceof Callable && style === "json") return "undefined";
    if (typeof value === "number" && !Number.isFinite(value) && style === "json") return "null";
    if (value === null || isNumeric(value) || value instanceof Callable) return convertToText(runtime, value);
    if (within.includes(value)) return CYCLE;
    const toJSON =
      asksToJson && !(value instanceof List || value instanceof View) && fieldOf(runtime, value, "toJSON");
    if (toJSON instanceof Callable)
      return this.write(runtime.callBack(toJSON, value, [name]), undefined, false);
    within.push(value);
    const text =
      value instanceof View
        ? this.view(value)
        : value instanceof List
          ? this.list(value)
          : this.object(value);
    within.pop();
    return withinMemory(text);
  }

  private view(view: View): string {
    const items = itemsOf(view);
    const texts = items.map((item) => this.write(item));
    if (this.style !== "print")
      return this.indent
        ? `[${this.newLine()}${texts.map((text) => this.newLine() + text).join(", ")}${this.newLine(1)}]`
        : `[${texts}]`;
    if (!items.some((item) => item !== 0)) return `new ${view.kind.name}(${items.length})`;
    const isBuffer = view.kind === ARRAY_BUFFER;
    return `new ${isBuffer ? "Uint8Array" : view.kind.name}([${texts.join(", ")}])${isBuffer ? ".buffer" : ""}`;
  }

  private list(list: List): string {
    const items = itemsOf(list).map((item, index): [Value, string] => [
      item,
      this.write(item, String(index)),
    ]);
    // Only `print` shows an array's named fields, and only those of one with no items.
    return this.bracket("[]", this.indent && items.length === 0 ? this.fields(list) : items, Infinity);
  }

  private object(object: Thing): string {
    const { runtime } = this;
    const maker =
      this.style === "print" && object.proto instanceof Thing ? object.proto.own("constructor") : undefined;
    const { names, slots } = runtime.globals.object;
    const builtIn = maker instanceof Callable ? runtime.classes.nameOf(maker) : undefined;
    const name = builtIn ?? (maker === undefined ? undefined : names[slots.indexOf(maker)]);
    const label = name ? `${name}: ` : "";
    if (maker && ownToString(runtime, object)) return label + textOf(runtime, object);
    return label + this.bracket("{}", this.fields(object), FIELDS_ON_A_LINE);
  }

  private fields(object: Thing): [Value, string][] {
    const { style } = this;
    const isShown = (name: string): boolean => {
      const slot = object.own(name);
      if (isHidden(name) || slot instanceof Accessor) return false;
      return style === "print" || (slot !== undefined && !(slot instanceof Callable && style === "json"));
    };
    return object.names.filter(isShown).map((name) => {
      if (style !== "print") this.runtime.meter.charge("jsonField");
      const key = style === "js" && /^([a-z_$][\w$]*|\d+)$/i.test(name) ? name : this.quote(name);
      return [object.field(name), `${key}${this.indent ? ": " : ":"}${this.write(object.field(name), name)}`];
    });
  }

  /** `print` gives a line of its own to all but numbers, and indented JSON to everything. */
  private bracket([open, close]: string, entries: [Value, string][], mostOnALine: number): string {
    if (!this.indent) return open + entries.map(([, text]) => text).join() + close;
    let [wasLong, onThisLine] = [false, 0];
    const texts = entries.map(([value, text]) => {
      const isLong = this.style !== "print" || !(value === undefined || value === null || isNumeric(value));
      const breaks = ++onThisLine > mostOnALine || isLong || wasLong;
      [wasLong, onThisLine] = [isLong, breaks ? 0 : onThisLine];
      return breaks ? this.newLine() + text : text;
    });
    return `${open} ${texts.join(", ")}${wasLong ? this.newLine(1) : ""} ${close}`;
  }

  private newLine(outwards = 0): string {
    return `\n${this.indent.repeat(this.within.length - outwards)}`;
  }

  private quote(text: string): string {
    const escape = (char: string, at: number): string => {
      const code = char.charCodeAt(0);
      const hex = code.toString(16).toUpperCase().padStart(2, "0");
      if (ESCAPES[char]) return ESCAPES[char];
      if (this.style === "json") return `u00${hex}`;
      return char === "\v" ? "v" : code < 8 && !/[0-7]/.test(text[at + 1] ?? "") ? String(code) : `x${hex}`;
    };
    return `"${text.replace(/[^ !#-[\]-~]/g, (char, at: number) => `\\${escape(char, at)}`)}"`;
  }
}
