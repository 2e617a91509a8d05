/** The entry of a bundle's first line, which runs before the app's own top-level code. */
import { bootPort, settings } from "../board-setup";
import { isOurBoard } from "./board";
import type { Espruino } from "../../espruino/built-ins";

declare const E: Espruino;
declare const global: AbiGlobals & { setDeepSleep: (allowed: boolean) => void };

// The buses take their lasting speed before the app sets up a peripheral.
if (isOurBoard() && bootPort.hasBootClock()) bootPort.setBuses(true);

// Stop mode would halt our timer. Within the policy, the app may forbid it and allow it again: `$W`.
if (settings.deepSleep) global.$W = true;
global.setDeepSleep = function (allowed) {
  if (settings.deepSleep) global.$W = allowed;
  if (settings.deepSleep && !allowed) E.setFlags({ deepSleep: false });
};

// Until the first frame the speed is the top one anyway.
if (settings.holdsTopSpeed) global.$B = function () {};
