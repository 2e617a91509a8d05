/** Figures for people: three digits and a unit. */

const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const WHOLE = new Intl.NumberFormat("en-US");
const PREFIXES: [factor: number, prefix: string][] = [
  [1e9, "G"],
  [1e6, "M"],
  [1e3, "k"],
  [1, ""],
  [1e-3, "m"],
  [1e-6, "µ"],
];

export function scaled(value: number, unit: string): string {
  const [factor, prefix] = PREFIXES.find(([size]) => Math.abs(value) >= size * 0.9995) ?? [1, ""];
  return `${THREE_DIGITS.format(value / factor)} ${prefix}${unit}`.trim();
}

export function cyclesText(cycles: number): string {
  return `${scaled(cycles, "")} cycles`;
}

export function duration(seconds: number): string {
  const steps: [number, string][] = [
    [365.25 * 86400, "years"],
    [86400, "days"],
    [3600, "hours"],
    [60, "min"],
  ];
  const step = steps.find(([size]) => seconds >= 2 * size);
  return step ? `${THREE_DIGITS.format(seconds / step[0])} ${step[1]}` : scaled(seconds, "s");
}

export function whole(value: number): string {
  return WHOLE.format(value);
}

export function percent(part: number, total: number): string {
  const share = total > 0 ? (100 * part) / total : 0;
  return share > 0 && share < 0.1 ? "<0.1%" : `${share.toFixed(1)}%`;
}

export interface Battery {
  milliampHours: number;
  volts: number;
  /** What the board draws besides its chip. */
  extraMilliamps: number;
}

export function batteryLife({ milliampHours, volts, extraMilliamps }: Battery, chipWatts: number): string {
  const seconds = (milliampHours * 3600) / ((1000 * chipWatts) / volts + extraMilliamps);
  return chipWatts > 0 && seconds > 0 && Number.isFinite(seconds) ? duration(seconds) : "–";
}

export function batteryScope({ extraMilliamps }: Battery): string {
  return extraMilliamps > 0 ? "with the rest of the board" : "for the chip alone";
}
