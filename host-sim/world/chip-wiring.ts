/** Plays the script on the chip's pins and serial lines. */
import { Pins } from "../stm32f4/pins";
import type { Stm32f4 } from "../stm32f4/stm32f4";
import type { Signals } from "./signals";

export function wireInputs({ timeline, pins, serial }: Stm32f4, signals: Signals): void {
  for (const pin of signals.pins.filter((name) => Pins.exists(name))) {
    const follow = (): void => {
      pins.drive(pin, signals.digital(pin, timeline.now));
      alarm.set(signals.nextStep(pin, timeline.now));
    };
    const alarm = timeline.alarm(follow);
    signals.whenStarted(follow);
    follow();
  }
  for (const [port, line] of Object.entries(serial)) {
    const script = signals.arrivals(port);
    let step = script.next().value;
    const awaitStep = (): void => alarm.set(signals.startsAt + (step?.at ?? Infinity));
    const alarm = timeline.alarm(() => {
      line.send(step!.bytes);
      step = script.next().value;
      awaitStep();
    });
    signals.whenStarted(awaitStep);
    awaitStep();
  }
}
