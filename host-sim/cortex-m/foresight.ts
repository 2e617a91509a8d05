/**
 * Runs a copy of a core a short way ahead. A device that is told of a whole transfer at once needs this,
 * since the wires show how long a transfer is only as it ends.
 */
import { Core } from "./core";
import { CoreFault } from "./fault";
import type { Bus } from "./memory";

const STRETCH_CYCLES = 200;

export class Foresight {
  private copy?: Core;
  private bus?: Bus;

  constructor(private readonly core: Core) {}

  /** The core as it is now, with no peripherals. Only between two blocks: see `Core.afterBlock`. It lasts until the next. */
  fork(): Core {
    const copy = (this.copy ??= this.newCopy());
    copy.memory.ram.set(this.core.memory.ram);
    copy.r.set(this.core.r);
    copy.floatBits.set(this.core.floatBits);
    copy.sleeping = false;
    this.bus = undefined;
    return copy;
  }

  /**
   * Runs a fork, which has `bus` for its peripherals and takes no interrupt.
   * It stops once `isDone`, at an access that `bus` refuses, or after `patience` instructions with no access.
   */
  look(bus: Bus, patience: number, isDone: () => boolean): void {
    const copy = this.fork();
    let accessedAt = copy.instructions;
    this.bus = {
      read: (...access) => ((accessedAt = copy.instructions), bus.read(...access)),
      write: (...access) => ((accessedAt = copy.instructions), bus.write(...access)),
    };
    try {
      while (!isDone() && !copy.sleeping && copy.instructions < accessedAt + patience) copy.advance();
    } catch (error) {
      if (!(error instanceof CoreFault)) throw error;
    }
  }

  /** The code in flash is taken to stay as it is. */
  private newCopy(): Core {
    const { ram, flash, flashStart } = this.core.memory;
    const copy = new Core({
      ramBytes: ram.length,
      flash: { start: flashStart, bytes: flash.length },
      bus: {
        read: (...access) => this.bus?.read(...access),
        write: (...access) => (this.bus ? this.bus.write(...access) : false),
      },
      pace: { catchUp: () => STRETCH_CYCLES, sleep() {} },
    });
    copy.place(flashStart, flash);
    return copy;
  }
}
