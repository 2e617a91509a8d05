import { Callable, type Slot, Thing } from "./values";

export interface BuiltInClass {
  /** The function that a program knows by the class's name. Its `builtIns` are the static members. */
  maker: Callable;
  statics: Map<string, Slot>;
  methods: Map<string, Slot>;
  /** Holds what a program adds. The built-in methods are not in it. */
  prototype: Thing;
}

/** The firmware's classes and libraries by name. `Math` and `E` are classes with no instances. */
export class Classes {
  private readonly all = new Map<string, BuiltInClass>();

  /** It is made, empty, when it is first named. */
  named(name: string): BuiltInClass {
    let known = this.all.get(name);
    if (!known) {
      const maker = new Callable({ run: () => undefined, parameters: [] });
      const prototype = new Thing(["constructor"], [maker]);
      known = { maker, prototype, statics: new Map(), methods: new Map() };
      maker.builtIns = known.statics.set("prototype", prototype);
      maker.methods = known.methods;
      this.all.set(name, known);
    }
    return known;
  }

  nameOf(maker: Callable): string | undefined {
    return [...this.all].find(([, known]) => known.maker === maker)?.[0];
  }

  methodsOf(name: string): Map<string, Slot> {
    return this.named(name).methods;
  }

  instanceOf(name: string): Thing {
    const instance = new Thing();
    instance.proto = this.named(name).prototype;
    return instance;
  }
}
