/** The external interrupt lines (RM0368, 10.2), and SYSCFG's choice of a port for each. */
import { bit, field, Peripheral } from "../../cortex-m/peripheral";

const IMR = 0x00;
const RTSR = 0x08;
const FTSR = 0x0c;
const SWIER = 0x10;
const PR = 0x14;
const EXTICR = 0x08;

export const RTC_WAKE_UP_LINE = 22;
const LINES_BY_INTERRUPT = [
  [3, bit(RTC_WAKE_UP_LINE)],
  ...[0, 1, 2, 3, 4].map((line) => [6 + line, bit(line)]),
  [23, 0x03e0],
  [40, 0xfc00],
];

export class Exti extends Peripheral {
  readonly systemConfiguration = new Peripheral(this.wiring);
  private levels = 0;

  /** A pin has changed. Ports count from A. */
  notePin(port: number, pin: number, high: boolean): void {
    const chosen = field(this.systemConfiguration.get(EXTICR + (pin & ~3)), 4 * (pin & 3), 4);
    if (chosen === port) this.edge(pin, high);
  }

  setLine(line: number, high: boolean): void {
    if (high === ((this.levels & bit(line)) !== 0)) return;
    this.levels ^= bit(line);
    this.edge(line, high);
  }

  override write(offset: number, value: number): void {
    // Only a change from 0 to 1 triggers, and the bit stays until the pending one is cleared.
    if (offset === SWIER) this.setBits(PR, value & ~this.get(SWIER) & this.get(IMR));
    if (offset === PR) for (const register of [PR, SWIER]) this.setBits(register, value, false);
    else this.set(offset, value);
    this.request();
  }

  private edge(line: number, high: boolean): void {
    this.setBits(PR, bit(line) & this.get(high ? RTSR : FTSR) & this.get(IMR));
    this.request();
  }

  private request(): void {
    const asking = this.get(PR) & this.get(IMR);
    for (const [interrupt, lines] of LINES_BY_INTERRUPT)
      this.wiring.core.nvic.setLine(interrupt, (asking & lines) !== 0);
  }
}
