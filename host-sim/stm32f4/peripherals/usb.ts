/** USB with no cable. Its core only has to finish the resets and flushes that the firmware waits for. */
import { bit, Peripheral } from "../../cortex-m/peripheral";

const GRSTCTL = 0x10;
const AHB_IDLE = bit(31);

export class UnpluggedUsb extends Peripheral {
  override read(offset: number): number {
    return offset === GRSTCTL ? AHB_IDLE : 0;
  }

  override write(): void {}
}
