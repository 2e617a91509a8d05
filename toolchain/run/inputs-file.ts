/** The input script: what the pins and the I²C devices show while an app runs on the emulator. */
import { z } from "zod";
import { pinNamed } from "../../host-sim/emulator/board/pins";
import type { Inputs } from "../../host-sim/emulator/board/signals";
import { InputError } from "../../formats/input-error";
import { readJson } from "../../formats/files/json";
import { quoted } from "../../formats/files/text";
import { versionCheck } from "../../formats/files/validate";

const INPUTS_VERSION = 1;
const LAST_I2C_ADDRESS = 0x7f;

const at = z.number().min(0).default(0);
const share = z.number().min(0).max(1);

const pinStep = z.strictObject({
  at,
  level: share,
  ramp: z.boolean().optional(),
  noise: share.optional(),
  tones: z.array(z.strictObject({ hz: z.number().positive(), amplitude: share })).optional(),
});

const deviceStep = z.strictObject({ at, bytes: z.array(z.int().min(0).max(255)) });

const schema = z.strictObject({
  version: z.int().refine(...versionCheck(INPUTS_VERSION)),
  repeat: z.number().min(0.001).optional(),
  pins: z.record(z.string(), z.array(pinStep).min(1)).default({}),
  i2c: z.record(z.string(), z.array(deviceStep).min(1)).default({}),
});

export function readInputs(file: string): Inputs {
  const { repeat, pins, i2c } = readJson(file, "input script", schema);
  const refuse = (fault: string): never => {
    throw new InputError(`The input script ${file}: ${fault}`);
  };
  const keyed = <Step extends { at: number }>(
    scripts: Record<string, Step[]>,
    keyOf: (name: string) => string,
  ): Record<string, Step[]> => {
    const byKey: Record<string, Step[]> = {};
    for (const [name, steps] of Object.entries(scripts)) {
      const late = steps.findIndex((step, index) => index > 0 && step.at <= steps[index - 1].at);
      if (late >= 0)
        refuse(`step ${late + 1} of ${quoted(name)} is not after the one before. Give it a later "at".`);
      if (keyOf(name) in byKey) refuse(`${quoted(name)} has a script under another name too. Keep one.`);
      byKey[keyOf(name)] = steps;
    }
    return byKey;
  };
  return {
    repeat,
    pins: keyed(
      pins,
      (name) =>
        pinNamed(name.toUpperCase()) ??
        refuse(`there is no pin ${quoted(name)}. Name one such as A0, B3 or BTN1.`),
    ),
    i2c: keyed(i2c, (name) =>
      /^(0x[\da-f]+|\d+)$/i.test(name) && Number(name) <= LAST_I2C_ADDRESS
        ? String(Number(name))
        : refuse(`${quoted(name)} is no I2C address. Give one of seven bits, such as "0x48".`),
    ),
  };
}
