/** Promises. Each step waits for the idle loop, and a rejection that nobody is waiting for throws there. */
import { typeName } from "../interpreter/convert";
import { isIterable, itemsOf } from "../interpreter/iteration";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Callable, Fault, isObject, List, Thing, type Value } from "../interpreter/values";
import { installClass, builtIn } from "./install";

type Settle = (value: Value, isFulfilled: boolean) => void;

class Promised extends Thing {
  outcome?: { value: Value; isFulfilled: boolean };
  readonly reactions: Settle[] = [];

  constructor(private readonly runtime: Runtime) {
    super();
    this.proto = runtime.classes.named("Promise").prototype;
  }

  /** Only its first call counts. */
  settler(): Settle {
    let isSpent = false;
    return (value, isFulfilled) => {
      if (isSpent) return;
      isSpent = true;
      if (value === this) throw new Fault("Illegal resolving to self");
      const then = isFulfilled && isObject(value) ? value.field("then") : undefined;
      if (then instanceof Callable) this.follow(then, value, this.settler());
      else if (isFulfilled && value instanceof Promised) value.chain(...settling(this.settler()));
      else this.seal(value, isFulfilled);
    };
  }

  /** Lets a function of the program settle it. */
  follow(executor: Value, self: Value, settle: Settle): void {
    try {
      callChecked(this.runtime, executor, self, settling(settle));
    } catch (thrown) {
      settle(this.runtime.caught(thrown), false);
    }
  }

  /** `then`. */
  chain(onFulfilled: Value, onRejected: Value): Promised {
    const { runtime, outcome } = this;
    const next = new Promised(runtime);
    const settleNext = next.settler();
    const react = whenIdle(runtime, (value, isFulfilled) => {
      const handler = isFulfilled ? onFulfilled : onRejected;
      // With no handler, a promise that was fulfilled before the call passes its value on as a rejection.
      let result: Parameters<Settle> = [value, isFulfilled && !outcome];
      try {
        if (handler instanceof Callable) result = [callChecked(runtime, handler, this, [value]), true];
      } catch (thrown) {
        result = [runtime.caught(thrown), false];
      }
      settleNext(...result);
    });
    if (outcome) react(outcome.value, outcome.isFulfilled);
    else this.reactions.push(react);
    return next;
  }

  private seal(value: Value, isFulfilled: boolean): void {
    this.outcome = { value, isFulfilled };
    if (!isFulfilled && this.reactions.length === 0)
      throw new Fault(`Unhandled promise rejection: ${textOf(this.runtime, value)}`);
    for (const react of this.reactions.splice(0)) react(value, isFulfilled);
  }
}

/** The board takes any exception that is lying there for one that this call threw. */
function callChecked(runtime: Runtime, callee: Value, self: Value, args: Value[]): Value {
  const result = runtime.callBack(callee, self, args);
  if (runtime.leftException !== undefined) throw runtime.takeLeftException();
  return result;
}

function settling(settle: Settle): [resolve: Callable, reject: Callable] {
  return [
    builtIn("resolve", (value) => settle(value, true)),
    builtIn("reject", (value) => settle(value, false)),
  ];
}

function whenIdle({ queue }: Runtime, settle: Settle): Settle {
  return (value, isFulfilled) =>
    void queue.push({
      action: builtIn("reaction", () => settle(value, isFulfilled)),
      self: undefined,
      args: [],
    });
}

export function settledPromise(runtime: Runtime, value: Value, isFulfilled = true): Thing {
  const promise = new Promised(runtime);
  whenIdle(runtime, promise.settler())(value, isFulfilled);
  return promise;
}

export function installPromises(runtime: Runtime): void {
  const construct = (executor: Value): Value => {
    if (executor === undefined) throw new Fault("Function required in promise constructor");
    const promise = new Promised(runtime);
    promise.follow(executor, promise, whenIdle(runtime, promise.settler()));
    return promise;
  };
  installClass(runtime, "Promise", {
    construct,
    statics: {
      resolve(value) {
        if (value instanceof Promised) return value;
        const then = isObject(value) ? value.field("then") : undefined;
        return then instanceof Callable ? construct(then) : settledPromise(runtime, value);
      },
      reject: (value) => settledPromise(runtime, value, false),
      all(list) {
        if (!isIterable(list))
          throw new Fault(`Expecting something iterable, got ${typeName(list)}`, "TypeError");
        const results = new List(itemsOf(list));
        const all = new Promised(runtime);
        const settle = whenIdle(runtime, all.settler());
        let waiting = 0;
        results.items.forEach((item, index) => {
          if (!(item instanceof Promised)) return;
          waiting++;
          const note: Settle = (value, isFulfilled) => {
            results.items[index] = value;
            if (!isFulfilled || --waiting === 0) settle(isFulfilled ? results : value, isFulfilled);
          };
          item.chain(...settling(note));
        });
        if (waiting === 0) settle(results, true);
        return all;
      },
    },
    methods: {
      then(onFulfilled, onRejected) {
        return (this as Promised).chain(onFulfilled, onRejected);
      },
      catch(onRejected) {
        return (this as Promised).chain(undefined, onRejected);
      },
    },
  });
}
