import { isTruthy, lengthOf, toInt, typeName } from "../interpreter/convert";
import { indexesOf, itemAt } from "../interpreter/iteration";
import { writeItem } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import {
  Bytes,
  Fault,
  isNumeric,
  List,
  MOST_ITEMS,
  objectOf,
  option,
  plain,
  type Value,
} from "../interpreter/values";
import { ARRAY_BUFFER, View, VIEW_KINDS, type ViewKind } from "../interpreter/views";
import { installClass, builtIn, type Members } from "./install";
import { listMethods, visit } from "./lists";

export function installTypedArrays(runtime: Runtime): void {
  installClass(runtime, "ArrayBuffer", {
    construct: (length) => View.ofLength(ARRAY_BUFFER, toInt(length)),
    methods: {
      get byteLength() {
        return lengthOf(this as unknown as View);
      },
    },
  });
  for (const kind of VIEW_KINDS) {
    runtime.classes.named(kind.name).maker.code = builtIn("new typed array", (source, byteOffset, length) => {
      const view = makeView(kind, source, toInt(byteOffset), toInt(length));
      // A view of a buffer costs the same at any size.
      if (view.buffer !== source) runtime.meter.charge("allocatedByte", view.bytes.data.length);
      if (view.buffer !== source) runtime.meter.charge("copiedByIndex", lengthOf(source));
      return view;
    }).code;
  }
  installClass(runtime, "ArrayBufferView", { methods: listMethods(runtime) });
  installClass(runtime, "ArrayBufferView", { methods: viewMethods(runtime) });
  installDataView(runtime);
}

function makeView(kind: ViewKind, source: Value, byteOffset: number, length: number): View {
  if (byteOffset < 0 || byteOffset > MOST_ITEMS) throw new Fault("byteOffset too large (or negative)");
  if (source instanceof View && source.kind === ARRAY_BUFFER) {
    const rest = Math.max(0, Math.floor((source.length - byteOffset) / kind.size));
    return new View(kind, source.bytes, length & MOST_ITEMS || rest, byteOffset, source);
  }
  if (isNumeric(source)) return View.ofLength(kind, toInt(source));
  if (!(source instanceof List || source instanceof View))
    throw new Fault(`Unsupported first argument of type ${typeName(source)}`);
  const view = View.ofLength(kind, lengthOf(source));
  for (const index of indexesOf(source)) writeItem(view, index, itemAt(source, index));
  return view;
}

function viewMethods(runtime: Runtime): Members {
  return {
    get buffer() {
      return (this as View).buffer;
    },
    get byteOffset() {
      return (this as View).byteOffset;
    },
    get byteLength() {
      return (this as View).length * (this as View).kind.size;
    },
    map(action, self) {
      const results = View.ofLength((this as View).kind, lengthOf(this));
      for (const { index, result } of visit(runtime, this, action, self))
        if (result !== undefined) writeItem(results, index, result);
      return results;
    },
    subarray(from, to) {
      const { kind, length, byteOffset, buffer } = this as View;
      const [start, end] = [toInt(from), isNumeric(to) ? toInt(to) : length].map((at) =>
        at < 0 ? at + length : at,
      );
      if (start >= Math.max(0, end)) return View.ofLength(kind, 0);
      return makeView(kind, buffer, byteOffset + start * kind.size, end - start);
    },
    set(items, at) {
      const [target, source, start] = [this as View, plain(items), toInt(at)];
      if (!(typeof source === "string" || source instanceof List || source instanceof View))
        throw new Fault(`First argument must be Array, not ${typeName(source)}`);
      const count = Math.max(0, Math.min(lengthOf(source), target.length - start));
      // Where the copy would run over its own source, the board goes backwards, and finds each item anew.
      const isBackwards =
        source instanceof View &&
        source.bytes === target.bytes &&
        source.byteOffset <= target.byteOffset + start * target.kind.size;
      runtime.meter.charge(
        isBackwards ? "copiedByIndex" : target.kind.isFloat ? "copiedFloat" : "copiedInteger",
        count,
      );
      if (source instanceof List) runtime.meter.charge("copiedFromArray", count);
      for (let step = 0; step < count; step++) {
        const index = isBackwards ? count - 1 - step : step;
        writeItem(
          target,
          start + index,
          typeof source === "string" ? source.charCodeAt(index) : itemAt(source, index),
        );
      }
    },
  };
}

function installDataView(runtime: Runtime): void {
  const methods: Members = {};
  for (const kind of VIEW_KINDS.filter(({ name }) => !/24|Clamped/.test(name))) {
    const bytesAt = (self: Value, offset: Value): Buffer => {
      const start = toInt(offset) + toInt(option(self, "byteOffset"));
      if (start < 0 || start > MOST_ITEMS) throw new Fault("byteOffset too large (or negative)");
      return (option(self, "buffer") as View).bytes.data.subarray(start, start + kind.size);
    };
    const type = kind.name.replace("Array", "");
    methods[`get${type}`] = function (offset, isLittleEndian) {
      const bytes = Buffer.from(bytesAt(this, offset));
      return new View(kind, new Bytes(isTruthy(isLittleEndian) ? bytes : bytes.reverse())).get(0);
    };
    methods[`set${type}`] = function (offset, value, isLittleEndian) {
      const item = View.ofLength(kind, 1);
      writeItem(item, 0, value);
      (isTruthy(isLittleEndian) ? item.bytes.data : item.bytes.data.reverse()).copy(bytesAt(this, offset));
    };
  }
  installClass(runtime, "DataView", {
    construct(buffer, byteOffset, byteLength) {
      if (!(buffer instanceof View && buffer.kind === ARRAY_BUFFER))
        throw new Fault(`Expecting ArrayBuffer, got ${typeName(buffer)}`, "TypeError");
      const view = objectOf({
        buffer,
        byteOffset: toInt(byteOffset),
        byteLength: toInt(byteLength) || buffer.length,
      });
      return Object.assign(view, { proto: runtime.classes.named("DataView").prototype });
    },
    methods,
  });
}
