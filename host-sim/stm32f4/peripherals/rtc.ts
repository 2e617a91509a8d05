/** The real-time clock, its wake-up timer and the backup registers (RM0368, chapter 17). It outlasts a reset. */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const TR = 0x00;
const DR = 0x04;
const CR = 0x08;
const ISR = 0x0c;
const PRER = 0x10;
const WUTR = 0x14;
const WPR = 0x24;
const SSR = 0x28;
const FIRST_BACKUP = 0x50;

const WUTE = bit(10);
const WUTIE = bit(14);
const ALARMS_ENABLED = bit(8) | bit(9);
const ALARMS_WRITABLE = bit(0) | bit(1);
const WUTWF = bit(2);
const RSF = bit(5);
const INITF = bit(6);
const INIT = bit(7);
const WUTF = bit(10);
const KEYS = [0xca, 0x53];
const EPOCH_MS = Date.UTC(2000, 0, 1);

export class Rtc extends Peripheral {
  /** Seconds since 2000, at the tick when the calendar last started. */
  private startSeconds = 0;
  private startTick = 0;
  private keysGiven = 0;
  /** Reading the fraction or the time holds the calendar's registers until the date is read. */
  private held = false;

  constructor(
    wiring: Wiring,
    private readonly isWritable: () => boolean,
    private readonly setWakeUpLine: (high: boolean) => void,
  ) {
    super(wiring);
    this.resetBackupDomain();
  }

  override reset(): void {
    this.held = false;
  }

  resetBackupDomain(): void {
    super.reset();
    this.set(PRER, 0x007f00ff);
    this.set(WUTR, 0xffff);
    [this.startSeconds, this.startTick, this.keysGiven, this.held] = [0, this.clock.ticks, 0, false];
  }

  override read(offset: number): number {
    if (offset === ISR) {
      const ready = ALARMS_WRITABLE | RSF | (this.has(CR, WUTE) ? 0 : WUTWF);
      return this.get(ISR) | ready | (this.has(ISR, INIT) ? INITF : 0);
    }
    if (offset !== TR && offset !== DR && offset !== SSR) return this.get(offset);
    if (!this.held) this.showCalendar();
    this.held = offset !== DR;
    return offset === SSR ? this.fractionSteps - 1 - (this.steps % this.fractionSteps) : this.get(offset);
  }

  override write(offset: number, value: number): void {
    if (!this.isWritable()) return;
    const unlocked = this.keysGiven === KEYS.length;
    if (offset === WPR) this.keysGiven = value === KEYS[0] ? 1 : value === KEYS[this.keysGiven] ? 2 : 0;
    else if (offset >= FIRST_BACKUP) this.set(offset, value);
    else if (offset === ISR) {
      if (!(value & WUTF)) this.setBits(ISR, WUTF, false);
      if (unlocked) this.setInitialising((value & INIT) !== 0);
    } else if (!unlocked) this.wiring.misuse("the RTC was written while it was protected");
    else if (offset === CR) this.setControl(value);
    else if (offset === WUTR ? !this.has(CR, WUTE) : this.has(ISR, INIT)) this.set(offset, value);
    this.setWakeUpLine(this.has(ISR, WUTF) && this.has(CR, WUTIE));
  }

  protected override ring(): void {
    this.setBits(ISR, WUTF);
    this.setWakeUpLine(this.has(CR, WUTIE));
    this.clock.ringIn(this.wakeUpTicks);
  }

  private get fractionSteps(): number {
    return field(this.get(PRER), 0, 15) + 1;
  }

  private get ticksPerStep(): number {
    return field(this.get(PRER), 16, 7) + 1;
  }

  private get steps(): number {
    return this.has(ISR, INIT) ? 0 : Math.floor((this.clock.ticks - this.startTick) / this.ticksPerStep);
  }

  private get wakeUpTicks(): number {
    const source = field(this.get(CR), 0, 3);
    const counts = field(this.get(WUTR), 0, 16) + 1 + (source >= 6 ? 0x10000 : 0);
    return counts * (source < 4 ? 16 >> source : this.ticksPerStep * this.fractionSteps);
  }

  private setControl(value: number): void {
    const toggled = (value ^ this.get(CR)) & WUTE;
    this.set(CR, value);
    if (toggled) this.clock.ringIn(value & WUTE ? this.wakeUpTicks : Infinity);
    if (value & ALARMS_ENABLED) this.wiring.notModelled("the RTC's alarms");
  }

  /** The calendar stands while it is set, and starts again at a whole second. */
  private setInitialising(on: boolean): void {
    if (on === this.has(ISR, INIT)) return;
    if (on) this.showCalendar();
    else {
      const [[second, minute, hour], [day, month, year]] = [
        unpack(this.get(TR) & 0x3f7f7f),
        unpack(this.get(DR) & 0xff1f3f),
      ];
      this.startSeconds = (Date.UTC(2000 + year, month - 1, day, hour, minute, second) - EPOCH_MS) / 1000;
      this.startTick = this.clock.ticks;
    }
    this.setBits(ISR, INIT, on);
  }

  private showCalendar(): void {
    if (this.has(ISR, INIT)) return;
    const date = new Date(
      EPOCH_MS + 1000 * (this.startSeconds + Math.floor(this.steps / this.fractionSteps)),
    );
    const weekday = date.getUTCDay() || 7;
    this.set(TR, pack(date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours()));
    this.set(
      DR,
      pack(date.getUTCDate(), date.getUTCMonth() + 1, date.getUTCFullYear() % 100) | (weekday << 13),
    );
  }
}

/** As two decimal digits a byte, from the lowest. */
function pack(...numbers: number[]): number {
  return numbers.reduce(
    (word, each, index) => word | ((16 * Math.floor(each / 10) + (each % 10)) << (8 * index)),
    0,
  );
}

function unpack(word: number): number[] {
  return [0, 8, 16].map((lowest) => 10 * field(word, lowest + 4, 4) + field(word, lowest, 4));
}
