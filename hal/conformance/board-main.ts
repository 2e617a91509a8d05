/** The entry of the suite's bundle for the interpreted HAL. It leaves the board's clocks as they booted. */
import { checkConformance } from "../conformance";
import { standIns } from "../interpreted/built-ins";
import { hal } from "./board-setup";
import { espruinoHarness } from "./espruino-harness";

standIns.halt = hal.halt;
checkConformance(
  {
    start: hal.start,
    now: hal.now,
    lapCycles: hal.lapCycles,
    setSpeed: hal.setSpeed,
    armTimeout: hal.armTimeout,
    cancelTimeout: hal.cancelTimeout,
    poll: hal.poll,
    idleUntil: hal.idleUntil,
    sendWords: hal.sendWords,
    send: hal.send,
  },
  espruinoHarness(hal.halt),
);
