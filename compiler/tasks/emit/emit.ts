import generate from "@babel/generator";
import type * as t from "@babel/types";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { minify } from "terser";
import { InputError } from "../../../formats/input-error";
import { RESERVED_NAMES } from "../../analysis/builtins";
import { findFault } from "./check";
import { nameGlobals } from "./globals";
import { respell } from "./spelling";

interface Emitted {
  /** One line. */
  code: string;
  /** The author's "file:line" for a position in `code`. */
  placeAt(offset: number): string | undefined;
}

export async function emit(program: t.Program): Promise<Emitted> {
  respell(program);
  nameGlobals(program);
  const readable = generate(program, { sourceMaps: true, sourceFileName: "", comments: false });
  const { code = "", map } = await minify(readable.code, {
    ecma: 5,
    compress: false,
    mangle: { reserved: RESERVED_NAMES },
    format: { ascii_only: true, keep_numbers: true, wrap_func_args: false, inline_script: false },
    sourceMap: { content: JSON.stringify(readable.map) },
  });
  const places = new TraceMap(map as string);
  const placeAt = (offset: number): string | undefined => {
    const { source, line } = originalPositionFor(places, { line: 1, column: offset });
    return source ? `${source}:${line}` : undefined;
  };

  const fault = findFault(code);
  if (fault)
    throw new InputError(
      `${placeAt(fault.offset) ?? "The app"}: Espruino cannot run this: ${fault.problem}. Write it another way.`,
    );
  return { code, placeAt };
}
