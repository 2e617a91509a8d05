/** Every object can have listeners. `emit` does not call them: they wait until the interpreter is idle. */
import type { Runtime } from "../interpreter/runtime";
import { evaluate } from "../interpreter/translator";
import { Callable, Fault, List, option, plain, Thing, type Value } from "../interpreter/values";
import { installClass, privateState } from "./install";

const PREFIX = "#on";
const MOST_ARGUMENTS = 4;
/** Where a stream keeps what arrived while nobody listened. */
export const UNREAD = "\xffbuf";

const emitting = privateState(() => ({ depth: 0, isStopped: false }));

export function listenersOf(emitter: Value, event: string): Value {
  return option(emitter, PREFIX + event);
}

/** Calls a function, runs a text, or does so for each of a list. */
export function callListeners(runtime: Runtime, action: Value, self: Value, args: Value[]): void {
  const state = emitting(runtime.globals.object);
  state.depth++;
  try {
    for (const each of action instanceof List ? action.items.slice() : [plain(action)]) {
      if (state.isStopped) break;
      if (typeof each === "string") evaluate(runtime, each, "event");
      else runtime.callBack(each, self, args);
    }
  } finally {
    state.depth--;
    state.isStopped = false;
  }
}

export function installEvents(runtime: Runtime): void {
  const checked = (emitter: Value, event: Value): [emitter: Thing, name: string] => {
    if (!(emitter instanceof Thing))
      throw new Fault("Parent must be an object - not a String, Integer, etc", "TypeError");
    if (typeof event !== "string") throw new Fault("First argument must be String", "TypeError");
    return [emitter, PREFIX + event];
  };
  const listen = (self: Value, event: Value, listener: Value, goesFirst: boolean): void => {
    const [emitter, name] = checked(self, event);
    if (!(listener instanceof Callable) && typeof listener !== "string")
      throw new Fault("Second argument must be a function or a String", "TypeError");
    const known = emitter.field(name);
    const others = known instanceof List ? known.items.filter(() => true) : [];
    const action = new List(goesFirst ? [listener, ...others] : [...others, listener]);
    emitter.put(name, action);
    const unread = emitter.field(UNREAD);
    if (event === "data" && emitter.remove(UNREAD)) runtime.queue.push({ action, self, args: [unread] });
  };
  function on(this: Value, event: Value, listener: Value): void {
    listen(this, event, listener, false);
  }
  installClass(runtime, "Object", {
    methods: {
      on,
      addListener: on,
      prependListener(event, listener) {
        listen(this, event, listener, true);
      },
      emit(event, ...args) {
        const [self, name] = checked(this, event);
        const action = self.field(name);
        if (args.length > MOST_ARGUMENTS)
          throw new Fault(`Too many arguments (>${MOST_ARGUMENTS})`, "TypeError");
        if (action !== undefined) runtime.queue.push({ action, self, args });
      },
      removeListener(event, listener) {
        const [emitter, name] = checked(this, event);
        const known = emitter.field(name);
        if (known instanceof List && known.items.includes(listener))
          known.items.splice(known.items.indexOf(listener), 1);
      },
      removeAllListeners(event) {
        const [emitter, name] = checked(this, event ?? "");
        const goes = (each: string): boolean =>
          event === undefined ? each.startsWith(PREFIX) : each === name;
        for (const each of emitter.names.filter(goes)) emitter.remove(each);
      },
    },
  });
  installClass(runtime, "E", {
    statics: {
      stopEventPropagation() {
        const state = emitting(runtime.globals.object);
        if (!state.depth) throw new Fault("E.stopEventPropagation() called when not handling events");
        state.isStopped = true;
      },
    },
  });
}
