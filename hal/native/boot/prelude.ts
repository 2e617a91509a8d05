/** The entry of a bundle's first line, which runs before the app's own top-level code. */
import { boot, bootPort, settings } from "../board-setup";
import type { Espruino } from "../../espruino/built-ins";
import type { Loader } from "./loader";

declare const E: Espruino;
declare const global: Omit<AbiGlobals, "$L"> & {
  $L: Pick<Loader, "setBuses"> | false;
  setDeepSleep: (allowed: boolean) => void;
};
declare const process: { env: { BOARD: string } };

global.$L = (!boot.boardIds || process.env.BOARD in boot.boardIds) && { setBuses: bootPort.setBuses };

// The buses take their lasting speed before the app sets up a peripheral.
if ($L && bootPort.hasBootClock()) $L.setBuses(true);

// Stop mode would halt our timer. Within the policy, the app may forbid it and allow it again: `$W`.
if (settings.deepSleep) global.$W = true;
global.setDeepSleep = function (allowed) {
  if (settings.deepSleep) global.$W = allowed;
  if (settings.deepSleep && !allowed) E.setFlags({ deepSleep: false });
};

// Until the first frame the speed is the top one anyway.
if (settings.holdsTopSpeed) global.$B = function () {};
