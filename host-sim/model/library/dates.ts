/** A date is an object with the field `ms`. The board has one time zone, which the program sets. */
import { toFloat, toInt, typeName } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { Fault, isNumeric, option, plain, type Thing, type Value } from "../interpreter/values";
import { installClass, type Members } from "./install";

const MINUTE_MS = 60_000;
/** In the order in which the constructor takes them. A setter also takes those that follow, up to the day or the end. */
const PARTS = ["FullYear", "Month", "Date", "Hours", "Minutes", "Seconds", "Milliseconds"] as const;
const HOURS = PARTS.indexOf("Hours");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const TIME = /^(\d+)(?::(\d+)(?::(\d+(?:\.\d*)?) *(GMT|Z)? *(?:([-+])(\d\d?):?(\d\d)?)?)?)?/;

export function installDates(runtime: Runtime, wallSeconds: () => number): void {
  let zoneMinutes = 0;
  const now = (): number => wallSeconds() * 1000;
  const msOf = (date: Value): number => toFloat(option(date, "ms"));
  /** A date of the host's whose UTC is the board's local time. */
  const local = (date: Value, minutes = zoneMinutes): Date =>
    new Date(Math.floor(msOf(date) || 0) + minutes * MINUTE_MS);
  const setTime = (date: Value, ms: number): number => ((date as Thing).put("ms", ms), ms);
  const zoneText = (): string => {
    const minutes = Math.abs(zoneMinutes);
    return (
      (zoneMinutes < 0 ? "-" : "+") + String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0")
    );
  };
  const words = (date: Date): string[] => date.toUTCString().split(/,? 0?(?=\d+ )|,? /);
  function getTime(this: Value): number {
    return msOf(this);
  }
  function toISOString(this: Value): string {
    return local(this, 0)
      .toISOString()
      .replace(/^[+0]+(?=\d)/, "");
  }
  const methods: Members = {
    getTime,
    valueOf: getTime,
    toISOString,
    toJSON: toISOString,
    getTimezoneOffset: () => 0 - zoneMinutes,
    getIsDST: () => 0,
    getDay() {
      return local(this).getUTCDay();
    },
    setTime(ms) {
      return setTime(this, toFloat(ms));
    },
    toLocalISOString() {
      return local(this).toISOString().slice(0, -1) + zoneText();
    },
    toString() {
      const [weekday, day, month, year, time] = words(local(this));
      return `${weekday} ${month} ${day} ${year} ${time} GMT${zoneText()}`;
    },
    toUTCString() {
      const [weekday, ...rest] = words(local(this, 0));
      return `${weekday}, ${rest.join(" ")}`;
    },
  };
  PARTS.forEach((part, first) => {
    methods[`get${part}`] = function () {
      return local(this)[`getUTC${part}`]();
    };
    methods[`set${part}`] = function (...values) {
      const parts = PARTS.map((each, index) => {
        const value = values[index - first];
        const isGiven = index === first || (isNumeric(value) && first < HOURS === index < HOURS);
        return isGiven ? toInt(value) : local(this)[`getUTC${each}`]();
      });
      return setTime(this, fromParts(parts, zoneMinutes));
    };
  });
  installClass(runtime, "Date", {
    construct(...values) {
      const first = plain(values[0]);
      const date = runtime.classes.instanceOf("Date");
      if (values.length === 0) setTime(date, now());
      else if (values.length > 1) setTime(date, fromParts(values.map(toInt), zoneMinutes));
      else if (isNumeric(first)) setTime(date, toFloat(first));
      else if (typeof first === "string") setTime(date, parse(first, zoneMinutes));
      else
        throw new Fault(
          `Variables of type ${typeName(first)} are not supported in date constructor`,
          "TypeError",
        );
      return date;
    },
    statics: { now, parse: (text) => (typeof text === "string" ? parse(text, zoneMinutes) : 0) },
    methods,
  });
  installClass(runtime, "E", {
    statics: { setTimeZone: (hours) => void (zoneMinutes = toInt(toFloat(hours) * 60)) },
  });
}

function fromParts(
  [year, month, day = 0, hours = 0, minutes = 0, seconds = 0, ms = 0]: number[],
  zoneMinutes: number,
): number {
  return (
    new Date(0).setUTCFullYear(year, month, day) +
    ((hours * 60 + minutes - zoneMinutes) * 60 + seconds) * 1000 +
    ms
  );
}

/** It knows "2011-10-20T14:48:00", "Aug 9, 1995" and "Wed, 09 Aug 1995". Any other text is the start of 1970. */
function parse(text: string, zoneMinutes: number): number {
  const {
    year = "1970",
    month = "1",
    day = "1",
    time = "",
  } = [
    /^\s*(?<year>\d+)-(?<month>\d+)-(?<day>\d+)(T(?<time>.*))?/,
    /^\s*(?<month>[A-Z][a-z]{2}) +(?<day>\d+), *(?<year>\d+) *(?<time>.*)/,
    /^\s*\w{3}, *(?<day>\d+) +(?<month>\w{3}) +(?<year>\d+) *(?<time>.*)/,
  ]
    .map((form) => form.exec(text)?.groups)
    .find(Boolean) ?? {};
  const [, hours = 0, minutes = 0, seconds = 0, greenwich, sign, zoneHours, rest = 0] = TIME.exec(time) ?? [];
  const zone = sign
    ? Number(`${sign}1`) * (Number(zoneHours) * 60 + Number(rest))
    : greenwich
      ? 0
      : zoneMinutes;
  const monthIndex = MONTHS.includes(month) ? MONTHS.indexOf(month) : Number(month) - 1;
  return fromParts(
    [year, monthIndex, day, hours, minutes, 0, Math.trunc(toFloat(seconds) * 1000)].map(Number),
    zone,
  );
}
