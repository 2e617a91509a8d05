/** `espruino-dvs/testing`: an app on an emulated board, which a test steps through time. */
import { factsOf } from "../../host-sim/model/board/facts";
import { prepareRun } from "../run/run-app";
import { Heard, refuse, shown, SteppedBoard } from "./board";
import type { EmulateOptions, TestBoard } from "./contract";
import { ModelSession } from "./model-session";
import { Session } from "./session";

export type { I2CDevice, I2CFailure, OneWireDevice, SPIDevice } from "../../host-sim/world/devices";
export { type DS18B20, ds18b20 } from "../../host-sim/world/ds18b20";
export {
  type RegisterFile,
  registerFile,
  type RegisterFileOptions,
} from "../../host-sim/world/register-file";
export type { EmulateOptions, TestBoard, TestSummary } from "./contract";

/** Builds the app as `dvs run` does. `app` is a path from the working directory. */
export async function emulate(app: string, options: EmulateOptions = {}): Promise<TestBoard> {
  const { firmware, inputs, seed = 1, usb, ...unknown } = options;
  if (typeof app !== "string") refuse(`emulate() takes the path of an app, and was given ${shown(app)}.`);
  for (const name of Object.keys(unknown))
    refuse(`emulate() has no option "${name}". It has firmware, inputs, seed and usb.`);
  if (typeof (firmware ?? "") !== "string")
    refuse(`firmware is the path of an image, and not ${shown(firmware)}.`);
  if (seed >>> 0 !== seed) refuse(`seed is a whole number from 0 to 4294967295, and not ${shown(seed)}.`);
  const heard = new Heard();
  const { build, ...prepared } = await prepareRun(app, {
    firmware: firmware ? { file: firmware, isStanding: false } : undefined,
    ...(typeof inputs === "string" ? { inputsFile: inputs } : { script: inputs }),
    onNotice: heard.listener.onNotice,
  });
  const settings = { ...prepared, seed, usb };
  const session = prepared.image
    ? new Session(build, settings, heard.listener)
    : await ModelSession.start(build, settings, heard.listener);
  return new SteppedBoard(session, heard, factsOf(build.board));
}
