/** `setDeepSleep(1)` at the start of a program stands for the setting `deepSleep: "on"`. */
import type { Policy } from "../../../firmware/policy";
import { leastStaySeconds } from "../../../formats/energy";
import { callsOf, type Finding, mayBeTrue, numbersOf, pwmCallsOf, type Subject } from "./findings";

/** `written` is what the app's settings say, if they do. */
export function chooseDeepSleep(
  { app, uses }: Subject,
  written: unknown,
): { deepSleep: Policy["deepSleep"]; findings: Finding[] } {
  const allowing = callsOf(uses, /^setDeepSleep$/).filter(({ argument }) => mayBeTrue(argument(0)));
  const isAsked = allowing.some(
    ({ when, argument }) => when === "boot" && !argument(0).varies && argument(0).constants.every(Boolean),
  );
  if (app.policy.deepSleep === "on" || (isAsked && written === undefined && app.board.stop))
    return { deepSleep: "on", findings: [] };
  const text = !app.board.stop
    ? `the description of the board ${app.board.name} has no Stop mode, so setDeepSleep has no effect.`
    : written === undefined
      ? 'setDeepSleep has no effect here, since the app does not plan for Stop mode. Add deepSleep: "on" to its settings.'
      : 'setDeepSleep has no effect, since the settings say deepSleep: "off". Leave one of them out.';
  return { deepSleep: "off", findings: allowing.map(({ place }) => ({ place, text })) };
}

/** What may keep the board out of Stop mode for good. A plan that races to Stop would then be the dearer one. */
export function findStopHindrances({ app, uses }: Subject): Finding[] {
  const { board } = app;
  const { enterSeconds = 0, wakeSeconds = 0 } = board.stop ?? {};
  const leastMs = 1000 * (enterSeconds + wakeSeconds + leastStaySeconds(board));
  const intervals = callsOf(uses, /^setInterval$/).filter(({ argument }) =>
    numbersOf(argument(1)).some((ms) => ms < leastMs),
  );
  const planned = "So the speeds are planned for plain sleep, and the board stops only when it can.";
  return [
    ...[...pwmCallsOf(uses), ...callsOf(uses, /^(new )?Waveform$/)].map(({ place }) => ({
      place,
      text: `the firmware does not enter Stop mode while PWM or a waveform runs. ${planned}`,
    })),
    ...intervals.map(({ place }) => ({
      place,
      text: `Stop mode does not pay between calls that are less than ${Math.ceil(leastMs)} ms apart. ${planned}`,
    })),
  ];
}
