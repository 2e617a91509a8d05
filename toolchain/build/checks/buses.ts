/*
 * The native driver holds both peripheral buses at one clock, which is half the slowest speed in use. So a
 * fast peripheral costs the slow speeds. The dividers are chosen as in the firmware's targets/stm32/jshardware.c.
 */
import type { Given } from "../../../compiler/tasks";
import { scaled } from "../../../formats/units";
import { topPoint } from "../../../hal/description";
import { callsOf, type Finding, isNative, mayBeTrue, numbersOf, pwmCallsOf, type Subject } from "./findings";

type Kind = "SPI" | "Serial" | "I2C" | "PWM";

interface Need {
  place: string;
  /** Such as "SPI2". */
  device: string;
  kind: Kind;
  /** Left out if it is not a constant. */
  hz?: number;
}

const DEFAULT_HZ = { SPI: 100_000, Serial: 9600, I2C: 100_000 };
const NEOPIXEL_HZ = 3_200_000;
/** How far from the asked rate is as good as exact. SPI's dividers are so coarse that nothing is. */
const TOLERANCE = { SPI: 0, Serial: 0.01, I2C: 0.01, PWM: 0.01 };
const SPI_DIVIDERS = [2, 4, 8, 16, 32, 64, 128, 256];
const UART_OVERSAMPLING = 16;
const I2C_STANDARD_HZ = 100_000;
/** Without a frequency, a timer counts through all of its 16 bits. */
const PWM_DEFAULT_TICKS = 0x10000;

/** The rate that the firmware arrives at, when asked for `hz`. */
const RATES: Record<Kind, (hz: number, busHz: number) => number> = {
  SPI: (hz, busHz) =>
    SPI_DIVIDERS.map((divider) => busHz / divider).reduce((best, rate) =>
      Math.abs(rate - hz) < Math.abs(best - hz) ? rate : best,
    ),
  Serial: (hz, busHz) => (busHz / hz < UART_OVERSAMPLING ? 0 : busHz / Math.round(busHz / hz)),
  I2C(hz, busHz) {
    const phases = hz > I2C_STANDARD_HZ ? 3 : 2;
    return busHz / phases / Math.max(1, Math.floor(busHz / phases / hz));
  },
  // Timers run at twice the bus clock. This is the worst rounding at or below `hz`: one tick in a period.
  PWM: (hz, busHz) => hz * (1 - hz / (2 * busHz)),
};

const formatHz = (hz: number): string => scaled(hz, "Hz");

export interface BusChoice {
  /** The slowest bus clock that keeps every rate. Half the top speed stands for the buses as they boot. */
  leastBusHz: number;
  findings: Finding[];
}

export function chooseBusClock(subject: Subject): BusChoice {
  const { app, uses } = subject;
  if (!isNative(app)) return { leastBusHz: 0, findings: [] };
  const topHz = topPoint(app.board).hz;
  const clocks = app.board.points.map(({ hz }) => hz / 2);
  const bootHz = ({ device }: Need): number => topHz / (/^(SPI1|Serial[16])$/.test(device) ? 4 : 2);
  const keeps = (need: Need, busHz: number): boolean => {
    const { kind, hz } = need;
    if (busHz >= bootHz(need)) return true;
    if (hz === undefined) return false;
    const errorAt = (clock: number): number => Math.abs(RATES[kind](hz, clock) / hz - 1);
    return errorAt(busHz) <= Math.max(TOLERANCE[kind], errorAt(bootHz(need)));
  };
  const needs = needsOf(subject);
  const leastBusHz = clocks.find((clock) => needs.every((need) => keeps(need, clock))) ?? topHz / 2;

  const dropped = clocks.filter((clock) => clock < leastBusHz);
  const cost = `so the app does without ${dropped.map((clock) => formatHz(2 * clock)).join(" and ")}`;
  const findings = needs.flatMap((need): Finding[] => {
    const { place, device, kind, hz } = need;
    if (dropped.length > 0 && !keeps(need, dropped[dropped.length - 1])) {
      const cure =
        kind === "PWM" ? "Give a constant, or a limit such as Math.min(freq, 20000)" : "Give a constant";
      const text =
        hz === undefined
          ? `the build cannot tell the rate of ${device}. It gets the bus clock of plain Espruino, ${cost}. ${cure}, to get the slow speeds back.`
          : `${device} at ${kind === "Serial" ? `${hz} baud` : formatHz(hz)} needs a faster bus, ${cost}.${kind === "I2C" ? ` A bitrate of ${slowerI2cHz(hz, clocks[0])} keeps them all.` : ""}`;
      return [{ place, text }];
    }
    if (kind !== "SPI" || hz === undefined) return [];
    const [plain, ours] = [bootHz(need), Math.min(leastBusHz, bootHz(need))].map((clock) =>
      RATES.SPI(hz, clock),
    );
    const text = `${device} runs at ${formatHz(ours)}, which is nearer to the ${formatHz(hz)} asked for than plain Espruino's ${formatHz(plain)}.`;
    return plain === ours ? [] : [{ place, text }];
  });

  const unpaced = pwmCallsOf(uses).filter(
    ({ options }) => options.field("freq").constants.includes(undefined) && !isSoftware(options),
  );
  const text =
    `PWM with no freq runs at ${formatHz((2 * leastBusHz) / PWM_DEFAULT_TICKS)}, where plain Espruino gives ` +
    `${formatHz(topHz / 2 / PWM_DEFAULT_TICKS)} or ${formatHz(topHz / PWM_DEFAULT_TICKS)}. If that matters, give { freq }.`;
  if (leastBusHz < topHz / 2) findings.push(...unpaced.map(({ place }) => ({ place, text })));
  return { leastBusHz, findings };
}

