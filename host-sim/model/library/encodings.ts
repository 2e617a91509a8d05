import { toInt, typeName } from "../interpreter/convert";
import { isIterable, itemsOf } from "../interpreter/iteration";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Fault, plain, type Value } from "../interpreter/values";
import { installGlobals } from "./install";

/** One byte for each item. */
export function lowBytes(data: Value): Buffer {
  data = plain(data);
  return typeof data === "string" ? Buffer.from(data, "latin1") : Buffer.from(itemsOf(data).map(toInt));
}

export function installEncodings(runtime: Runtime): void {
  installGlobals(runtime, {
    btoa(data) {
      if (!isIterable(data)) throw new Fault(`Expecting String or Array, got ${typeName(data)}`);
      return lowBytes(data).toString("base64");
    },
    atob(data) {
      const text = plain(data);
      if (typeof text !== "string") throw new Fault(`Expecting String, got ${typeName(data)}`);
      return Buffer.from(text, "base64").toString("latin1");
    },
    encodeURIComponent: (text) =>
      textOf(runtime, text).replace(
        /[^\w.!~*'()-]/g,
        (char) => `%${Buffer.from(char, "latin1").toString("hex").toUpperCase()}`,
      ),
    decodeURIComponent: (text) =>
      textOf(runtime, text).replace(/%([\da-f]{2})?|[\x80-\xff]/gi, (part, code?: string) => {
        if (!code) throw new Fault(part === "%" ? "Invalid URI" : "ASCII only");
        return String.fromCharCode(parseInt(code, 16));
      }),
  });
}
