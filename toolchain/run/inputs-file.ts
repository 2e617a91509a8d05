/** The input script: what the pins, the devices and the serial ports show while an app runs on the emulator. */
import { z } from "zod";
import { pico } from "../../hal/boards/espruino";
import type { Board } from "../../hal/description";
import { factsOf, pinNamed, serialPortsOf } from "../../host-sim/model/board/facts";
import type { Inputs } from "../../host-sim/world/signals";
import { InputError } from "../../formats/input-error";
import { readJson } from "../../formats/files/json";
import { quoted } from "../../formats/files/text";
import { validate, versionCheck } from "../../formats/files/validate";

const INPUTS_VERSION = 3;
/** Version 1 took these on every board. */
const PIN_OF_VERSION_1 = /^([ABC](\d|1[0-5])|D([12]?\d|3[01])|H[01]|LED[123]?|BTN1?)$/;
const LAST_I2C_ADDRESS = 0x7f;
const LAST_REGISTER = 0xff;
const NUMBER = /^(0x[\da-f]+|\d+)$/i;

const at = z.number().min(0).default(0);
const share = z.number().min(0).max(1);

const pinStep = z.strictObject({
  at,
  level: share,
  ramp: z.boolean().optional(),
  noise: share.optional(),
  tones: z.array(z.strictObject({ hz: z.number().positive(), amplitude: share })).optional(),
});

const byte = z.int().min(0).max(255);
const bytes = z.array(byte);
const registers = z.record(z.string(), z.union([byte, bytes])).superRefine((values, context) => {
  for (const [name, value] of Object.entries(values)) {
    const last = Number(name) + [value].flat().length - 1;
    const message = !NUMBER.test(name)
      ? 'is no register. Give its number, such as "0x75".'
      : `reaches register ${last}, and the last is ${LAST_REGISTER}. Start lower, or give fewer bytes.`;
    if (!NUMBER.test(name) || last > LAST_REGISTER)
      context.addIssue({ code: "custom", path: [name], message });
  }
});
const deviceStep = z
  .strictObject({ at, bytes: bytes.optional(), registers: registers.optional() })
  .refine((step) => "bytes" in step !== "registers" in step, 'must have either "bytes" or "registers"');
const thermometerStep = z.strictObject({ at, celsius: z.number().min(-55).max(125) });
const serialStep = z
  .strictObject({ at, bytes: bytes.optional(), text: z.string().optional() })
  .refine((step) => "bytes" in step !== "text" in step, 'must have either "text" or "bytes"')
  .transform((step) => ({ at: step.at, bytes: step.bytes ?? [...Buffer.from(step.text ?? "")] }));

const schema = z.strictObject({
  version: z.int().refine(...versionCheck(INPUTS_VERSION)),
  repeat: z.number().min(0.001).optional(),
  pins: z.record(z.string(), z.array(pinStep).min(1)).default({}),
  i2c: z.record(z.string(), z.array(deviceStep).min(1)).default({}),
  spi: z.record(z.string(), z.array(deviceStep).min(1)).default({}),
  ds18b20: z.record(z.string(), z.array(thermometerStep).min(1)).default({}),
  serial: z.record(z.string(), z.array(serialStep).min(1)).default({}),
});

export function readInputs(file: string, board: Board = pico): Inputs {
  return fitted(readJson(file, "input script", schema), `The input script ${file}`, board);
}

/** For what a test gives in place of a file. It is not stored, and so needs no version. */
export function checkInputs(script: object, board: Board): Inputs {
  const subject = "The input script";
  const versioned = script?.constructor?.name === "Object" ? { version: INPUTS_VERSION, ...script } : script;
  return fitted(validate(versioned, schema, subject), subject, board);
}

function fitted(script: z.infer<typeof schema>, subject: string, board: Board): Inputs {
  const { version, repeat, pins, i2c, spi, ds18b20, serial } = script;
  const facts = factsOf(board);
  const ports = serialPortsOf(facts);
  const somePins = [facts.pins[0].name, ...Object.keys(facts.pinAliases).slice(0, 1)].join(" or ");
  const refuse = (fault: string): never => {
    throw new InputError(`${subject}: ${fault}`);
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
  const pinOf = (name: string): string =>
    pinNamed(facts, name.toUpperCase()) ??
    (version === 1 ? PIN_OF_VERSION_1.exec(name.toUpperCase())?.[0] : undefined) ??
    refuse(`there is no pin ${quoted(name)} on the board ${board.name}. Name one such as ${somePins}.`);
  return {
    repeat,
    pins: keyed(pins, pinOf),
    spi: keyed(spi, pinOf),
    ds18b20: keyed(ds18b20, pinOf),
    i2c: keyed(i2c, (name) =>
      NUMBER.test(name) && Number(name) <= LAST_I2C_ADDRESS
        ? String(Number(name))
        : refuse(`${quoted(name)} is no I2C address. Give one of seven bits, such as "0x48".`),
    ),
    serial: keyed(
      serial,
      (name) =>
        ports.find((port) => port.toLowerCase() === name.toLowerCase()) ??
        refuse(
          `there is no serial port ${quoted(name)} on the board ${board.name}. Name one of ${ports.join(", ")}.`,
        ),
    ),
  };
}
