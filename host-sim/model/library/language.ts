/** The library of the language itself, as Espruino has it. */
import type { Runtime } from "../interpreter/runtime";
import { installArrays } from "./arrays";
import { installDates } from "./dates";
import { installEncodings } from "./encodings";
import { installEvents } from "./events";
import { installFunctions } from "./functions";
import { installJson } from "./json";
import { installMaths, installNumbers } from "./maths";
import { installErrors, installObjects } from "./objects";
import { installPromises } from "./promises";
import { installRegularExpressions } from "./regular-expressions";
import { installStrings } from "./strings";
import { installTypedArrays } from "./typed-arrays";

export interface Surroundings {
  /** From 0 up to 1. */
  random(): number;
  /** The board's calendar clock. */
  wallSeconds(): number;
  /** The firmware was built without the C library's trigonometry. */
  hasRoughMaths: boolean;
}

export function installLanguage(runtime: Runtime, surroundings: Surroundings): void {
  installObjects(runtime);
  installErrors(runtime);
  installFunctions(runtime);
  installEvents(runtime);
  installPromises(runtime);
  installArrays(runtime);
  installTypedArrays(runtime);
  installStrings(runtime);
  installRegularExpressions(runtime);
  installEncodings(runtime);
  installJson(runtime);
  installNumbers(runtime);
  installMaths(runtime, surroundings);
  installDates(runtime, surroundings.wallSeconds);
}
