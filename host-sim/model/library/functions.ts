import { lengthOf, typeName } from "../interpreter/convert";
import { isIterable, itemAt } from "../interpreter/iteration";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { evaluate } from "../interpreter/translator";
import { Callable, Fault, isObject, plain, type Value } from "../interpreter/values";
import { installClass, installGlobals } from "./install";

const MOST_ARGUMENTS = 256;

export function installFunctions(runtime: Runtime): void {
  installGlobals(runtime, {
    eval: (text) => evaluate(runtime, textOf(runtime, text), "eval", runtime.calls.at(-1)?.scope),
  });
  installClass(runtime, "Function", {
    construct(...parts) {
      const body = plain(parts.pop());
      if (typeof body !== "string")
        throw new Fault(`Function code must be a String, got '${typeName(body)}'`, "TypeError");
      // Each argument is one name, commas and all, so code cannot reach such a parameter.
      const names = parts.map(
        (part, at) => /^[a-z_$][\w$]*$/i.exec(textOf(runtime, part))?.[0] ?? `$unreachable${at}`,
      );
      return evaluate(runtime, `(function(${names}){${body}\n})`, "eval");
    },
    methods: {
      call(self, ...args) {
        return runtime.callBack(this, self, args);
      },
      apply(self, list) {
        if (list !== undefined && !isIterable(list))
          throw new Fault(`Second argument to Function.apply must be iterable, got ${typeName(list)}`);
        // An object gives as many arguments as it has fields.
        const length = isObject(list) ? list.names.length : lengthOf(list);
        if (length > MOST_ARGUMENTS) {
          throw new Fault(
            `Array passed to Function.apply is too big! Maximum ${MOST_ARGUMENTS} arguments, got ${length}`,
          );
        }
        return runtime.callBack(
          this,
          self,
          Array.from({ length }, (_, index) => itemAt(list, index)),
        );
      },
      bind(boundSelf, ...bound) {
        const target = this as Callable;
        const { parameters, body } = target.code;
        const run = (_: Callable, self: Value, args: Value[]): Value => {
          runtime.meter.charge("boundCall");
          return runtime.invoke(target, boundSelf, [...bound, ...args]);
        };
        return new Callable({ run, parameters, body }, target.scope);
      },
      replaceWith(other) {
        if (!(other instanceof Callable)) throw new Fault("Argument should be a function", "TypeError");
        (this as Callable).code = other.code;
      },
    },
  });
}
