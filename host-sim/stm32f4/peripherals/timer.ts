/** A timer that counts up, with its compare channels and PWM (RM0368, chapters 12 to 14). */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const CR1 = 0x00;
const DIER = 0x0c;
const SR = 0x10;
const EGR = 0x14;
const CCMR1 = 0x18;
const CCER = 0x20;
const CNT = 0x24;
const PSC = 0x28;
const ARR = 0x2c;
const CCR1 = 0x34;

const CEN = bit(0);
const UDIS = bit(1);
const URS = bit(2);
const OPM = bit(3);
const DIR_AND_CMS = 7 << 4;
const ARPE = bit(7);
/** In DIER, SR and EGR alike. The channels' bits follow. */
const UPDATE = bit(0);
const PRELOAD = bit(3);
const Mode = { FORCED_HIGH: 5, PWM1: 6, PWM2: 7 };

export interface TimerKind {
  bits: 16 | 32;
  channels: number;
  /** Told the flags that ask for an interrupt. */
  request(flags: number): void;
}

export class Timer extends Peripheral {
  /** Setting this makes each edge of an output an event. Without it, PWM costs nothing. */
  onOutputs?: () => void;
  /** Told when a register that shapes the outputs has been written. */
  onSetting?: () => void;
  private count = 0;
  /** The tick at which the counter took that value. */
  private countedAt = 0;
  /** In force, as against those in the registers, which may wait for an update. */
  private ticksPerCount = 1;
  private top = 0;
  private readonly compares: number[];
  private readonly span: number;

  constructor(
    wiring: Wiring,
    private readonly kind: TimerKind,
  ) {
    super(wiring);
    this.span = 2 ** kind.bits;
    this.compares = new Array(kind.channels).fill(0);
  }

  override reset(): void {
    super.reset();
    this.set(ARR, this.span - 1);
    this.count = 0;
    this.loadShadows();
    this.kind.request(0);
  }

  override read(offset: number): number {
    this.sync();
    return offset === CNT ? this.count : this.get(offset);
  }

  override write(offset: number, value: number): void {
    this.sync();
    const wide = (value >>> 0) % this.span;
    const channel = (offset - CCR1) / 4;
    if (offset === SR) this.setBits(SR, ~value, false);
    else if (offset === EGR) this.generate(value);
    else if (offset === CNT) this.count = wide;
    else if (offset === ARR || channel in this.compares) this.set(offset, wide);
    else this.set(offset, value & 0xffff);
    if (offset === CR1 && value & DIR_AND_CMS) this.wiring.notModelled("a timer that counts down");
    if (!this.has(CR1, ARPE)) this.top = this.get(ARR) >>> 0;
    if (channel in this.compares && !(this.modeOf(channel) & PRELOAD)) this.compares[channel] = wide;
    this.schedule();
    if (offset !== SR && offset !== DIER && this.get(CCER) !== 0) this.onSetting?.();
  }

  /** By the registers, which the output follows from its next period on. Undefined while the channel makes no PWM. */
  pwm(channel: number, complementary: boolean): { duty: number; hz: number } | undefined {
    const control = field(this.get(CCER), 4 * channel + (complementary ? 2 : 0), 2);
    const mode = field(this.modeOf(channel), 4, 3);
    if (!(control & 1) || mode < Mode.PWM1 || !this.has(CR1, CEN)) return undefined;
    const counts = (this.get(ARR) >>> 0) + 1;
    const below = Math.min(1, (this.get(CCR1 + 4 * channel) >>> 0) / counts);
    const isInverted = (mode === Mode.PWM2) !== (control === 3);
    return { duty: isInverted ? 1 - below : below, hz: this.clock.hz / (this.get(PSC) + 1) / counts };
  }

  /** Undefined while it is off. Channels count from 0. A complementary output is modelled only on its own. */
  output(channel: number, complementary: boolean): boolean | undefined {
    this.sync();
    const control = field(this.get(CCER), 4 * channel + (complementary ? 2 : 0), 2);
    const mode = field(this.modeOf(channel), 4, 3);
    const below = this.count < this.compares[channel];
    const active = mode === Mode.FORCED_HIGH || mode === (below ? Mode.PWM1 : Mode.PWM2);
    return control & 1 ? active !== (control === 3) : undefined;
  }

  protected override ring(): void {
    this.sync();
    this.schedule();
  }

  private modeOf(channel: number): number {
    return field(this.get(CCMR1 + 4 * (channel >> 1)), 8 * (channel & 1), 8);
  }

  /** A counter that is already past its top runs on to the end of its range. */
  private get countsToWrap(): number {
    return (this.count <= this.top ? this.top + 1 : this.span) - this.count;
  }

  private get isCounting(): boolean {
    return this.has(CR1, CEN) && this.top > 0;
  }

  private sync(): void {
    const { ticks } = this.clock;
    const flags = this.get(SR);
    for (let wraps = 0; this.isCounting; wraps++) {
      // Every period after the second is the same again.
      const period = (this.top + 1) * this.ticksPerCount;
      if (wraps === 2) this.countedAt += Math.floor((ticks - this.countedAt) / period) * period;
      const toWrap = this.countsToWrap;
      const counts = Math.min(Math.floor((ticks - this.countedAt) / this.ticksPerCount), toWrap);
      this.countedAt += counts * this.ticksPerCount;
      this.flagCompares(this.count + 1, this.count + Math.min(counts, toWrap - 1));
      this.count += counts;
      if (counts < toWrap) break;
      this.wrap();
    }
    if (!this.isCounting) this.countedAt = ticks;
    if (this.get(SR) !== flags) this.kind.request(this.get(SR) & this.get(DIER));
  }

  private wrap(): void {
    // A compare value above the top matches at the overflow.
    this.flagCompares(this.count, Infinity);
    const overflowed = this.count === this.top + 1;
    this.count = 0;
    if (overflowed && !this.has(CR1, UDIS)) {
      this.loadShadows();
      this.setBits(SR, UPDATE);
      if (this.has(CR1, OPM)) this.setBits(CR1, CEN, false);
    }
    this.flagCompares(0, 0);
  }

  private flagCompares(from: number, to: number): void {
    for (let channel = 0; channel < this.compares.length; channel++)
      if (this.compares[channel] >= from && this.compares[channel] <= to) this.setBits(SR, bit(channel + 1));
  }

  private generate(events: number): void {
    this.setBits(SR, events & (bit(this.kind.channels + 1) - 2));
    if (!(events & UPDATE)) return;
    this.count = 0;
    this.countedAt = this.clock.ticks;
    if (this.has(CR1, UDIS)) return;
    this.loadShadows();
    if (!this.has(CR1, URS)) this.setBits(SR, UPDATE);
  }

  private loadShadows(): void {
    this.ticksPerCount = this.get(PSC) + 1;
    this.top = this.get(ARR) >>> 0;
    this.compares.forEach((_, channel) => (this.compares[channel] = this.get(CCR1 + 4 * channel) >>> 0));
  }

  private schedule(): void {
    const showsEdges = this.onOutputs !== undefined && this.get(CCER) !== 0;
    const awaited = showsEdges ? -1 : this.get(DIER) & ~this.get(SR);
    let counts = awaited && this.isCounting ? this.countsToWrap : Infinity;
    this.compares.forEach((compare, channel) => {
      if (awaited & bit(channel + 1) && compare > this.count && this.isCounting)
        counts = Math.min(counts, compare - this.count);
    });
    this.clock.ringAt(this.countedAt + counts * this.ticksPerCount);
    this.kind.request(this.get(SR) & this.get(DIER));
    if (showsEdges) this.onOutputs?.();
  }
}
