/** Times a fixed loop by a Cortex-M4's cycle counter, to see whether the core is slower than its description. */

import { readCycles, startCycleCounter } from "../ports/cortex-m/scripts";

/** What `spin` takes on the core that the board's description was measured on, and on one that is slower. The driver and the app move it by about 1%. */
const SPIN_TURNS = 100;
const SPIN_CYCLES = 860_000;
const SLOW_SPIN_CYCLES = 880_000;

export function measureSlowness(): number {
  startCycleCounter();
  const start = readCycles();
  spin();
  const cycles = (readCycles() - start) >>> 0;
  return cycles > SLOW_SPIN_CYCLES ? cycles / SPIN_CYCLES : 1;
}

/** A function of its own, so that it costs the same in every build. @rare */
function spin(): void {
  for (let turn = 0; turn < SPIN_TURNS; turn++);
}
