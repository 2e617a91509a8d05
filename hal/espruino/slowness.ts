/** Times a fixed loop by a Cortex-M4's cycle counter, to see whether the core is slower than its description. */

declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;

const DEMCR = 0xe000edfc;
const DEMCR_TRACE_ENABLE = 1 << 24;
const DWT_CTRL = 0xe0001000;
const DWT_CYCCNT = 0xe0001004;

/** What `spin` takes on the core that the board's description was measured on, and on one that is slower. */
const SPIN_TURNS = 100;
const SPIN_CYCLES = 860_000;
const SLOW_SPIN_CYCLES = 1_000_000;

export function measureSlowness(): number {
  poke32(DEMCR, peek32(DEMCR) | DEMCR_TRACE_ENABLE);
  poke32(DWT_CTRL, peek32(DWT_CTRL) | 1);
  const start = peek32(DWT_CYCCNT);
  spin();
  const cycles = (peek32(DWT_CYCCNT) - start) >>> 0;
  return cycles > SLOW_SPIN_CYCLES ? cycles / SPIN_CYCLES : 1;
}

/** A function of its own, so that it costs the same in every build. @rare */
function spin(): void {
  for (let turn = 0; turn < SPIN_TURNS; turn++);
}
