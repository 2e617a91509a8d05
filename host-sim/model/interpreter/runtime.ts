/** The state of a running program, and the calls between its functions and the built-in ones. */
import { Classes } from "./classes";
import { typeName } from "./convert";
import { Globals } from "./globals";
import type { Meter } from "./meter";
import { Scope } from "./scope";
import type { Source } from "./source";
import { Callable, Fault, isObject, OutOfMemory, Thing, type Value } from "./values";

/** What a Pico has free, less the interpreter's margin. */
const STACK_BYTES = 24_400;
/** Taken by a built-in function that calls back, and by the callback's entry. */
const CALLBACK_STACK_BYTES = 480;

/** A place in the text where something can go wrong. */
export interface Site {
  source: Source;
  offset: number;
}

export interface CallSite extends Site {
  /** The name by which the function is called here. */
  callee?: string;
  /** The variable or field that the first argument comes from. */
  argument?: string;
  /** What the call stands in, within its own function. Machine code can see that in the interpreter's flags. */
  context?: "initialiser" | "loop";
  /** For `eval`, which sees its caller's variables. */
  scope?: Scope;
  /** What the interpreter holds on its stack until the call returns. */
  stackBytes: number;
}

/** Ends all running code. No `catch` or `finally` of the program sees it. */
export class Abort {
  constructor(
    /** What the board reports. Without one, it is the emulator that stops. */
    readonly error?: Value,
    readonly isOutOfMemory = false,
  ) {}
}

/** A call that waits for the interpreter to be idle. `action` is a function, a text, or a list of these. */
export interface QueuedCall {
  action: Value;
  self: Value;
  args: Value[];
}

/** What the interpreter needs from the board under it. */
export interface Host {
  /** The meter has passed `dueCycles`. Timer callbacks may run only if `betweenStatements`. */
  catchUp(betweenStatements: boolean, site?: Site): void;
  notModelled(what: string): void;
  print(line: string): void;
  warn(text: string): void;
  /** What the board does about an error of the host's. It may throw. */
  onHostError(error: Error): void;
  onOutOfMemory(): void;
  /** The interpreter itself is about to throw. */
  onFault(): void;
}

export class Runtime {
  readonly classes = new Classes();
  readonly globals: Globals;
  readonly topScope: Scope;
  readonly calls: CallSite[] = [];
  readonly queue: QueuedCall[] = [];
  dueCycles = Infinity;
  /** The last thing thrown into machine code. Clearing its flag leaves it here, until something takes it. */
  leftException: Value;
  private stackBytes = 0;

  constructor(
    readonly meter: Meter,
    readonly host: Host,
  ) {
    this.globals = new Globals(meter);
    this.topScope = new Scope(undefined, this.globals.object);
  }

  callAt(site: CallSite, callee: Value, self: Value, args: Value[], construct = false): Value {
    if (!(callee instanceof Callable)) {
      const message = construct
        ? `Constructor should be a function, but is ${typeName(callee)}`
        : notCallable(callee, site.callee);
      throw this.fault("Error", message, site);
    }
    this.calls.push(site);
    try {
      return this.nested(site.stackBytes, callee, self, args, construct);
    } finally {
      this.calls.pop();
    }
  }

  /** A call that a built-in function makes. */
  callBack(callee: Value, self: Value, args: Value[]): Value {
    if (!(callee instanceof Callable)) throw new Fault(notCallable(callee));
    this.meter.charge("callback");
    return this.nested(CALLBACK_STACK_BYTES, callee, self, args);
  }

  invoke(callee: Callable, self: Value, args: Value[]): Value {
    const { code } = callee;
    if (!code.cost) return code.run(callee, self, args);
    this.meter.charge("builtInCall");
    this.meter.charge("builtInArgument", args.length);
    try {
      code.cost.chargeCall(this.meter, self, args);
      const result = code.run(callee, self, args);
      code.cost.chargeResult(this.meter, self, result);
      return result;
    } catch (thrown) {
      if (!(thrown instanceof Error) || thrown instanceof Fault) throw this.caught(thrown);
      this.host.onHostError(thrown);
      // Any other error of the host's is a gap in the model, and not the program's doing.
      return void this.host.notModelled(`${code.cost.name}() with these arguments`);
    }
  }

  takeLeftException(): Value {
    const { leftException } = this;
    this.leftException = undefined;
    return leftException;
  }

  /** For a built-in function that may take very long. */
  keepTime(): void {
    if (this.meter.cycles >= this.dueCycles) this.host.catchUp(false);
  }

  /** An error that the interpreter raises. */
  fault(type: string, message: string, site?: Site): Thing {
    this.host.onFault();
    return this.error(type, message, site);
  }

  error(type: string, message: string | undefined, site?: Site): Thing {
    const error = this.classes.instanceOf(type);
    const sites: Site[] = site ? [...this.calls, site] : this.calls;
    const entries = sites.map(({ source, offset }, depth) =>
      source.traceEntry(offset, depth === 0 ? undefined : this.calls[depth - 1].callee),
    );
    this.meter.charge("error");
    // The board finds each entry's line by reading the text from its start.
    for (const { offset } of sites) this.meter.charge("tracedChar", offset);
    this.meter.charge("traceEntry", sites.length);
    if (message !== undefined) error.put("message", message);
    error.put("type", type);
    error.put("stack", entries.reverse().join(""));
    return error;
  }

  /** What the program sees of something thrown. */
  caught(thrown: unknown, site?: Site): Value {
    if (thrown instanceof Abort) throw thrown;
    if (!(thrown instanceof Error)) return thrown as Value;
    if (!(thrown instanceof Fault)) {
      this.host.onHostError(thrown);
      this.host.notModelled(`what made the emulator say "${thrown.message}"`);
    }
    const error = this.fault(thrown instanceof Fault ? thrown.type : "InternalError", thrown.message, site);
    if (!(thrown instanceof OutOfMemory)) return error;
    this.host.onOutOfMemory();
    throw new Abort(error, true);
  }

  private nested(bytes: number, callee: Callable, self: Value, args: Value[], construct = false): Value {
    if (this.stackBytes + bytes > STACK_BYTES) {
      throw new Abort(this.fault("Error", "Too much recursion - the stack is about to overflow"));
    }
    this.keepTime();
    this.stackBytes += bytes;
    try {
      return construct ? this.construct(callee, args) : this.invoke(callee, self, args);
    } finally {
      this.stackBytes -= bytes;
    }
  }

  /** Whatever the function gives back takes the new object's place, even a number. */
  private construct(maker: Callable, args: Value[]): Value {
    const instance = new Thing();
    const prototype = maker.own("prototype") ?? maker.builtIns?.get("prototype");
    const proto = (instance.proto =
      isObject(prototype) || prototype instanceof Callable ? prototype : new Thing());
    if (proto !== prototype) maker.put("prototype", proto);
    proto.put("constructor", maker);
    if (!maker.code.cost) this.meter.charge("construct");
    const result = this.invoke(maker, instance, args);
    return result === undefined ? instance : result;
  }
}

function notCallable(callee: Value, name?: string): string {
  if (callee !== undefined) return `Expecting function, got ${typeName(callee)}`;
  return name ? `Function "${name}" not found!` : "Function not found!";
}
