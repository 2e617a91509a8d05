import type { Meter } from "./meter";
import type { Place } from "./scope";
import { type Slot, Thing } from "./values";

/** The board makes these into variables when they are first used, and finds the rest anew each time. */
const KEPT_ONCE_USED = /^(console|process|(?!LED|BTN|NaN|Infinity|HIGH|LOW)[A-Z](?!\d+$).*)$/;

/** The global variables: a list that is searched from its start, with the built-in names behind it. */
export class Globals {
  readonly builtIns = new Map<string, Slot>();
  readonly object = new Thing();
  /** Where each name was last seen. */
  private readonly positions = new Map<string, number>();

  constructor(private readonly meter: Meter) {
    this.object.builtIns = this.builtIns;
  }

  /** Charges for the search. Undefined if there is no such name. */
  find(key: string): Place | undefined {
    const { object: holder } = this;
    const index = this.positionOf(key);
    this.meter.charge("nameStep", index < 0 ? holder.names.length : index);
    if (index >= 0) return { holder, key, fields: holder, index, found: holder.slots[index] };
    this.meter.charge("builtInName");
    const found = this.builtIns.get(key);
    return found === undefined ? undefined : { holder, key, fields: undefined, index, found };
  }

  declare(name: string): Place {
    this.object.declare(name);
    return this.find(name)!;
  }

  private positionOf(name: string): number {
    const { names } = this.object;
    const known = this.positions.get(name);
    if (known !== undefined && names[known] === name) return known;
    if (!names.includes(name)) {
      if (!(this.builtIns.has(name) && KEPT_ONCE_USED.test(name))) return -1;
      this.object.put(name, this.builtIns.get(name));
    }
    this.positions.set(name, names.indexOf(name));
    return names.indexOf(name);
  }
}
