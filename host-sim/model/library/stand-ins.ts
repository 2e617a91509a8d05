/** Makes the library that of one board: it loses what the board lacks, and gains a stand-in for what the model lacks. */
import type { BuiltIn, Firmware } from "../../../hal/boards/facts";
import { BuiltInProperty } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import { List, Pin, type Slot, Thing, Unknown, type Value } from "../interpreter/values";
import { ARRAY_BUFFER, UINT8, View } from "../interpreter/views";
import { builtIn } from "./install";
import { settledPromise } from "./promises";

const HARMLESS: Record<string, (runtime: Runtime) => Value> = {
  int: () => 0,
  float: () => 0,
  bool: () => false,
  pin: () => new Pin("D0", 0),
  String: () => "",
  Array: () => new List(),
  ArrayBuffer: () => View.ofLength(ARRAY_BUFFER, 0),
  ArrayBufferView: () => View.ofLength(UINT8, 0),
  Uint8Array: () => View.ofLength(UINT8, 0),
  Promise: (runtime) => settledPromise(runtime, new Unknown()),
};

/** The interpreter knows it by name. */
const IMPLICIT = ["arguments", "__FILE__"];

export function fitToFirmware(runtime: Runtime, { builtIns }: Firmware): void {
  const { classes, globals } = runtime;
  const classNames = new Set(builtIns.filter(({ kind }) => kind === "class").map(({ name }) => name));
  const harmless = ({ type, owner, ofInstances }: BuiltIn, self: Value): Value => {
    if (type === undefined) return undefined;
    // Such calls are made to be chained.
    if (type === owner && ofInstances) return self;
    return (
      HARMLESS[type]?.(runtime) ??
      (type !== "Object" && classNames.has(type) ? classes.instanceOf(type) : new Unknown())
    );
  };
  const standIn = (entry: BuiltIn): Slot => {
    const { owner, name, kind, type = "" } = entry;
    if (kind === "class") return classes.named(name).maker;
    if (kind === "value" && !owner && classNames.has(type) && !HARMLESS[type])
      return classes.instanceOf(type);
    const path = owner ? `${owner}.${name}` : name;
    const call = builtIn(path, function () {
      runtime.host.notModelled(kind === "value" ? path : `${path}()`);
      return harmless(entry, this);
    });
    return kind === "value" ? new BuiltInProperty(call) : call;
  };

  const wanted = new Map<Map<string, Slot>, Set<string>>();
  for (const entry of builtIns) {
    const { owner, name, kind, ofInstances } = entry;
    if (kind === "module" || (!owner && IMPLICIT.includes(name))) continue;
    if (kind === "constructor") {
      const { maker } = classes.named(name);
      const construct = (): Thing => (runtime.host.notModelled(`new ${name}()`), classes.instanceOf(name));
      if (!maker.code.cost) maker.code = builtIn(name, construct).code;
      continue;
    }
    const table = owner ? classes.named(owner)[ofInstances ? "methods" : "statics"] : globals.builtIns;
    wanted.set(table, (wanted.get(table) ?? new Set(["prototype"])).add(name));
    if (!table.has(name)) table.set(name, standIn(entry));
  }
  for (const [table, names] of wanted) {
    for (const [name, slot] of table) if (!names.has(name) && !(slot instanceof Pin)) table.delete(name);
  }
}
