/** Watched pins, by the chip's external interrupts. Pins with the same number share a line, so only one can have it. */
import type { Edge, Edges } from "../machine";
import * as reg from "./registers";
import type { Stm32Machine } from "./stm32-machine";

/** By line. */
const INTERRUPTS = [6, 7, 8, 9, 10, 23, 23, 23, 23, 23, 40, 40, 40, 40, 40, 40];
const PRIORITY = 7;
const HANDLER_CYCLES = 700;
/** What the firmware's queue of events holds. */
const MOST_EDGES = 170;
const GPIO_IDR = 0x40020010;
const GPIO_BYTES = 0x400;

export class Exti implements Edges {
  private readonly pins: (string | undefined)[] = [];
  private readonly edges: Edge[] = [];

  constructor(private readonly machine: Stm32Machine) {
    for (const interrupt of new Set(INTERRUPTS))
      machine.handle(interrupt, HANDLER_CYCLES, () => this.serve(interrupt));
  }

  get nextAt(): number {
    return this.edges.length > 0 ? 0 : Infinity;
  }

  watch(pin: string, on: boolean): boolean {
    const { machine } = this;
    const line = Number(pin.slice(1));
    if ((this.pins[line] ?? pin) !== pin) return false;
    this.pins[line] = on ? pin : undefined;
    machine.sync();
    machine.change(reg.SYSCFG_EXTICR + (line & ~3), 15 << (4 * (line & 3)), portOf(pin) << (4 * (line & 3)));
    for (const register of [reg.EXTI_IMR, reg.EXTI_RTSR, reg.EXTI_FTSR])
      machine.change(register, 1 << line, Number(on) << line);
    machine.enable(INTERRUPTS[line], PRIORITY);
    return true;
  }

  take(): Edge[] {
    return this.edges.splice(0);
  }

  private serve(interrupt: number): void {
    const { core, seconds } = this.machine.chip;
    const pending = core.read(reg.EXTI_PR);
    INTERRUPTS.forEach((each, line) => {
      if (each !== interrupt || !(pending & (1 << line))) return;
      core.write(reg.EXTI_PR, 1 << line);
      const pin = this.pins[line];
      if (!pin || this.edges.length >= MOST_EDGES) return;
      this.edges.push({
        pin,
        at: seconds,
        state: (core.read(GPIO_IDR + GPIO_BYTES * portOf(pin)) & (1 << line)) !== 0,
      });
    });
  }
}

function portOf(pin: string): number {
  return "ABCDEFGH".indexOf(pin[0]);
}
