/** JSON as people write it: with comments, trailing commas and a title above. */
import { type Node, type ParseError, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import type { ZodType } from "zod";
import { InputError } from "../input-error";
import { validate } from "./validate";
import { MEGABYTE, quoted, readText } from "./text";

const MAX_JSON_BYTES = 32 * MEGABYTE;
const SYNTAX = { allowTrailingComma: true };

export function readJson<Value>(file: string, what: string, schema: ZodType<Value>): Value {
  const subject = `The ${what} ${file}`;
  return validate(parseJson(readText(file, what, MAX_JSON_BYTES), subject), schema, subject);
}

function parseJson(original: string, subject: string): unknown {
  if (original.trim() === "") throw new InputError(`${subject} is empty. Check the path, or write it again.`);
  const text = blankPreamble(original);
  const fault = (offset: number, problem: string): InputError =>
    new InputError(`${subject}, line ${text.slice(0, offset).split("\n").length}: ${problem}`);
  try {
    // Left alone, the parser would go on through the whole of a wrong file.
    const onError = (error: ParseError["error"], offset: number, length: number): never => {
      throw fault(offset, describeSyntax({ error, offset, length }, text));
    };
    visit(text, { onError }, SYNTAX);
    return valueOf(parseTree(text, [], SYNTAX) as Node, fault);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`${subject} nests its brackets too deeply. Check that it is the right file.`);
  }
}

/** Empties the lines above the opening bracket, and `#` and `%` lines anywhere. Line numbers stay. */
function blankPreamble(text: string): string {
  const lines = text.split("\n").map((line) => (/^\s*(#|%|```)/.test(line) ? "" : line));
  const first = lines.findIndex((line) =>
    /^\s*(\{|\[\s*($|[[{"\]]|[-\d.]+\s*[,\]])|\/\*|"[^"]*"\s*:)/.test(line),
  );
  return (
    lines
      .fill("", 0, Math.max(first, 0))
      // Indentation copied from a web page is made of no-break spaces.
      .map((line) => line.replace(/^\s+/, ""))
      .join("\n")
  );
}

function describeSyntax({ error, offset, length }: ParseError, text: string): string {
  if (offset >= text.trimEnd().length)
    return "it ends too early. Close its brackets, or copy it again whole.";
  const found = quoted(text.slice(offset, offset + Math.max(length, 1)));
  switch (printParseErrorCode(error)) {
    case "CommaExpected":
      return `a comma is missing before ${found}. Add it.`;
    case "ColonExpected":
      return `a colon is missing before ${found}. Add it.`;
    case "PropertyNameExpected":
      return `${found} stands where a key should. Put keys in double quotes, and write decimals with a point.`;
    case "ValueExpected":
      return `a value is missing before ${found}. Add it.`;
    case "EndOfFileExpected":
      return `${found} follows the end of the JSON. Remove it, or match the brackets.`;
    case "InvalidEscapeCharacter":
      return `${found} has a lone backslash. Double it.`;
    default:
      return `${found} is not JSON. Put text in straight double quotes, and write numbers like 0.25 or 84e6.`;
  }
}

/** JSON.parse would keep the last of two equal keys and say nothing. */
function valueOf(node: Node, fault: (offset: number, problem: string) => InputError): unknown {
  const children = node.children ?? [];
  if (node.type === "array") return children.map((child) => valueOf(child, fault));
  if (node.type !== "object") return node.value;
  const entries = new Map<string, unknown>();
  for (const [key, value] of children.map((property) => property.children as [Node, Node])) {
    if (entries.has(key.value))
      throw fault(key.offset, `the key ${quoted(key.value)} comes twice. Keep one.`);
    entries.set(key.value, valueOf(value, fault));
  }
  return Object.fromEntries(entries);
}
