/* Lets interpreted code call the routines that compiled tasks use, in place of the library's slow mends of `Math`. */
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import { imageOfFunctions } from "../../numeric/routines/image";
import { statements } from "../../syntax/tree";

/** The rest of the library's `Math` takes the interpreter only a statement or two. */
const NATIVE = /^\$Math_(sqrt|cbrt|pow|a?(?:sin|cos|tan)h?|atan2|expm1|log(?:1p|2|10)|fround)$/;
/** The interpreter holds a literal whole while it reads it. */
const PIECE_BYTES = 768;

const nameOf = (node: t.Node): string | undefined =>
  t.isFunctionDeclaration(node) ? NATIVE.exec(node.id!.name)?.[1] : undefined;

/** Before the program's time is estimated: makes each such function a plain call, which costs about what its routine will. */
export function standInForMaths(program: t.Program): void {
  for (const fn of program.body.filter(nameOf) as t.FunctionDeclaration[])
    fn.body = t.blockStatement(
      statements`return Math.${nameOf(fn)!}(${fn.params.map((each) => (each as t.Identifier).name).join()});`,
    );
}

/** Replaces those that are still used, and returns the bytes of their machine code. The declarations must stand first. */
export function linkMaths(program: t.Program, boardIds: readonly string[]): number {
  const functions = program.body.filter(nameOf) as t.FunctionDeclaration[];
  if (functions.length === 0) return 0;
  const names = functions.map(({ id }) => id!.name);
  const code = imageOfFunctions(functions.map((fn) => ({ name: nameOf(fn)!, count: fn.params.length })));
  const pieces = Array.from({ length: Math.ceil(code.bytes.length / PIECE_BYTES) }, (_, piece) => {
    const bytes = Buffer.from(code.bytes.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES));
    return `poke8(E.getAddressOf(image, true) + ${piece * PIECE_BYTES}, atob("${bytes.toString("base64")}"));`;
  });
  const bindings = functions.map((fn, index) => {
    const signature = `double(${fn.params.map(() => "double")})`;
    return `${names[index]} = E.nativeCall(${code.entries[nameOf(fn)!] | 1}, "${signature}", image);`;
  });
  // On another board the kernel says so and does not start, which a crash in the app's top level would prevent.
  const isOtherBoard =
    boardIds.map((id) => `process.env.BOARD !== ${JSON.stringify(id)}`).join(" && ") || "false";
  const [variables, ...loader] = parse(`
    var ${names};
    (function (image) {
      if (${isOtherBoard}) return ${names.join(" = ")} = Math.abs;
      ${pieces.join("")}${bindings.join("")}
    })(E.toFlatString({ data: 0, count: ${code.sizeBytes} }));`).program.body;
  for (const node of [variables, ...loader]) t.traverseFast(node, (each) => void (each.loc = null));
  const rest = program.body.filter((node) => !nameOf(node));
  program.body = [
    variables,
    ...rest.filter((node) => t.isDeclaration(node)),
    ...loader,
    ...rest.filter((node) => !t.isDeclaration(node)),
  ];
  return code.sizeBytes;
}
