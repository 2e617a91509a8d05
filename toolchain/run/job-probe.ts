/**
 * Sees jobs start inside the real firmware, at no cost to them. One line after the bundle writes the addresses
 * of the tasks, and of the firmware's table of exports, to a place where a chip has nothing.
 */
import { RAM_START } from "../../host-sim/cortex-m/memory";
import { LR, SP } from "../../host-sim/cortex-m/registers";
import { Peripheral } from "../../host-sim/cortex-m/peripheral";
import type { Stm32f4 } from "../../host-sim/stm32f4/stm32f4";

const PROBE = 0x40070000;
const [EXPORTS, TASK] = [0, 4];
/** `jspeFunctionCall`, in `exportPtrs` (the firmware's src/jswrap_process.c). */
const FUNCTION_CALL = 13;
/** Its first argument is the function, and its sixth, on the stack, the list of that function's own. */
const ARGUMENT_LIST_OFFSET = 4;

export const PROBE_CODE = `poke32(${PROBE + EXPORTS},process.env.EXPTR);$T.forEach(function(f){poke32(${PROBE + TASK},E.getAddressOf(f,false))});\n`;

export class JobProbe extends Peripheral {
  /** How often the boot code has run again without a reset. */
  reloads = 0;
  private tasks: number[] = [];

  /** @param onJob Gets the frame only from a kernel in machine code. */
  constructor(
    chip: Stm32f4,
    private readonly onJob: (task: number, frame: number | undefined) => void,
  ) {
    super(chip);
    chip.attach("the probe", this, PROBE);
  }

  override reset(): void {
    this.tasks = [];
  }

  override write(offset: number, address: number): void {
    const { core } = this.wiring;
    if (offset === TASK) return void this.tasks.push(address);
    if (this.tasks.length > 0) this.reloads++;
    this.reset();
    core.watch(core.read(address + 4 * FUNCTION_CALL), () => this.noteCall());
  }

  private noteCall(): void {
    const { core } = this.wiring;
    const task = this.tasks.indexOf(core.r[0]);
    if (task < 0) return;
    const isFromMachineCode = core.r[LR] >= RAM_START;
    // A whole number is at the start of its variable.
    this.onJob(
      task,
      isFromMachineCode ? core.read(core.read(core.read(core.r[SP] + ARGUMENT_LIST_OFFSET))) : undefined,
    );
  }
}
