/** `require`: the cache first, then the firmware's own modules, then a file in Storage. */
import { modulesOf } from "../../../hal/boards/facts";
import type { Runtime } from "../interpreter/runtime";
import { Scope } from "../interpreter/scope";
import { textOf } from "../interpreter/text";
import { evaluate } from "../interpreter/translator";
import { Callable, Fault, List, objectOf, Thing, Unknown, type Value } from "../interpreter/values";
import { installClass, installGlobals } from "../library/install";
import type { Facts } from "./facts";

/** Returns the cache, whose fields are the modules' exports. */
export function installModules(runtime: Runtime, facts: Facts, files: ReadonlyMap<string, string>): Thing {
  const cache = new Thing();
  const load = (text: string): Value => {
    // The module's own variables are the fields of `module`, so `exports = x` works as `module.exports = x` does.
    const module = objectOf({ exports: new Thing() });
    module.put("module", module);
    evaluate(
      runtime,
      text,
      "module",
      new Scope(runtime.topScope, module.field("exports"), module.names, module.slots, 0),
    );
    return module.field("exports");
  };
  const find = (name: string): Value => {
    if (!modulesOf(facts).includes(name)) {
      const text = files.get(name);
      if (text === undefined) throw new Fault(`Module "${name}" not found`);
      return load(text);
    }
    if (facts.builtIns.some(({ owner }) => owner === name)) return runtime.classes.named(name).maker;
    // It is written in JavaScript, and the facts have only its name.
    runtime.host.notModelled(`require("${name}")`);
    return new Unknown();
  };
  installGlobals(runtime, {
    require(value) {
      const name = textOf(runtime, value);
      if (!cache.names.includes(name)) cache.put(name, find(name));
      return cache.field(name);
    },
  });
  installClass(runtime, "Modules", {
    statics: {
      addCached: (name, code) =>
        cache.put(
          textOf(runtime, name),
          load(code instanceof Callable ? (code.code.body ?? "").slice(1, -1) : textOf(runtime, code)),
        ),
      getCached: () => new List([...cache.names]),
      removeCached(name) {
        if (!cache.remove(textOf(runtime, name)))
          throw new Fault(`Module "${textOf(runtime, name)}" not found`);
      },
      removeAllCached: () => [...cache.names].forEach((name) => cache.remove(name)),
    },
  });
  return cache;
}
