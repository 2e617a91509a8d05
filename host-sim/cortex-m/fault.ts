/** What a chip would answer with a HardFault. No handler is run: the run ends here instead. */
export class CoreFault extends Error {
  constructor(
    readonly reason: string,
    /** The address of the instruction. */
    readonly pc: number,
  ) {
    super(`${reason}, at ${hex(pc)}`);
  }
}

export function hex(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, "0")}`;
}