function needsOf({ file, app, uses }: Subject): Need[] {
  const needs: Need[] = [];
  const add = (place: string, device: string, kind: Kind, rate: Given, byDefault?: number): void => {
    const rates = rate.constants.flatMap((value) => (Number(value) > 0 ? Number(value) : (byDefault ?? [])));
    for (const hz of [...rates, ...(rate.varies || rate.globals.length > 0 ? [rate.most] : [])])
      needs.push({ place, device, kind, hz });
  };
  const addSetup = (place: string, device: string, kind: keyof typeof DEFAULT_HZ, given: Given): void =>
    add(
      place,
      device,
      kind,
      { ...(kind === "Serial" ? given : given.field(kind === "SPI" ? "baud" : "bitrate")), most: undefined },
      DEFAULT_HZ[kind],
    );

  const ports = (name: string): [string, keyof typeof DEFAULT_HZ][] => {
    const [, kind, number] = /^(SPI|Serial|I2C)(\d|\.find)/.exec(name) ?? [];
    return kind
      ? [[number === ".find" ? `the ${kind} port` : kind + number, kind as keyof typeof DEFAULT_HZ]]
      : [];
  };
  for (const { name, place, argument } of callsOf(uses, /\.setup$/)) {
    // An object that cannot be traced may be any port that the app mentions, if the argument fits that.
    const fits = (kind: Kind): boolean =>
      kind === "Serial" ? !argument(0).isObject : argument(0).isObject || argument(0).varies;
    const candidates =
      name === "?.setup"
        ? uses.flatMap((use) => ports(use.name)).filter(([, kind]) => fits(kind))
        : ports(name);
    for (const [device, kind] of new Map(candidates)) addSetup(place, device, kind, argument(0));
  }
  for (const { place, options } of pwmCallsOf(uses))
    if (!isSoftware(options)) add(place, "PWM", "PWM", options.field("freq"));
  for (const { place } of callsOf(uses, /^require\("neopixel"\)\.write$/))
    needs.push({ place, device: "neopixel", kind: "SPI", hz: NEOPIXEL_HZ });
  for (const { place } of callsOf(uses, /^require\("tv"\)\.setup$/))
    needs.push({ place, device: "the TV output", kind: "SPI" });
  for (const { place, argument } of callsOf(uses, /^require\("(Wifi|EspruinoWiFi)"\)\.turbo$/)) {
    if (mayBeTrue(argument(0)))
      needs.push({ place, device: "Serial2", kind: "Serial", hz: numbersOf(argument(0))[0] });
  }
  if (app.baud) needs.push({ place: file, device: "Serial1", kind: "Serial", hz: app.baud });
  return needs;
}

/** The fastest rate up to `hz` that this bus gives exactly. */
function slowerI2cHz(hz: number, busHz: number): number {
  const phases = hz > I2C_STANDARD_HZ ? 3 : 2;
  return Math.floor(busHz / phases / Math.ceil(busHz / phases / hz));
}

function isSoftware(options: Given): boolean {
  const forced = options.field("forceSoft");
  return !forced.varies && forced.constants.every(Boolean);
}
