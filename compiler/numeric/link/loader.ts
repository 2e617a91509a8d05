/*
 * The JavaScript that loads an app's machine code. The top level runs as plain JavaScript first. The kernel then calls
 * `$A`, which hands over the variables and typed arrays, and puts the compiled tasks into `$T`.
 */
import type { Generated } from "../generate";
import { VIEW } from "../generate/forms";
import type { Wanted } from "../generate/image";

/** The interpreter holds a literal whole while it reads it. */
const PIECE_BYTES = 768;
/** What recursion leaves of the stack, for interrupts, a built-in's work and the throw. */
const SPARE_STACK_BYTES = 2048;

/** Until `$A` has run, it lists each pinned typed array, and each flat string that has to be locked. */
export const PINNING = `
var $views = [];

function $listView(view) {
  if ($views) $views.push(view);
  return view;
}

// A short typed array of the firmware's own is not in one piece.
function $newPinned(Kind, size, source) {
  var isLength = typeof source !== "object", count = isLength ? source | 0 : source.length;
  var bytes = $views && count > 0 && E.toFlatString({ data: 0, count: count * size }), made;
  if (!bytes) return $listView(new Kind(source));
  made = E.toArrayBuffer($listView(bytes));
  if (Kind !== ArrayBuffer) made = new Kind(made);
  if (!isLength) made.set(source);
  return $listView(made);
}`;

export interface Handover {
  hasPinned: boolean;
  /** For each task: whether its function is compiled. */
  isCompiled: boolean[];
  /** The name of a variable on the board. */
  nameOf(variable: string): string;
  sourceOf(wanted: Wanted): string;
}

export function loaderOf(
  { code, image, roomBytes, links }: Generated,
  { hasPinned, isCompiled, nameOf, sourceOf }: Handover,
): string {
  const { entries, variables, bytes, sizeBytes } = code;
  const entry = (name: string, signature: string): string => `entry(${entries[name] | 1}, "${signature}")`;
  const when = (condition: unknown, text: () => string): string => (condition ? text() : "");
  const viewsAt = sizeBytes + roomBytes * [...(links.suspends >>> 0).toString(2)].filter(Number).length;
  const pieces = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, piece) => {
    const start = piece * PIECE_BYTES;
    return `poke8(at + ${start}, atob("${Buffer.from(bytes.subarray(start, start + PIECE_BYTES)).toString("base64")}"));`;
  });
  const cells = image.cells.list;
  const wanted = image.wanted.map((each) =>
    "variable" in each
      ? `${entry("findName", "int(JsVar,JsVar)")}(global, "${nameOf(each.variable)}")`
      : `lock(${sourceOf(each)})`,
  );
  const accessors = cells.flatMap(({ name, hasAccessors, changes }, index) =>
    hasAccessors ? [`share("${nameOf(name)}", ${index}, ${changes ? index : cells.length});`] : [],
  );
  return `
    ${when(links.isCalled, () => "var $runCompiled, $imageAt;")} ${when(links.passesStops, () => "var $resumeCompiled;")}
    $A = function (meet) {
      var size = ${viewsAt}${when(hasPinned, () => ` + ${VIEW.BYTES} * ($views.length + 1)`)};
      var image = E.toFlatString({ data: 0, count: size }), at = image && E.getAddressOf(image, true), lock, set;
      function entry(offset, signature) { return E.nativeCall(offset, signature, image); }
      ${when(
        accessors.length,
        () => `function share(name, index, target) {
        Object.defineProperty(global, name, { get: ${entry("getCell", "JsVar(int)")}.bind(null, index), set: set.bind(null, target) });
      }`,
      )}
      if (!at || at & 3) return "there is no stretch of " + size + " free bytes for the compiled tasks.";
      ${pieces.join("\n")}
      meet(at + ${entries.meetKernel | 1});
      if (!${entry("findKinds", "bool(JsVar,JsVar)")}(true, 0.5)) return "the firmware stores values in a way that compiled tasks do not know.";
      lock = ${entry("lock", "int(JsVar)")};
      lock(image);
      ${when(links.suspends, () => `for (size = ${sizeBytes}; size < ${viewsAt}; size += ${roomBytes}) ${entry("addRoom", "void(int,int)")}(at + size, ${roomBytes});`)}
      ${when("stackLimit" in variables, () => `poke32(at + ${variables.stackLimit}, ${entry("stackPointer", "int()")}() - process.memory(false).stackFree + ${SPARE_STACK_BYTES});`)}
      ${when(links.isCalled, () => `$runCompiled = ${entry("runForInterpreter", "JsVar(int,JsVar,int)")}; $imageAt = at;`)}
      ${when(links.passesStops, () => `$resumeCompiled = ${entry("resume", "JsVar(int,int)")};`)}
      ${when(wanted.length, () => `poke32(at + ${variables.constants}, [${wanted.join()}]);`)}
      ${when(
        hasPinned,
        () => `
        size = at + ${viewsAt};
        ${when("views" in variables, () => `poke32(at + ${variables.views}, size);`)}
        $views.forEach(function (view) {
          var held = lock(view), buffer = view.buffer, start = buffer && E.getAddressOf(buffer, true) + view.byteOffset;
          var length = view.length || view.byteLength;
          if (!buffer || length && (start < 65536 || start % Math.min(4, view.byteLength / length) || view.byteOffset + view.byteLength > buffer.length)) return;
          poke32(size, [start, length, held]);
          size += ${VIEW.BYTES};
        });
        $views = 0;`,
      )}
      ${when(
        cells.length,
        () => `
        set = ${entry("setCell", "void(int,JsVar)")};
        try {
          [${cells.map(({ name }) => name).join()}].forEach(function (value, index) { if (value !== undefined) set(size = index, value); });
        } catch (error) {
          return "compiled code cannot take over the variable number " + size + ".";
        }`,
      )}
      ${accessors.join("\n")}
      ${isCompiled.map((is, task) => when(is, () => `$T[${task}] = ${entry(`start${task}`, "void(int)")};`)).join("\n")}
      $A = at + ${variables.place};
    };`;
}
