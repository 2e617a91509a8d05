/** `require("Storage")`. Its files outlast a reboot, but not the run. */
import { isTruthy, toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Bytes, Fault, isObject, List, objectOf, option, type Value } from "../interpreter/values";
import { ARRAY_BUFFER, View } from "../interpreter/views";
import { toJson } from "./inspect";
import { byteString, installClass, privateState } from "./install";
import { parseJson } from "./json";
import { execute, isRegExp } from "./regular-expressions";

const HEADER_BYTES = 32;
const ERASED = "\xff";
/** Marks the name of a file that `open` made. */
const STREAMED = "\x01";

export function installStorage(runtime: Runtime, files: Map<string, string>, totalBytes: number): void {
  const free = (): number =>
    [...files.values()].reduce((left, content) => left - HEADER_BYTES - content.length, totalBytes);
  const contentOf = (name: Value): string | undefined => files.get(textOf(runtime, name));
  const store = (name: string, content: string, written: number): true => {
    const grownBy = content.length - (files.get(name)?.length ?? -HEADER_BYTES);
    if (grownBy > free()) throw new Fault("Unable to find or create file");
    runtime.meter.charge("storedByte", written);
    files.set(name, content);
    return true;
  };
  const write = (name: Value, text: string, offset = 0, size = 0): boolean => {
    const old = offset > 0 ? contentOf(name) : ERASED.repeat(Math.min(size || text.length, totalBytes));
    if (old === undefined || offset + text.length > old.length)
      throw new Fault("Too much data for file size");
    return store(
      textOf(runtime, name),
      old.slice(0, offset) + text + old.slice(offset + text.length),
      text.length,
    );
  };
  const isListed = (name: string, pattern: Value): boolean => {
    if (!isRegExp(runtime, pattern)) return pattern === undefined || name.includes(textOf(runtime, pattern));
    pattern.put("lastIndex", 0);
    return execute(runtime, pattern, name) !== undefined;
  };
  installClass(runtime, "Storage", {
    statics: {
      write: (name, data, offset, size) =>
        write(
          name,
          isObject(data) ? toJson(runtime, data) : byteString(runtime, data),
          toInt(offset),
          toInt(size),
        ),
      writeJSON: (name, value) => write(name, toJson(runtime, value, "", "js")),
      read: (name, offset, length) =>
        contentOf(name)
          ?.slice(toInt(offset))
          .slice(0, toInt(length) || undefined),
      readJSON(name, forgives) {
        const text = contentOf(name);
        try {
          return text === undefined ? text : parseJson(text, true);
        } catch (fault) {
          if (!isTruthy(forgives)) throw fault;
        }
      },
      readArrayBuffer(name) {
        const text = contentOf(name);
        return text === undefined ? text : new View(ARRAY_BUFFER, new Bytes(Buffer.from(text, "latin1")));
      },
      open(name, mode) {
        const file = objectOf({ name: textOf(runtime, name), mode });
        if (mode === "w") files.delete(streamName(file));
        return Object.assign(file, { proto: runtime.classes.named("StorageFile").prototype });
      },
      erase: (name) => void files.delete(textOf(runtime, name)),
      eraseAll: () => files.clear(),
      list: (pattern) => new List([...files.keys()].filter((name) => isListed(name, pattern))),
      getFree: free,
      getStats: () =>
        objectOf({
          totalBytes,
          freeBytes: free(),
          fileBytes: totalBytes - free(),
          fileCount: files.size,
          trashBytes: 0,
          trashCount: 0,
        }),
      // What is erased here leaves nothing to clear up.
      compact() {},
      optimise() {},
    },
  });

  const cursorOf = privateState(() => ({ position: 0 }));
  const streamed = (file: Value): string => files.get(streamName(file)) ?? "";
  const read = (file: Value, length: number): string | undefined => {
    const cursor = cursorOf(file);
    const text = streamed(file).slice(cursor.position, cursor.position + length);
    cursor.position += text.length;
    return text || undefined;
  };
  installClass(runtime, "StorageFile", {
    methods: {
      read(length) {
        return read(this, toInt(length));
      },
      readLine() {
        const { position } = cursorOf(this);
        return read(this, (streamed(this).indexOf("\n", position) + 1 || Infinity) - position);
      },
      getLength() {
        return streamed(this).length;
      },
      erase() {
        files.delete(streamName(this));
      },
      write(data) {
        if (option(this, "mode") === "r") throw new Fault("Can't write in this mode");
        const text = textOf(runtime, data);
        store(streamName(this), streamed(this) + text, text.length);
      },
    },
  });
}

/** A plain file, or else one that `open` made. */
export function storedText(files: ReadonlyMap<string, string>, name: string): string | undefined {
  return files.get(name) ?? files.get(name + STREAMED);
}

function streamName(file: Value): string {
  return String(option(file, "name")) + STREAMED;
}
