/** Both drivers stand in for the built-ins with which an app could disturb them. This is what they do alike. */
import type { Clear, Print, SetTimer } from "./built-ins";

/* eslint-disable prefer-rest-params, prefer-spread -- Espruino has neither. */

/**
 * For `clearTimeout` or `clearWatch`. Ids are used again, so one that the app has kept may be the driver's by now.
 * Without an id the driver's goes too, and `afterAll` has to set it again.
 */
export function sparing(builtIn: Clear, isOurs: (id: number) => boolean, afterAll: () => void): Clear {
  // In Espruino, `arguments` counts a declared parameter that was not given.
  return function () {
    if (!arguments.length) {
      builtIn();
      afterAll();
    } else if (!isOurs(+arguments[0])) builtIn(arguments[0]);
  };
}

/** For `setTimeout` or `setInterval`. `note` is told how many milliseconds the new timer has to go. */
export function noticing(builtIn: SetTimer, note: (ms: number) => void): SetTimer {
  return function () {
    const id = builtIn.apply(undefined, arguments as unknown as Parameters<SetTimer>);
    note(arguments[1]);
    return id;
  };
}

/** For `print`. `queue` returns false if the firmware is to print the values itself. */
export function queueing(builtIn: Print, queue: (values: unknown[]) => boolean): Print {
  return function () {
    const values = arguments as unknown as unknown[];
    if (!queue(values)) builtIn.apply(undefined, values);
  };
}

export function lineOf(values: unknown[]): string {
  return values.map(textOf).join(" ") + "\r\n";
}

/** @rare */
export function textOf(value: unknown): string {
  return typeof value === "object" && !(value instanceof Error) ? JSON.stringify(value) : "" + value;
}
