import type { AppFacts } from "../../../compiler/tasks";
import { ESP8266_BUSY_SECONDS } from "../interpreted-bundle";
import { callsOf, type Finding, numbersOf, type Subject } from "./findings";

/** The longest that erasing one page of Storage stalls the core, from ST's datasheets: 16 KB, and 64 KB. */
const ERASE_SECONDS: Record<string, number> = { PICO_R1_3: 0.8, ESPRUINOWIFI: 2.4 };

export const hasWatchdog = ({ firmwares }: Subject): boolean =>
  firmwares.length === 0 || firmwares.some(({ watchdog }) => watchdog);

export function checkWatchdog(subject: Subject): Finding[] {
  const { file, app, uses, firmwares } = subject;
  const asked = [
    ...(app.watchdogSeconds
      ? [{ place: file, what: "watchdogMs", seconds: [app.watchdogSeconds], isSure: true }]
      : []),
    ...callsOf(uses, /^E\.enableWatchdog$/).map(({ name, place, when, argument }) => ({
      place,
      what: name,
      seconds: numbersOf(argument(0)),
      isSure: when !== "maybe" && numbersOf(argument(0)).length === 1,
    })),
  ];
  if (!hasWatchdog(subject)) {
    return asked.map(({ place, what }) => ({
      place,
      text: `an app cannot set a watchdog on the board ${app.board.name}, so ${what} has no effect. Leave it out.`,
    }));
  }
  return firmwares.flatMap(({ id, watchdog }) =>
    asked.flatMap(({ place, what, seconds, isSure }): Finding[] => {
      if (!watchdog) return [];
      const shown = (limit: number): string =>
        what === "watchdogMs" ? `${Math.round(limit * 1000)} ms` : `${limit} s`;
      const { leastSeconds, mostSeconds } = watchdog;
      if (seconds.some((each) => each < leastSeconds || each > mostSeconds)) {
        const text = `the watchdog of the board ${app.board.name} takes ${shown(leastSeconds)} to ${shown(mostSeconds)}, and throws at any other time. Give ${what} one in that range.`;
        return [{ place, text, isFatal: isSure }];
      }
      const eraseSeconds = ERASE_SECONDS[id] ?? 0;
      const text = `a watchdog under ${shown(eraseSeconds)} can fire while Storage is erased, as in dvs flash, and it cannot be turned off. Give ${what} a longer time.`;
      return seconds.some((each) => each < eraseSeconds) ? [{ place, text }] : [];
    }),
  );
}

/** An ESP8266 has a watchdog of its own, which is fed only while no JavaScript runs. */
export function checkBusyTime({ file, app, firmwares }: Subject, facts: AppFacts): Finding[] {
  if (!firmwares.some(({ family }) => family === "ESP8266") || app.frameSeconds <= ESP8266_BUSY_SECONDS)
    return [];
  const statedSeconds = app.tasks.reduce((sum, { wcec = 0 }) => sum + wcec, 0) / app.board.points[0].hz;
  // Only a task with checkpoints can run for long.
  if (statedSeconds <= ESP8266_BUSY_SECONDS && !facts.hasCheckpoints) return [];
  const text =
    `an ESP8266 resets when it is kept busy for about 3 s. So the jobs of a frame are stopped after ${ESP8266_BUSY_SECONDS} s, unless their worst cases need longer. ` +
    `For longer work, make frameMs ${ESP8266_BUSY_SECONDS * 1000} or less and give the task an "every", so that its job spans frames.`;
  return [{ place: file, text }];
}
