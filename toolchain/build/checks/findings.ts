import type { Given, Use } from "../../../compiler/tasks";
import { InputError } from "../../../formats/input-error";
import type { Firmware } from "../../../hal/boards/facts";
import { capabilitiesOf } from "../../../hal/description";
import type { AppSettings } from "../app-settings";

/** What a check is given. */
export interface Subject {
  file: string;
  app: AppSettings;
  uses: Use[];
  /** Those that the board may have. None if they are not known. */
  firmwares: Firmware[];
}

export interface Finding {
  /** As "app.ts:12", or the app's file for a setting. */
  place: string;
  /** Whole sentences, with the cure. */
  text: string;
  /** The app cannot work on the board. */
  isFatal?: boolean;
}

const SHOWN_PLACES = 4;

/** A sentence for each text, with its places. Throws the fatal ones, unless they are only `told`. */
export function noticesOf(findings: Finding[], fatal: "refused" | "told"): string[] {
  const refusals = fatal === "refused" ? findings.filter(({ isFatal }) => isFatal) : [];
  if (refusals.length > 0) throw new InputError(sentencesOf(refusals).join("\n"));
  return sentencesOf(findings);
}

function sentencesOf(findings: Finding[]): string[] {
  return [...new Set(findings.map(({ text }) => text))].map((text) => {
    const places = [...new Set(findings.filter((each) => each.text === text).map(({ place }) => place))];
    const more = places.length > SHOWN_PLACES ? ` and ${places.length - SHOWN_PLACES} more` : "";
    return `${places.slice(0, SHOWN_PLACES).join(", ")}${more}: ${text}`;
  });
}

export function holderOf({ app, firmwares }: Subject, { id }: Firmware): string {
  return `the board ${app.board.name}${firmwares.length > 1 ? ` with the firmware ${id}` : ""}`;
}

export type Call = Use & Required<Pick<Use, "argument">>;

export function callsOf(uses: Use[], name: RegExp): Call[] {
  return uses.filter((use): use is Call => use.argument !== undefined && name.test(use.name));
}

export const numbersOf = ({ constants }: Given): number[] =>
  constants.filter((value) => typeof value === "number");

export const mayBeTrue = ({ constants, globals, varies }: Given): boolean =>
  varies || globals.length > 0 || constants.some(Boolean);

/** The names of the pins that it may be, given as a pin, an alias, a string or a number. */
export function pinsOf({ constants, globals }: Given, { pins, pinAliases }: Firmware): string[] {
  return [...globals, ...constants]
    .map((value) => (typeof value === "number" ? pins[value]?.name : (pinAliases[String(value)] ?? value)))
    .filter((name): name is string => pins.some((pin) => pin.name === name));
}

/** The options of every `analogWrite` and `pin.pwm`. */
export function pwmCallsOf(uses: Use[]): { place: string; options: Given }[] {
  return callsOf(uses, /^analogWrite$|\.pwm$/).map(({ name, place, argument }) => ({
    place,
    options: argument(name === "analogWrite" ? 2 : 1),
  }));
}

/** The kernel is machine code, on the driver that takes hardware for itself. */
export const isNative = ({ board }: AppSettings): boolean => capabilitiesOf(board).kernel === "native";
