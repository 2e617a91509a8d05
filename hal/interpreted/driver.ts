/**
 * What differs from one Espruino board to the next: its clocks. Time-outs, idling and the serial link are
 * built on this and shared. `drivers/template.ts` is a blank one.
 */
export interface Driver {
  /** Sets the top speed, and the time to 0. */
  start(): void;
  /** As in `Hal`. */
  now(): number;
  /** As in `Hal`. */
  lapCycles(): number;
  /** Moves the epoch later. */
  moveEpoch(seconds: number): void;
  /** Does the firmware's own `setTime`, and keeps `now` as it was. */
  setCalendar(seconds: number, builtInSetTime: (seconds: number) => void): void;
  /** Never called with the present speed. It must not disturb the serial port. */
  switchTo(speed: number): void;
}
