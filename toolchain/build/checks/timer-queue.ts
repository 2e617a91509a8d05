import { callsOf, mayBeTrue, pwmCallsOf, type Subject } from "./findings";

/** The firmware's callers of its timer queue, PWM aside. `new Serial` is a port in software. */
const QUEUE_USERS =
  /^(digitalPulse|(new )?(Waveform|Stepper)|new Serial|require\("(timer|tv)"\)|Puck\.IR|Bangle\.(beep|buzz))$|\.(pulse|writeAtTime)$/;

/** May the app put anything into the firmware's queue of hardware timers? */
export function usesTimerQueue({ uses, firmwares }: Subject): boolean {
  const hasOnlySoftwarePwm = firmwares.length === 0 || firmwares.some(({ family }) => family === "ESP8266");
  return (
    uses.some(({ name }) => QUEUE_USERS.test(name)) ||
    pwmCallsOf(uses).some(
      ({ options }) =>
        hasOnlySoftwarePwm || mayBeTrue(options.field("soft")) || mayBeTrue(options.field("forceSoft")),
    ) ||
    // The build has not seen the code of a module that the board finds by itself.
    callsOf(uses, /^require$/).length > 0
  );
}
