/*
 * The JavaScript that loads an app's machine code. The top level runs as plain JavaScript first. The kernel then calls
 * `$A`, which hands over the variables and typed arrays, and puts the compiled tasks into `$T`.
 */
import * as RECORD from "../../../firmware/runtime/compiled/descriptors";
import type { Generated } from "../generate";
import type { Wanted } from "../generate/image";
import type { Cells } from "../generate/variables";
import { type Cell, layoutOf } from "../infer/things";
import type { Type } from "../infer/type";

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
  /** The variables through which the console's functions go to machine code. */
  consoleEntries: string[];
  /** The name of a variable on the board. */
  nameOf(variable: string): string;
  sourceOf(wanted: Wanted): string;
}

export function loaderOf(
  { code, image, roomBytes, links }: Generated,
  { hasPinned, isCompiled, consoleEntries, nameOf, sourceOf }: Handover,
): string {
  const { entries, variables, sizeBytes } = code;
  const entry = (name: string, signature: string): string => `entry(${entries[name] | 1}, "${signature}")`;
  const when = (condition: unknown, text: () => string): string => (condition ? text() : "");
  const viewsAt = sizeBytes + roomBytes * [...(links.suspends >>> 0).toString(2)].filter(Number).length;
  const cells = image.cells.list;
  const wanted = image.wanted.map((each) =>
    "variable" in each
      ? `${entry("findName", "int(JsVar,JsVar)")}(global, "${nameOf(each.variable)}")`
      : `lock(${sourceOf(each)})`,
  );
  const accessors = cells.flatMap(({ name, hasAccessors, changes }, index) =>
    hasAccessors
      ? [`share("${nameOf(name)}", ${index}, ${changes ? index : cells.length + image.cells.fields.length});`]
      : [],
  );
  return `
    ${when(links.isCalled, () => "var $runCompiled, $imageAt;")} ${when(links.passesStops, () => "var $resumeCompiled;")}
    ${when(links.catches, () => "var $throwAgain;")}
    $A = function (meet, unpack) {
      var size = ${viewsAt}${when(hasPinned, () => ` + ${RECORD.VIEW_BYTES} * ($views.length + 1)`)};
      var image = E.toFlatString({ data: 0, count: size }), at = image && E.getAddressOf(image, true), lock, set;
      function entry(offset, signature) { return E.nativeCall(offset, signature, image); }
      ${when(
        accessors.length,
        () => `function share(name, index, target) {
        Object.defineProperty(global, name, { get: ${entry("getCell", "JsVar(int)")}.bind(null, index), set: set.bind(null, target) });
      }`,
      )}
      if (!at || at & 3) return "there is no stretch of " + size + " free bytes for the compiled tasks.";
      unpack(at);
      meet(at + ${entries.meetKernel | 1});
      if (!${entry("findKinds", "bool(JsVar,JsVar)")}(true, 0.5)${when("findLengths" in entries, () => ` || !${entry("findLengths", "bool(JsVar,JsVar,int)")}([0, 0, 0], new Uint8Array(3), 3)`)}) return "the firmware stores values in a way that compiled tasks do not know.";
      lock = ${entry("lock", "int(JsVar)")};
      lock(image);
      ${when(links.suspends, () => `for (size = ${sizeBytes}; size < ${viewsAt}; size += ${roomBytes}) ${entry("addRoom", "void(int,int)")}(at + size, ${roomBytes});`)}
      ${when("stackLimit" in variables, () => `poke32(at + ${variables.stackLimit}, process.memory(false).stackEndAddress + ${SPARE_STACK_BYTES});`)}
      ${when(links.isCalled, () => `$runCompiled = ${entry("runForInterpreter", "JsVar(int,JsVar,int)")}; $imageAt = at;`)}
      ${when(links.passesStops, () => `$resumeCompiled = ${entry("resume", "JsVar(int,int)")};`)}
      ${when(links.catches, () => `$throwAgain = ${entry("throwAgain", "void()")};`)}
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
          size += ${RECORD.VIEW_BYTES};
        });
        $views = 0;`,
      )}
      ${when(cells.length, () => `set = ${entry("setCell", "void(int,JsVar,int)")}; ${handoverOf(image.cells)}`)}
      ${accessors.join("\n")}
      ${isCompiled.map((is, task) => when(is, () => `$T[${task}] = ${entry(`start${task}`, "void(int)")};`)).join("\n")}
      ${consoleEntries.map((name, at) => `${name} = ${entry(`start${isCompiled.length + at}`, "void(int)")};`).join("\n")}
      $A = at + ${variables.place};
    };`;
}

/** Copies the variables into their cells, and all that they lead to into records. */
function handoverOf({ list, fields, layouts }: Cells): string {
  const layoutNumber = (type: Type): number => layouts.indexOf(layoutOf(type)!) + 1;
  const values = list.map(({ name, type }) =>
    layoutNumber(type) ? `record(${name}, ${layoutNumber(type)})` : name,
  );
  // A field's name, or 0 for the items; its row; its offset; its own layout; and whether it has a way to say undefined.
  const describe = ([name, cell]: [string, Cell]): unknown[] => [
    name || 0,
    list.length + fields.indexOf(cell),
    cell.offset,
    layoutNumber(cell.type),
    Number(cell.form === "tagged"),
  ];
  const table = layouts.map(({ isList, bytes, cells }) => [
    Number(isList),
    bytes,
    [...cells].filter(([, cell]) => fields.includes(cell)).map(describe),
  ]);
  const records = `
    var layouts = ${JSON.stringify(table)}, made = {}, waiting = [];
    function record(value, number) {
      var key = value && lock(value), layout = layouts[number - 1], count, bytes, start;
      if (key && !made[key]) {
        count = layout[0] ? value.length : 1;
        bytes = E.toFlatString({ data: 0, count: ${RECORD.FIELDS} + count * layout[1] });
        if (!lock(bytes)) throw "no room";
        made[key] = start = E.getAddressOf(bytes, true);
        poke32(start, [start + ${RECORD.FIELDS}, count, key, count]);
        waiting.push([value, layout, start]);
      }
      return key ? made[key] : 0;
    }
    function put(cell, value, address) {
      if (cell[3] || cell[4] || value !== undefined) set(cell[1], cell[3] ? record(value, cell[3]) : value, address);
    }
    function fill(value, layout, start) {
      layout[2].forEach(function (cell) {
        if (!layout[0]) put(cell, value[cell[0]], start + cell[2]);
        else for (var i = 0; i < value.length; i++) put(cell, value[i], start + ${RECORD.FIELDS} + i * layout[1]);
      });
    }`;
  return `${layouts.length > 0 ? records : ""}
    try {
      [${values.join()}].forEach(function (value, index) { if (value !== undefined) set(index, value); });
      ${layouts.length > 0 ? "while (waiting.length) fill.apply(null, waiting.pop()); made = layouts = 0;" : ""}
    } catch (error) {
      return "compiled code cannot take over the app's data: " + error;
    }`;
}
